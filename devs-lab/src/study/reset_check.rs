//! Notices a statistic that ignores the warm-up.
//!
//! The lab cannot see into a model, so it reads all that the study measures at the start, just
//! before and just after the reset, and at the end, and compares the readings. Reading the same
//! model with other times shows what a metric divides by.

use devs_runtime::{Model, Time};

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

type Measure<'a, P, M> = &'a dyn Fn(&Run<'_, P, M>) -> f64;

pub(crate) struct ResetCheck {
    at_start: Readings,
    before: Readings,
    after: Readings,
}

impl<P, M: Model> Study<P, M> {
    /// Calls `visit` with the kind, the name and the function of each thing to check.
    fn statistics(&self, mut visit: impl FnMut(&str, &str, Measure<'_, P, M>)) {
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

    pub(crate) fn readings(&self, run: &Run<'_, P, M>) -> Readings {
        let mut readings = Vec::new();
        self.statistics(|_, _, measure| readings.push(read(measure, run)));
        readings
    }

    /// `run` has just been reset, after a warm-up of this `length`.
    pub(crate) fn reset_check(
        &self,
        [at_start, before]: [Readings; 2],
        run: &Run<'_, P, M>,
        length: Time,
    ) -> ResetCheck {
        let mut after = Vec::new();
        self.statistics(|_, _, measure| {
            let value = read(measure, run);
            // A metric may guard against a duration of 0, and so hide that it is infinite.
            let over = |part: f64| read(measure, &Run { since: run.now - length * part, ..*run });
            let whole = if value.is_infinite() { value } else { over(1.0) };
            let has_pole = whole != value && whole.is_finite() && {
                let half = over(0.5);
                ((over(0.25) - half) / (half - whole) - 2.0).abs() < 1e-6
            };
            after.push(if has_pole { f64::INFINITY } else { value });
        });
        ResetCheck { at_start, before, after }
    }

    pub(crate) fn judge_reset(&self, check: &ResetCheck, run: &Run<'_, P, M>) -> Vec<Remark> {
        let (mut remarks, mut position) = (Vec::new(), 0);
        self.statistics(|kind, name, measure| {
            let [start, before, after] =
                [&check.at_start, &check.before, &check.after].map(|all| all[position]);
            let end = read(measure, run);
            position += 1;
            let subject = format!("the {kind} `{name}`");
            if !before.is_finite() {
                return;
            }
            // A count that is never reset cannot fall, so one that does is a state.
            let is_level = end < before && end.fract() == 0.0 && before.fract() == 0.0;
            let is_cleared = after == 0.0 && before != 0.0 && end != 0.0 && end.is_finite();
            let later = Run { since: run.since + run.now, now: 2.0 * run.now, ..*run };
            if is_cleared && read(measure, &later) == end / 2.0 {
                remarks.push(Remark::TimeNotReset(subject));
            } else if after.is_infinite() {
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

/// A function that is written for the end of a run may panic earlier, and then reads NaN.
pub(super) fn read<P, M>(measure: Measure<'_, P, M>, run: &Run<'_, P, M>) -> f64 {
    panics::caught(|| Ok(measure(run))).unwrap_or(f64::NAN)
}
