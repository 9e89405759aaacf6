//! A study's exact values at the points. A folder stores them, so that a merge needs no model.

use serde::{Deserialize, Serialize};

use crate::design::points::Points;
use crate::input::value::Value;
use crate::study::any_study::AnyStudy;

/// The exact value of each metric at one place. It is empty if none is known.
pub(crate) type ByMetric = Vec<Option<f64>>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Theory {
    /// The exact values at each point.
    points: Vec<ByMetric>,
    /// For each series of the plots, places along x and the exact values there.
    #[serde(rename = "curves")]
    pub lines: Vec<Vec<(f64, ByMetric)>>,
}

impl Theory {
    pub(crate) fn at_points(study: &dyn AnyStudy, points: &Points) -> Self {
        let points = (0..points.len()).map(|point| exact_values(study, &points.values(point)));
        Self { points: points.collect(), lines: Vec::new() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.points.iter().all(Vec::is_empty)
    }

    pub(crate) fn exact(&self, point: usize, metric: usize) -> Option<f64> {
        *self.points.get(point)?.get(metric)?
    }

    /// A series' exact values from left to right, with `None` where theory has no answer.
    pub(crate) fn line(&self, series: usize, metric: usize) -> Option<Vec<(f64, Option<f64>)>> {
        let samples = self.lines.get(series)?.iter();
        Some(samples.map(|(x, exact)| (*x, exact.get(metric).copied().flatten())).collect())
    }
}

pub(crate) fn exact_values(study: &dyn AnyStudy, point: &[Value]) -> ByMetric {
    Some(study.exact_values(point)).filter(|v| v.iter().any(Option::is_some)).unwrap_or_default()
}
