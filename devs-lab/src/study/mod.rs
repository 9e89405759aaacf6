//! What a modeller declares: how to build a model from parameters, and what to measure.

pub(crate) mod any_study;
pub(crate) mod curve;
mod curves_and_histograms;
pub(crate) mod declaration;
pub(crate) mod exact;
pub(crate) mod finished_run;
pub(crate) mod histogram;
pub(crate) mod outline;
pub(crate) mod remark;
pub(crate) mod replication;
pub(crate) mod reset_check;
mod solvable;
pub(crate) mod solver;
pub(crate) mod traced_run;
