//! Finds a log's columns of times and of days by their titles.

use crate::base::wording::quoted;
use crate::input::sheet::{Sheet, looks_like_date};
use crate::input::unit::{is_titled, names_a_period};

const TIMES: [&str; 8] =
    ["time", "times", "arrival_time", "arrival_times", "arrival", "arrivals", "timestamp", "t"];
/// Titles of times that give way to an arrival's, but are as likely as a plain `time`.
const OTHER_TIMES: [&str; 7] =
    ["timestamps", "datetime", "ts", "epoch", "arrived", "arrived_at", "created_at"];
/// Beside one of these, a row may stand for many arrivals.
const COUNTS: [&str; 7] = [
    "count",
    "counts",
    "arrival_count",
    "arrivals_count",
    "number_of_arrivals",
    "num_arrivals",
    "n_arrivals",
];

pub(super) fn is_of_times(title: &str) -> bool {
    [&TIMES[..], &OTHER_TIMES, &["date"]].iter().any(|known| is_titled(title, known))
}

/// The column that gives the day, for a column of `times` of day. The user may have `named` it.
pub(super) fn column_of_days(
    sheet: &Sheet,
    times: usize,
    named: Option<&str>,
) -> Result<Option<usize>, String> {
    match named {
        Some("none") => return Ok(None),
        Some(title) => return sheet.column(title).map(Some),
        None => {}
    }
    // `start_time` goes with `start_date`.
    let own = sheet.header.cell(times).to_lowercase();
    let [own_date, own_day] = ["date", "day"].map(|word| own.replace("time", word));
    for known in [own_date.as_str(), "arrival_date", "date", own_day.as_str(), "day"] {
        let columns = sheet.columns(|title| is_titled(title, &[known]));
        if let Some(column) = columns.into_iter().find(|&column| column != times) {
            return Ok(Some(column));
        }
    }

    // Any other column of dates may as well hold dates of birth.
    let first = sheet.first_row()?.unwrap_or_default();
    let may_be_days = |&column: &usize| {
        let (title, cell) = (sheet.header.cell(column).to_lowercase(), first.cell(column));
        let is_date = looks_like_date(cell) && !cell.contains(':');
        is_date || title.ends_with("date") || title.ends_with("day")
    };
    let others: Vec<usize> =
        (0..first.cells.len()).filter(|&column| column != times).filter(may_be_days).collect();
    for row in sheet.rows(&[])? {
        let row = row?;
        if let Some(&other) = others.iter().find(|&&other| row.cell(other) != first.cell(other)) {
            let title = sheet.header.cell(other);
            return Err(row.fault(format_args!(
                "{} could give the day of each time, or all the times could be of one day: add \
                 `:day={title}` or `:day=none` to the file's name",
                quoted(title)
            )));
        }
    }
    Ok(None)
}

pub(super) fn column_of_times(sheet: &Sheet) -> Result<usize, String> {
    let header = &sheet.header;
    let titled = |titles: &[&str]| sheet.columns(|title| is_titled(title, titles));
    let mut candidates = titled(&TIMES);
    if candidates.iter().all(|&column| is_titled(header.cell(column), &["time", "times", "t"])) {
        candidates.extend(titled(&OTHER_TIMES));
    }
    if candidates.is_empty() {
        candidates = titled(&["date"]);
    }
    let &[column] = candidates.as_slice() else {
        return sheet.sole_column(&candidates, "time");
    };
    let mut rivals = titled(&COUNTS);
    if is_titled(header.cell(column), &["arrivals"]) {
        rivals.extend(sheet.columns(names_a_period));
    }
    let Some(&rival) = rivals.first() else { return Ok(column) };
    let (title, rival) = (header.cell(column), quoted(header.cell(rival)));
    Err(header.fault(format_args!(
        "{} beside {rival} could be the time of each arrival, or a table of counts. If each row is \
         one arrival, add `:column={title}` to the file's name; counts must become a row for each",
        quoted(title)
    )))
}

/// A column that could hold a count for each of these times: they go up in equal steps, and it has
/// whole numbers that are not a row's number.
pub(super) fn column_of_counts(sheet: &Sheet, column: usize, times: &[f64]) -> Option<usize> {
    let [first, second, _, ..] = *times else { return None };
    let step = second - first;
    if step <= 0.0 || times.windows(2).any(|pair| (pair[1] - pair[0] - step).abs() > 1e-9 * step) {
        return None;
    }
    (0..sheet.header.cells.len()).filter(|&other| other != column).find(|&other| {
        sheet.numbers(other, "a count", 0.0).is_ok_and(|counts| {
            let is_index = counts.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
            !is_index && counts.iter().all(|count| count.fract() == 0.0)
        })
    })
}

/// A column `date` or `day` whose cells are not all the same.
pub(super) fn changing_days(sheet: &Sheet, times: usize) -> Result<Option<usize>, String> {
    let first = sheet.first_row()?.unwrap_or_default();
    for days in sheet.columns(|title| is_titled(title, &["date", "day", "arrival_date"])) {
        if days != times && sheet.rows(&[])?.flatten().any(|row| row.cell(days) != first.cell(days))
        {
            return Ok(Some(days));
        }
    }
    Ok(None)
}
