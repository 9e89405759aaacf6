//! `run`.

use clap::Args;
use devs_runtime::Time;

use super::options::{PointOptions, count, time};
use super::{Lab, print};
use crate::Error;
use crate::any_study::{Engine, Replication};
use crate::points::Points;

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    points: PointOptions,
    /// The time at which each run ends
    #[arg(long, value_name = "T", value_parser = time)]
    until: Option<Time>,
    /// The seed of all random streams
    #[arg(long, value_name = "S", value_parser = count, default_value = "0")]
    seed: u64,
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let study = lab.study(self.points.model.name.as_deref())?;
        let points = Points::new(study.as_ref(), &self.points.request())?;
        let Self { until, seed, .. } = self;
        let run = Replication { seed, number: 0, until, warmup: None, engine: Engine::Composed };
        for index in 0..points.len() {
            let values =
                study.replicate(&points.values(index), run, None).map_err(Error::failed)?;
            for (metric, value) in study.outline().metrics.iter().zip(values) {
                print(|out| writeln!(out, "{} {} {value}", points.describe(index), metric.name))?;
            }
        }
        Ok(())
    }
}
