//! The work of `run` and `merge`.

pub(crate) mod experiment;
pub(crate) mod merge;
pub(crate) mod progress;
pub(crate) mod runner;
