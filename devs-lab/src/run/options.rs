//! What a user asked of `run`, not yet checked.

use std::path::PathBuf;

use devs_runtime::Time;

use crate::design::points::Request;
use crate::design::shard::Shard;
use crate::study::replication::Engine;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub points: Request,
    pub until: Option<Time>,
    pub warmup: Option<Warmup>,
    pub resolution: Option<Time>,
    pub baseline: Option<String>,
    pub replications: Option<u64>,
    pub only_replication: Option<u64>,
    /// Each share is for one metric, or for all.
    pub precision: Vec<(Option<String>, f64)>,
    pub max_replications: Option<u64>,
    pub confidence: Option<f64>,
    pub seed: u64,
    pub threads: Option<usize>,
    pub engine: Engine,
    pub out: Option<PathBuf>,
    pub shard: Option<Sharding>,
    pub progress: bool,
    /// Shows a warning that cannot wait for the report.
    pub warn: Option<fn(&str)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Warmup {
    Until(Time),
    /// Found by pilot runs.
    Auto,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sharding {
    Given(Shard),
    /// Taken from a Slurm job array.
    Slurm,
}

impl Options {
    pub(crate) fn warn(&self, text: &str) {
        self.warn.inspect(|warn| warn(text));
    }
}
