//! From replications to confidence intervals.

pub(crate) mod batch;
pub(crate) mod statistics;
pub(crate) mod tally;
