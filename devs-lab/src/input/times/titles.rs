//! Finds a log's column of times by its title.

use crate::base::wording::quoted;
use crate::input::sheet::Sheet;
use crate::input::unit::is_titled;

const TIMES: [&str; 8] =
    ["time", "times", "arrival_time", "arrival_times", "arrival", "arrivals", "timestamp", "t"];
/// Titles that count only in a file with none of [`TIMES`].
const OTHER_TIMES: [&str; 10] = [
    "timestamps",
    "time_stamp",
    "datetime",
    "date_time",
    "date",
    "ts",
    "epoch",
    "arrived",
    "arrived_at",
    "created_at",
];
/// Beside one of these, a column `arrivals` may be a count for each period.
const PERIODS: [&str; 9] =
    ["minute", "hour", "day", "date", "week", "month", "period", "slot", "interval"];
/// Beside one of these, a row may stand for many arrivals.
const COUNTS: [&str; 2] = ["count", "counts"];

pub(super) fn is_of_times(title: &str) -> bool {
    is_titled(title, &TIMES) || is_titled(title, &OTHER_TIMES)
}

/// The column that gives the day, in a log whose times are times of day.
pub(super) fn column_of_days(sheet: &Sheet) -> Option<usize> {
    let titles = ["date", "day", "arrival_date"];
    sheet.header.cells.iter().position(|title| is_titled(title, &titles))
}

pub(super) fn column_of_times(sheet: &Sheet) -> Result<usize, String> {
    let header = &sheet.header;
    let titled = |titles: &[&str]| sheet.columns(|title| is_titled(title, titles));
    let mut candidates = titled(&TIMES);
    if candidates.is_empty() {
        candidates = titled(&OTHER_TIMES);
    }
    let &[column] = candidates.as_slice() else {
        return sheet.sole_column(&candidates, "time");
    };
    let mut rivals = titled(&COUNTS);
    if is_titled(header.cell(column), &["arrivals"]) {
        rivals.extend(titled(&PERIODS));
    }
    let Some(&rival) = rivals.first() else { return Ok(column) };
    let (title, rival) = (header.cell(column), quoted(header.cell(rival)));
    Err(header.fault(format_args!(
        "{} beside {rival} could be the time of each arrival, or a table of counts. If each row is \
         one arrival, add `:column={title}` to the file's name; counts must become a row for each",
        quoted(title)
    )))
}
