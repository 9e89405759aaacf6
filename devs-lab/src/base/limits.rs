//! How much work a call may ask for. Each limit is checked before memory is spent on the work.

/// The most points of an experiment.
pub(crate) const POINTS: u64 = 1_000_000;
/// The most replications, summed over all points.
pub(crate) const REPLICATIONS: u64 = 1_000_000_000;
pub(crate) const COMPONENTS: f64 = 50e6;
pub(crate) const THREADS: usize = 4096;
/// The longest input file.
pub(crate) const FILE_BYTES: u64 = 256 << 20;
pub(crate) const SHARDS: u64 = 1_000_000;
/// How many failed replications keep their cause.
pub(crate) const CAUSES: usize = 1000;
