//! Results as tables, CSV, JSON and plots.

pub(crate) mod plot;
pub(crate) mod report;
