//! Results as tables, CSV, JSON and plots.

pub(crate) mod csv;
pub(crate) mod format;
pub(crate) mod json;
pub(crate) mod plot;
pub(crate) mod remarks;
pub(crate) mod report;
pub(crate) mod table;
mod warnings;
