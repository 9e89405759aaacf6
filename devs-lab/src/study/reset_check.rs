//! Notices a statistic that ignores the warm-up.
//!
//! The lab cannot see into a model, so it reads all that the study measures at the start, just
//! before and just after the reset, and at the end, and compares the readings.

use devs_runtime::Model;

use crate::base::panics;
use crate::study::curve::CurveKind;
use crate::study::declaration::Study;
use crate::study::finished_run::Run;
use crate::study::remark::Remark;

/// How many replications of each point are checked. In one, a statistic may be the same after its
/// reset by chance.
pub(crate) const CHECKED_REPLICATIONS: u64 = 8;

/// A reading of each thing that should cover only the time after the warm-up.
type Readings = Vec<f64>;

pub(crate) struct ResetCheck {
    pub at_start: Readings,
    pub before: Readings,
    pub after: Readings,
}

impl<P, M: Model> Study<P, M> {
    /// Calls `visit` with the kind, the name and the function of each thing to check.
    fn statistics(&self, mut visit: impl FnMut(&str, &str, &dyn Fn(&Run<'_, P, M>) -> f64)) {
        let outline = &self.outline;
        for (position, (metric, measure)) in outline.metrics.iter().zip(&self.measures).enumerate()
        {
            if !outline.at_end.contains(&position) {
                visit("metric", &metric.name, measure);
            }
        }
        for (curve, measure) in outline.curves.iter().zip(&self.curve_measures) {
            if curve.kind == CurveKind::Mean {
                visit("curve", &curve.name, measure);
            }
        }
        for (histogram, weight_under) in outline.histograms.iter().zip(&self.histogram_measures) {
            visit("histogram", &histogram.name, &|run| weight_under(run, f64::INFINITY));
        }
    }

    /// A function that is written for the end of a run may panic earlier, and then reads NaN.
    pub(crate) fn readings(&self, run: &Run<'_, P, M>) -> Readings {
        let mut readings = Vec::new();
        self.statistics(|_, _, measure| {
            readings.push(panics::caught(|| Ok(measure(run))).unwrap_or(f64::NAN));
        });
        readings
    }

    pub(crate) fn judge_reset(&self, check: &ResetCheck, at_end: &Readings) -> Vec<Remark> {
        let (mut remarks, mut position) = (Vec::new(), 0);
        self.statistics(|kind, name, _| {
            let [start, before, after, end] =
                [&check.at_start, &check.before, &check.after, at_end].map(|all| all[position]);
            position += 1;
            let subject = format!("the {kind} `{name}`");
            if !before.is_finite() {
                return;
            }
            // A count that is never reset cannot fall, so one that does is a state.
            let is_level = end < before && end.fract() == 0.0 && before.fract() == 0.0;
            if after.is_infinite() {
                remarks.push(Remark::TotalNotReset(subject));
            } else if after != before || is_level {
                remarks.push(Remark::Reset(subject));
            } else if before != 0.0 && (start != before || end != before) {
                remarks.push(Remark::NotReset(subject));
            }
        });
        remarks
    }
}
