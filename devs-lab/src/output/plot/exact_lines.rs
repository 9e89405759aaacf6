//! Samples the exact values between a sweep's points, so that a plot can draw them as a line.

use super::layout::Layout;
use crate::design::exact::{ByMetric, Theory};
use crate::design::points::Points;
use crate::input::value::{Kind, Value};
use crate::study::any_study::AnyStudy;

/// The segments of a line. A sweep with more values than this needs no samples between them.
const SEGMENTS: usize = 120;

pub(crate) fn add_exact_lines(theory: &mut Theory, study: &dyn AnyStudy, points: &Points) {
    let layout = Layout::of(points);
    let Some((parameter, axis)) = layout.numeric_axis() else { return };
    if layout.len() > SEGMENTS || theory.is_empty() {
        return;
    }
    let whole = study.outline().parameters[parameter].kind != Kind::Number;
    let mut places = axis.spread(SEGMENTS);
    places.extend(layout.places());
    places.iter_mut().filter(|_| whole).for_each(|x| *x = x.round());
    places.sort_by(f64::total_cmp);
    places.dedup();

    let line = |series| {
        let mut values = points.values(layout.point(series, 0));
        let sample = |&x: &f64| {
            values[parameter] = if whole { Value::Whole(x as i64) } else { Value::Number(x) };
            (
                x,
                study
                    .check(&values)
                    .map_or(ByMetric::new(), |()| theory.between_points(study, &values)),
            )
        };
        places.iter().map(sample).collect()
    };
    let lines = layout.series().map(line).collect();
    theory.lines = lines;
}
