//! The unit of work.

/// One replication of one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Task {
    pub point: usize,
    pub replication: u64,
}
