//! From replications to confidence intervals.

pub(crate) mod batch;
pub(crate) mod failure;
pub(crate) mod interval;
pub(crate) mod rounds;
pub(crate) mod student;
