//! The work of `run` and `merge`.

mod execute;
pub(crate) mod experiment;
mod job_array;
pub(crate) mod merge;
pub(crate) mod options;
mod pilots;
mod planning;
pub(crate) mod progress;
mod recheck;
pub(crate) mod runner;
