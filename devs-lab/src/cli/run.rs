//! `run`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use devs_runtime::Time;

use super::console::{note, warn};
use super::lab::Lab;
use super::options::{FormatOption, PointOptions, count, engine, share, size, time};
use super::results::print_results;
use crate::base::error::Error;
use crate::base::panics;
use crate::base::wording::counted;
use crate::design::shard::Shard;
use crate::output::report::Report;
use crate::run::experiment::Experiment;
use crate::run::options::{self, Sharding, Warmup};
use crate::study::replication::Engine;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    #[command(flatten)]
    points: PointOptions,
    /// The time at which each run ends, or `never` to run until the model is passive
    #[arg(long, value_name = "T", value_parser = time)]
    until: Option<Time>,
    /// Reset the statistics at this time; `auto` finds it from pilot runs
    #[arg(long, value_name = "T|auto", value_parser = warmup)]
    warmup: Option<Warmup>,
    /// Round every time to a multiple of this, so that three steps of 0.1 tie with one of 0.3
    #[arg(long, value_name = "R", value_parser = time)]
    resolution: Option<Time>,
    /// Compare each point with the one that differs from it in this alone
    #[arg(long, value_name = "NAME=VALUE|SCENARIO")]
    baseline: Option<String>,
    /// Runs of each point; with --precision, the fewest
    #[arg(long, value_name = "N", value_parser = count)]
    replications: Option<u64>,
    /// Run only the replication of this number, counted from 0
    #[arg(long, value_name = "NUMBER", value_parser = count)]
    only_replication: Option<u64>,
    /// Replicate until the intervals are within this share of their means, such as 0.01 or 1%
    #[arg(long, value_name = "[METRIC=]SHARE", value_parser = target)]
    precision: Vec<(Option<String>, f64)>,
    /// Where --precision gives up on a point [default: 100000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_replications: Option<u64>,
    /// The level of the intervals [default: 0.95]
    #[arg(long, value_name = "LEVEL", value_parser = share)]
    confidence: Option<f64>,
    /// The seed of all random streams
    #[arg(long, value_name = "S", value_parser = count, default_value = "0")]
    seed: u64,
    /// Replications at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = size)]
    threads: Option<usize>,
    /// Which engine runs the model; the results are the same
    #[arg(long, value_parser = engine(), default_value = "composed", ignore_case = true)]
    engine: Engine,
    #[command(flatten)]
    output: FormatOption,
    /// Save replications, reports and plots in this folder, or add to what it has
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run share I, from 0, of N; `slurm` takes both from a job array
    #[arg(long, value_name = "I/N", value_parser = sharding)]
    shard: Option<Sharding>,
}

fn warmup(text: &str) -> Result<Warmup, &'static str> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Warmup::Auto);
    }
    time(text)
        .map(Warmup::Until)
        .map_err(|_| "expected a finite time, such as 1000 or 1e6, or `auto`")
}

fn sharding(text: &str) -> Result<Sharding, &'static str> {
    let (index, count) = text.split_once('/').unwrap_or_default();
    match (index.trim().parse(), count.trim().parse()) {
        (Ok(index), Ok(count)) => Ok(Sharding::Given(Shard { index, count })),
        _ if text.eq_ignore_ascii_case("slurm") => Ok(Sharding::Slurm),
        _ => Err("expected I/N, such as 0/4, or `slurm`"),
    }
}

fn target(text: &str) -> Result<(Option<String>, f64), &'static str> {
    match text.rsplit_once('=') {
        Some((metric, text)) => Ok((Some(metric.to_owned()), share(text)?)),
        None => Ok((None, share(text)?)),
    }
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let study = Arc::clone(lab.study(self.points.model.name.as_deref())?);
        // One replication alone is run to debug it, and keeps Rust's backtrace.
        if self.only_replication.is_none() {
            panics::silence();
        }
        let (is_shard, is_unsaved) = (self.shard.is_some(), self.out.is_none());
        let options = options::Options {
            points: self.points.request(),
            until: self.until,
            warmup: self.warmup,
            replications: self.replications,
            resolution: self.resolution,
            baseline: self.baseline,
            only_replication: self.only_replication,
            precision: self.precision,
            max_replications: self.max_replications,
            confidence: self.confidence,
            seed: self.seed,
            threads: self.threads,
            engine: self.engine,
            out: self.out,
            shard: self.shard,
            progress: true,
            warn: Some(warn),
        };
        let start = Instant::now();
        print_results(Experiment::with(study, options).run(), self.output.format, |report| {
            note(timing(report, start));
            if is_unsaved && is_shard {
                warn("without --out, this shard leaves nothing to merge");
            } else if is_unsaved && report.plan.values_per_run() > report.plan.metrics.len() {
                note("--out DIR would save the study's curves and histograms");
            }
        })
    }
}

fn timing(report: &Report, start: Instant) -> String {
    let run = counted(report.ended() - report.resumed, "replication");
    let timing = format!("{run} in {:.3} s", start.elapsed().as_secs_f64());
    match report.resumed {
        0 => timing,
        resumed => format!("{timing}; resumed with {resumed} already saved"),
    }
}
