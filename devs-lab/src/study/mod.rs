//! What a modeller declares: how to build a model from parameters, and what to measure.

pub(crate) mod any_study;
pub(crate) mod declaration;
pub(crate) mod finished_run;
pub(crate) mod outline;
pub(crate) mod replication;
mod solvable;
pub(crate) mod solver;
pub(crate) mod traced_run;
