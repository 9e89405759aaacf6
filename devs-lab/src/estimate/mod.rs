//! From replications to confidence intervals.

pub(crate) mod batch;
pub(crate) mod failure;
pub(crate) mod interval;
pub(crate) mod mser;
pub(crate) mod remarks;
pub(crate) mod rounds;
pub(crate) mod student;
pub(crate) mod totals;
