//! What a user should know before trusting a report.

use std::collections::{BTreeMap, BTreeSet};

use devs_runtime::NEVER;

use crate::base::limits;
use crate::base::wording::{counted, one_line, some_of};
use crate::estimate::interval::Estimate;
use crate::estimate::remarks::kind_of;
use crate::estimate::student::Student;
use crate::output::report::Report;
use crate::study::remark::Remark;

impl Report {
    /// All that makes the results doubtful, each once: how input files were read, the
    /// [warnings](devs_runtime::Simulation::warnings) of the runs, statistics that ignore the
    /// warm-up, a precision that was not reached, and so on. The command line prints them.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        let mut all = self.merge_warnings.clone();
        all.extend(self.plan.points.notes());
        all.extend(of_runs(self));
        all.extend(of_resets(self));
        all.extend(of_pilots(self));
        all.extend(of_precision(self));
        all.extend(of_missing_values(self));
        all.extend(of_exact_values(self));
        if !self.plan.curves.is_empty() && (0..self.points()).any(|i| self.plan.until(i) == NEVER) {
            all.push("a run with no end has no curves: give --until".to_owned());
        }
        all
    }
}

/// The points that a warning is about, unless it is about all.
fn at(report: &Report, points: &[usize]) -> String {
    if points.len() >= report.points_run().count() {
        return String::new();
    }
    let first = points.iter().take(3).map(|&point| report.plan.points.describe(point));
    let more = match points.len().saturating_sub(3) {
        0 => String::new(),
        more => format!("; and {}", counted(more as u64, "more point")),
    };
    format!(" (at {}{more})", first.collect::<Vec<_>>().join("; "))
}

fn of_runs(report: &Report) -> Vec<String> {
    let mut kinds = BTreeMap::<Remark, BTreeMap<&str, Vec<usize>>>::new();
    for (point, remark) in report.remarks.iter() {
        if let Remark::Warning(text) = remark {
            kinds.entry(kind_of(remark)).or_default().entry(text).or_default().push(point);
        }
    }
    let mut lines = Vec::new();
    for alike in kinds.values() {
        let shown = alike.iter().take(limits::WARNINGS_ALIKE);
        lines.extend(shown.map(|(text, points)| one_line(text) + &at(report, points)));
        if let Some(last) = lines.last_mut().filter(|_| alike.len() > limits::WARNINGS_ALIKE) {
            last.push_str(" (and more that differ only in their numbers)");
        }
    }
    lines
}

fn of_resets(report: &Report) -> Vec<String> {
    let [mut reset, mut kept, mut divided, mut diluted] = [(); 4].map(|()| BTreeSet::new());
    for (_, remark) in report.remarks.iter() {
        match remark {
            Remark::Warning(_) => false,
            Remark::Reset(subject) => reset.insert(subject),
            Remark::NotReset(subject) => kept.insert(subject),
            Remark::TotalNotReset(subject) => divided.insert(subject),
            Remark::TimeNotReset(subject) => diluted.insert(subject),
        };
    }
    // One run in which the reset changed it shows that the others kept it by chance.
    let kept = kept.difference(&reset).map(|subject| {
        format!(
            "{subject} ignores the warm-up, and covers the whole run: clear what it counts in \
             `reset_statistics`, or mark a state with `Study::at_end`"
        )
    });
    let divided = divided.iter().map(|subject| {
        format!(
            "{subject} divides a total that includes the warm-up by a time or a count that does \
             not, so it is too large: clear the total in `reset_statistics`"
        )
    });
    let diluted = diluted.iter().map(|subject| {
        format!(
            "{subject} divides a total that leaves out the warm-up by the time of the whole run, \
             so it is too small: divide by `run.duration()`"
        )
    });
    divided.chain(diluted).chain(kept).collect()
}

fn of_pilots(report: &Report) -> Vec<String> {
    let mut unsettled = BTreeMap::<&[String], Vec<usize>>::new();
    for (point, pilot) in report.plan.pilots.iter().flatten().enumerate() {
        if !pilot.unsettled.is_empty() {
            unsettled.entry(&pilot.unsettled).or_default().push(point);
        }
    }
    let line = |(metrics, points): (&&[String], &Vec<usize>)| {
        format!(
            "{} did not settle in the pilot runs{}: the run is too short, or the system never \
             settles, as an overloaded queue does. The results depend on --until; try a later one",
            some_of(metrics.iter().map(|name| format!("`{name}`"))),
            at(report, points)
        )
    };
    unsettled.iter().map(line).collect()
}

/// The metrics whose estimate at some point passes a test of the point, the metric and the estimate.
fn metrics_where(
    report: &Report,
    mut test: impl FnMut(usize, usize, &Estimate) -> bool,
) -> Option<String> {
    let metrics = report.metrics().enumerate().filter(|&(metric, _)| {
        report.points_run().any(|point| test(point, metric, &report.estimates_at(point)[metric]))
    });
    Some(some_of(metrics.map(|(_, name)| format!("`{name}`")))).filter(|names| !names.is_empty())
}

fn of_precision(report: &Report) -> Vec<String> {
    let Some(precision) = &report.plan.precision else { return Vec::new() };
    let points = report.totals.points.iter().enumerate().filter(|(_, totals)| totals.imprecise);
    let points = points.map(|(point, totals)| {
        let replications = counted(totals.planned, "replication");
        match report.plan.points.describe(point).as_str() {
            "" => format!("in {replications}"),
            point => format!("in {replications} at {point}"),
        }
    });
    let aimed_at = |test: fn(&Estimate) -> bool| {
        metrics_where(report, |_, metric, e| precision.targets[metric].is_some() && test(e))
    };
    let lines = [
        (!report.is_precise())
            .then(|| format!("the precision was not reached {}", some_of(points))),
        aimed_at(|e| e.replications == 0).map(|metrics| {
            format!(
                "no replication gave a value of {metrics}: start with more, or make them longer"
            )
        }),
        aimed_at(|e| e.interval() == Some((0.0, 0.0))).map(|metrics| {
            format!(
                "every replication gave 0 for {metrics}, which counts as precise: start with more \
                 if it counts rare events"
            )
        }),
    ];
    lines.into_iter().flatten().collect()
}

fn of_missing_values(report: &Report) -> Option<String> {
    let plan = &report.plan;
    let lacks = |point: usize, estimate: &Estimate| {
        estimate.replications < report.totals.points[point].succeeded
    };
    let metrics = metrics_where(report, |point, _, estimate| lacks(point, estimate));
    let curves = plan.curves.iter().enumerate().filter(|&(curve, _)| {
        report
            .points_run()
            .any(|point| report.windows_at(point, curve).any(|(_, e)| lacks(point, &e)))
    });
    let histograms = plan.histograms.iter().enumerate().filter(|&(histogram, _)| {
        report
            .points_run()
            .any(|point| report.bins_at(point, histogram).any(|(_, e)| lacks(point, &e)))
    });
    let names: Vec<String> = (metrics.into_iter())
        .chain(curves.map(|(_, curve)| format!("the curve `{}`", curve.name)))
        .chain(histograms.map(|(_, histogram)| format!("the histogram `{}`", histogram.name)))
        .collect();
    let line = || format!("replications with no finite value are left out of {}", names.join(", "));
    (!names.is_empty()).then(line)
}

/// A study's exact value may be a total up to its usual end, which the lab cannot tell from a value
/// of the long run. So an estimate that is far from it in runs of another length gets a warning.
fn of_exact_values(report: &Report) -> Option<String> {
    // Chance alone raises the warning in about one report of a thousand.
    let estimates = report.points_run().count() * report.assumed_exact.len();
    let students = [1.0 - 1e-3 / estimates.max(1) as f64, report.plan.confidence];
    let mut students = students.map(Student::new);
    let mut widening = |freedom| {
        let [strict, usual] = students.each_mut().map(|own| own.quantile(freedom));
        strict / usual
    };
    let metrics = metrics_where(report, |_, metric, estimate| {
        let Some(exact) = estimate.exact.filter(|_| report.assumed_exact.contains(&metric)) else {
            return false;
        };
        let allowed = estimate
            .half_width
            .map_or(0.2 * exact.abs(), |half| widening(estimate.replications - 1) * half);
        estimate.mean != 0.0 && (estimate.mean - exact).abs() > allowed + 1e-6 * exact.abs()
    })?;
    Some(format!(
        "the exact value of {metrics} is far from the estimate. It is that of the long run or of \
         the study's usual run, and may not hold with this end, warm-up or resolution"
    ))
}
