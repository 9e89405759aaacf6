//! The sentences below a table: what the pilot runs found, and which differences are clear.

use crate::base::numbers::{Full, percent, rounded};
use crate::base::wording::{counted, one_line, some_of};
use crate::estimate::interval::Estimate;
use crate::output::report::Report;

pub(crate) fn below_table(report: &Report) -> Vec<String> {
    warmup(report).into_iter().chain(comparisons(report)).collect()
}

/// What `--warmup auto` found, if it was asked for.
pub(crate) fn warmup(report: &Report) -> Option<String> {
    let pilots = report.plan.pilots.as_ref()?;
    let least = pilots.iter().map(|pilot| pilot.warmup).fold(f64::INFINITY, f64::min);
    let most = report.plan.warmup.unwrap_or(0.0);
    let found = match (Full(least), Full(most)) {
        _ if pilots.iter().all(|pilot| !pilot.unsettled.is_empty()) => {
            "found no steady state, so the first half of each run is left out".to_owned()
        }
        _ if most == 0.0 => "found that no warm-up is needed".to_owned(),
        (_, time) if least == most => format!("found a warm-up of {time}"),
        (least, most) => format!("found warm-ups from {least} to {most}, by the length of the run"),
    };
    Some(format!("MSER-5 on pilot runs {found}."))
}

/// `higher`, `lower`, or what stands for neither.
pub(crate) fn verdict(difference: &Estimate) -> &'static str {
    match difference.interval() {
        Some((low, _)) if low > 0.0 => "higher",
        Some((_, high)) if high < 0.0 => "lower",
        Some((0.0, 0.0)) => "same",
        _ => "unclear",
    }
}

fn is_clear(difference: &Estimate) -> bool {
    matches!(verdict(difference), "higher" | "lower")
}

fn comparisons(report: &Report) -> Vec<String> {
    let plan = &report.plan;
    let Some(baseline) = &plan.baseline else { return Vec::new() };
    let (baseline, level) = (one_line(&baseline.name), percent(plan.confidence));
    let with_interval = |difference: &&Estimate| difference.half_width.is_some();
    let compared = report.differences.iter().filter(with_interval).count();
    if compared == 0 {
        return vec![format!(
            "No difference from {baseline} has an interval, which takes 2 pairs of replications."
        )];
    }
    let mut lines = vec![format!(
        "Differences from {baseline} are paired by replication. One is clear if its {level} interval excludes 0."
    )];
    for (metric, name) in report.metrics().enumerate() {
        for wanted in ["higher", "lower"] {
            let has = |&point: &usize| {
                report.difference_at(point, metric).is_some_and(|d| verdict(&d) == wanted)
            };
            let points = (0..report.points()).filter(has);
            let points = some_of(points.map(|point| format!("({})", plan.points.describe(point))));
            if !points.is_empty() {
                lines.push(format!("`{}` is clearly {wanted} at {points}.", one_line(name)));
            }
        }
    }
    let clear = report.differences.iter().filter(|difference| is_clear(difference)).count();
    if clear == 0 {
        lines.push("No difference is clear.".to_owned());
    } else if compared > 1 {
        let risk = 1.0 - plan.confidence;
        let strict = report.totals.differences(1.0 - risk / compared as f64);
        lines.push(format!(
            "{} are compared at once, so about {} could look clear by chance. Clear with \
             Bonferroni's correction for that: {} of {clear}.",
            counted(compared as u64, "difference"),
            rounded(risk * compared as f64, 2),
            strict.iter().filter(|difference| is_clear(difference)).count(),
        ));
    }
    lines
}
