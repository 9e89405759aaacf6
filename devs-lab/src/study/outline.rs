//! What a study says of itself, with none of its functions.

use devs_runtime::Time;
use serde::{Deserialize, Serialize};

use crate::input::parameter::Parameter;
use crate::study::curve::Curve;
use crate::study::histogram::Histogram;
use crate::study::solver::Method;

/// What `list` says of a study.
pub(crate) struct Outline {
    pub name: String,
    pub about: String,
    pub revision: u32,
    pub replications: u64,
    /// The default warm-up, or 0.
    pub warmup: Time,
    pub parameters: Vec<Parameter>,
    pub metrics: Vec<Metric>,
    /// The positions of the metrics that are states, and no statistics.
    pub at_end: Vec<usize>,
    pub curves: Vec<Curve>,
    pub histograms: Vec<Histogram>,
    /// The positions of the metrics that `solve` gives, in ascending order.
    pub solved: Vec<usize>,
    pub method: Method,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Metric {
    pub name: String,
    pub doc: String,
}
