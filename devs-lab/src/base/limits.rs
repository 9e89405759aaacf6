//! How much work a call may ask for. Each limit is checked before memory is spent on the work.

pub(crate) const POINTS: u64 = 1_000_000;
/// Over all points.
pub(crate) const REPLICATIONS: u64 = 1_000_000_000;
pub(crate) const COMPONENTS: f64 = 50e6;
pub(crate) const THREADS: usize = 4096;
/// Of a file of scenarios or times.
pub(crate) const FILE_BYTES: u64 = 256 << 20;
pub(crate) const SHARDS: u64 = 1_000_000;
/// How many failed replications keep their cause.
pub(crate) const CAUSES: usize = 1000;

/// A count in a message, which may be too large for any whole type.
pub(crate) struct Count(pub f64);

impl std::fmt::Display for Count {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            count if count < 1e15 => write!(f, "{count:.0}"),
            count if count.is_finite() => write!(f, "about {count:.0e}"),
            _ => f.write_str("more than 1e308"),
        }
    }
}
