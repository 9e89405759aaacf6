//! Prints a report, and what the user should know before trusting it.

use super::console::{note, print, warn};
use crate::base::error::Error;
use crate::output::format::Format;
use crate::output::remarks;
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
    if format != Format::Table {
        remarks::warmup(report).into_iter().for_each(note);
    }
    report.warnings().iter().for_each(|text| warn(text));
    match outcome {
        Ok(_) => Ok(()),
        Err(error) => Err(Error::failed(format!(
            "{error}\nTo run one again alone, set its point and add --only-replication NUMBER."
        ))),
    }
}
