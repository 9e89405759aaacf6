//! Prints a report, and what the user should know before trusting it.

use super::console::{note, print};
use crate::base::error::Error;
use crate::base::wording::{counted, some_of};
use crate::output::format::Format;
use crate::output::report::Report;

/// If replications failed, the report of the others is printed, and the error still returned.
pub(super) fn print_results(
    outcome: Result<Report, Error>,
    format: Format,
    remark: impl FnOnce(&Report),
) -> Result<(), Error> {
    let report = match &outcome {
        Ok(report) => report,
        Err(error) => error.report().ok_or_else(|| error.clone())?,
    };
    print(|out| report.write(format, out))?;
    remark(report);
    if !report.is_precise() {
        note(imprecision(report));
    }
    if let Some(metrics) = undefined_metrics(report) {
        note(format_args!("warning: replications with no finite value are left out of {metrics}"));
    }
    match outcome {
        Ok(_) => Ok(()),
        Err(error) => Err(Error::failed(format!(
            "{error}\nTo run one again alone, set its point and add --only-replication NUMBER."
        ))),
    }
}

fn imprecision(report: &Report) -> String {
    let points = report.totals.points.iter().enumerate().filter(|(_, totals)| totals.imprecise);
    let points = points.map(|(point, totals)| {
        let replications = counted(totals.planned, "replication");
        match report.plan.points.describe(point).as_str() {
            "" => format!("in {replications}"),
            point => format!("in {replications} at {point}"),
        }
    });
    format!("warning: the precision was not reached {}", some_of(points))
}

fn undefined_metrics(report: &Report) -> Option<String> {
    let succeeded = report.ended() - report.totals.failed;
    let metrics = report.metrics().enumerate().filter(|&(metric, _)| {
        let counts =
            (0..report.points()).map(|point| report.estimates_at(point)[metric].replications);
        counts.sum::<u64>() < succeeded
    });
    Some(some_of(metrics.map(|(_, name)| format!("`{name}`")))).filter(|names| !names.is_empty())
}
