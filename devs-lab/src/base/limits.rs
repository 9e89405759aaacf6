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
/// About the most windows of a curve in one run.
pub(crate) const WINDOWS: usize = 2000;
/// The most bins of a histogram.
pub(crate) const BINS: usize = 1000;
/// The most windows and bins, summed over all points.
pub(crate) const WINDOWS_AND_BINS: u64 = 10_000_000;
/// How many kinds of warning are kept for a point.
pub(crate) const WARNINGS: usize = 100;
/// How many warnings that differ only in their figures are shown.
pub(crate) const WARNINGS_ALIKE: usize = 5;
/// How many failed replications keep their cause.
pub(crate) const CAUSES: usize = 1000;
