//! A table of rates as a parameter.

use std::fmt;
use std::ops::Deref;
use std::path::Path;

use crate::base::error::Error;
use crate::base::names;
use crate::base::numbers::Full;
use crate::base::wording::quoted;
use crate::input::column::Column;
use crate::input::file_name::FileName;
use crate::input::sheet::{Row, Sheet};
use crate::input::unit::is_titled;

/// A rate for each of a model's periods, such as the calls in each hour of a day: finite, and 0 or
/// more. As a parameter it is set to a CSV file's path, and is usually an `Option<Rates>`.
///
/// They are the file's only column, the one titled `rate`, or the one beside a column `hour`,
/// `period` or `time`. `table.csv:column=TITLE` names another. A column of periods puts the rows in
/// order, and must count them from the first with no gap.
///
/// The rates belong to the experiment: a result folder made with other rates is refused.
#[derive(Clone, Default, PartialEq)]
pub struct Rates(pub(crate) Column);

impl Rates {
    /// Reads a file as a spreadsheet saves it.
    ///
    /// # Errors
    /// If the file cannot be read, or is wrong or ambiguous. The error names the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Column::read(path.as_ref(), read).map(Self)
    }
}

const RATES: [&str; 4] = ["rate", "rates", "arrival_rate", "arrival_rates"];
const PERIODS: [&str; 12] = [
    "minute", "hour", "hours", "day", "week", "month", "period", "slot", "time", "t", "from",
    "start",
];

fn read(file: &FileName<'_>, notes: &mut Vec<String>) -> Result<Vec<f64>, String> {
    let [title] = file.options(["column"])?;
    let sheet = Sheet::read(file.path, |cell| {
        is_titled(cell, &RATES)
            || is_titled(cell, &PERIODS)
            || title.is_some_and(|title| names::same(title, cell))
    })?;
    let periods = sheet.columns(|title| is_titled(title, &PERIODS));
    let mut candidates = sheet.columns(|title| is_titled(title, &RATES));
    if candidates.is_empty() && !periods.is_empty() {
        candidates = sheet.columns(|title| !title.is_empty() && !is_titled(title, &PERIODS));
        if candidates.is_empty() && title.is_none() {
            return Err(sheet.header.fault("there are periods, but no column `rate`"));
        }
    }
    let column =
        title.map_or_else(|| sheet.sole_column(&candidates, "rate"), |t| sheet.column(t))?;
    sheet.check_single_column("rate")?;
    let rates = sheet.numbers(column, "a rate", 0.0)?;
    if rates.is_empty() {
        return Err(sheet.header.fault("there are no rates below the header"));
    }
    match periods[..] {
        [periods] if periods != column => in_order(&sheet, periods, rates, notes),
        _ => Ok(rates),
    }
}

/// Sorts the rates by their periods. Periods with names, such as weekdays, keep the file's order.
fn in_order(
    sheet: &Sheet,
    column: usize,
    rates: Vec<f64>,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, String> {
    let rows: Vec<Row> = sheet.rows(&[column])?.collect::<Result<_, _>>()?;
    let starts: Option<Vec<f64>> = rows.iter().map(|row| start(row.cell(column))).collect();
    let title = quoted(sheet.header.cell(column));
    let Some(starts) = starts.filter(|starts| starts.len() > 1) else { return Ok(rates) };
    let mut order: Vec<usize> = (0..rates.len()).collect();
    order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
    let (first, step) = (starts[order[0]], starts[order[1]] - starts[order[0]]);
    if first != 0.0 && (first, step) != (1.0, 1.0) {
        return Err(rows[order[0]].fault(format_args!(
            "{title} starts at {}, but the model takes the first rate for its first period: add \
             rows for the periods before, or remove the column",
            Full(first)
        )));
    }
    for pair in order.windows(2) {
        if step == 0.0 || (starts[pair[1]] - starts[pair[0]] - step).abs() > 1e-3 * step {
            let cause = "must go up in equal steps, with one row for each period";
            return Err(rows[pair[1]].fault(format_args!("{title} {cause}")));
        }
    }
    if step != 1.0 {
        notes.push(format!(
            "each row was taken for one of the model's periods, although {title} goes up by {}",
            Full(step)
        ));
    }
    Ok(order.into_iter().map(|row| rates[row]).collect())
}

/// Where a period starts: a number, or a time of day in hours. Either may begin a range, as in `8-9`.
fn start(cell: &str) -> Option<f64> {
    let start = cell.split(['-', '\u{2013}']).next()?.trim();
    let mut parts = start.split(':').zip([1.0, 60.0, 3600.0]);
    let hours = parts
        .try_fold(0.0, |sum, (part, per_hour)| Some(sum + part.parse::<f64>().ok()? / per_hour));
    cell.parse().ok().or(hours).filter(|start: &f64| start.is_finite())
}

impl Deref for Rates {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0.numbers
    }
}

impl fmt::Debug for Rates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.debug("Rates", f)
    }
}
