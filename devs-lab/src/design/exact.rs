//! A study's exact values. A folder stores them, so that a merge needs no model.

use serde::{Deserialize, Serialize};

use crate::design::points::Points;
use crate::input::parameter::Kind;
use crate::input::value::Value;
use crate::output::plot::Layout;
use crate::study::any_study::AnyStudy;

/// One for each metric, or none at all.
type Exact = Vec<Option<f64>>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Theory {
    /// For each point.
    points: Vec<Exact>,
    /// For each series of the plots, the exact values between its points.
    curves: Vec<Vec<(f64, Exact)>>,
}

impl Theory {
    /// The segments of a curve. A sweep with more values is its own curve.
    const SEGMENTS: usize = 120;

    pub(crate) fn at_points(study: &dyn AnyStudy, points: &Points) -> Self {
        let points = (0..points.len()).map(|point| exact_values(study, &points.values(point)));
        Self { points: points.collect(), curves: Vec::new() }
    }

    pub(crate) fn add_curves(&mut self, study: &dyn AnyStudy, points: &Points) {
        let layout = Layout::of(points);
        let Some((parameter, axis)) = layout.numeric_axis() else { return };
        if layout.len() > Self::SEGMENTS || self.points.iter().all(Vec::is_empty) {
            return;
        }
        let whole = study.outline().parameters[parameter].kind != Kind::Number;
        let mut places = axis.spread(Self::SEGMENTS);
        places.extend(layout.places());
        places.iter_mut().filter(|_| whole).for_each(|x| *x = x.round());
        places.sort_by(f64::total_cmp);
        places.dedup();

        let curve = |series| {
            let mut values = points.values(layout.point(series, 0));
            let sample = |&x: &f64| {
                values[parameter] = if whole { Value::Whole(x as i64) } else { Value::Number(x) };
                (x, study.check(&values).map_or(Vec::new(), |()| exact_values(study, &values)))
            };
            places.iter().map(sample).collect()
        };
        self.curves = layout.series().map(curve).collect();
    }

    pub(crate) fn exact(&self, point: usize, metric: usize) -> Option<f64> {
        *self.points.get(point)?.get(metric)?
    }

    /// From left to right, with `None` where theory has no answer.
    pub(crate) fn curve(&self, series: usize, metric: usize) -> Option<Vec<(f64, Option<f64>)>> {
        let samples = self.curves.get(series)?.iter();
        Some(samples.map(|(x, exact)| (*x, exact.get(metric).copied().flatten())).collect())
    }
}

fn exact_values(study: &dyn AnyStudy, point: &[Value]) -> Exact {
    Some(study.exact_values(point)).filter(|v| v.iter().any(Option::is_some)).unwrap_or_default()
}
