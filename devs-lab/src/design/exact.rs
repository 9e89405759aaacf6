//! A study's exact values at the points. A folder stores them, so that a merge needs no model.

use devs_runtime::Time;
use serde::{Deserialize, Serialize};

use crate::design::plan::Plan;
use crate::design::points::Points;
use crate::input::value::Value;
use crate::study::any_study::AnyStudy;
use crate::study::exact::Span;

/// The exact value of each metric at one place. It is empty if none is known.
pub(crate) type ByMetric = Vec<Option<f64>>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Theory {
    /// The exact values at each point.
    points: Vec<ByMetric>,
    /// For each series of the plots, places along x and the exact values there.
    #[serde(rename = "curves")]
    pub lines: Vec<Vec<(f64, ByMetric)>>,
    /// The metrics whose exact values are only assumed to hold, as the runs are not the study's usual ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumed: Vec<usize>,
    /// The end that the user gave, the warm-up and whether times are rounded. `None` is the steady state.
    #[serde(skip)]
    runs: Option<(Option<Time>, Time, bool)>,
}

impl Theory {
    /// The exact values of the steady state.
    pub(crate) fn at_points(study: &dyn AnyStudy, points: &Points) -> Self {
        let points =
            (0..points.len()).map(|point| known(study.exact_values(&points.values(point), None)));
        Self { points: points.collect(), ..Self::default() }
    }

    /// The exact values that describe a plan's runs. `until` is the end that the user gave.
    pub(crate) fn of_runs(study: &dyn AnyStudy, plan: &Plan, until: Option<Time>) -> Self {
        let is_rounded = plan.resolution.is_some();
        let mut theory =
            Self { runs: Some((until, plan.warmup.unwrap_or(0.0), is_rounded)), ..Self::default() };
        let mut is_usual = !is_rounded;
        for point in 0..plan.points.len() {
            let (values, warmup) =
                (plan.points.values(point), plan.warmup_at(point).unwrap_or(0.0));
            let span = Span { warmup, until: plan.until(point), is_rounded };
            is_usual &= warmup == study.outline().warmup && span.until == study.horizon(&values);
            theory.points.push(known(study.exact_values(&values, Some(span))));
        }
        if !is_usual {
            theory.assumed = study.exact_of_any_span();
        }
        theory
    }

    /// The exact values at any place, under the conditions of the points.
    pub(crate) fn between_points(&self, study: &dyn AnyStudy, values: &[Value]) -> ByMetric {
        let span = self.runs.map(|(until, warmup, is_rounded)| Span {
            warmup,
            until: until.unwrap_or_else(|| study.horizon(values)),
            is_rounded,
        });
        known(study.exact_values(values, span))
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

fn known(values: ByMetric) -> ByMetric {
    Some(values).filter(|values| values.iter().any(Option::is_some)).unwrap_or_default()
}
