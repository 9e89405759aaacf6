//! A table of rates as a parameter.

use std::collections::HashSet;
use std::fmt;
use std::ops::Deref;
use std::path::Path;

use crate::base::error::Error;
use crate::base::names;
use crate::base::numbers::Full;
use crate::base::wording::{one_line, quoted};
use crate::input::column::Column;
use crate::input::file_name::FileName;
use crate::input::sheet::{Row, Sheet};
use crate::input::times::hours_of;
use crate::input::unit::{is_titled, names_a_period, words};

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

fn is_of_periods(title: &str) -> bool {
    is_titled(title, &["time", "t"])
        || names_a_period(title) && !words(title).iter().any(|word| word.starts_with("rate"))
}

fn read(file: &FileName<'_>, notes: &mut Vec<String>) -> Result<Vec<f64>, String> {
    let [title] = file.options(["column"])?;
    let sheet = Sheet::read(file.path, |cell| {
        is_titled(cell, &RATES)
            || is_of_periods(cell)
            || title.is_some_and(|title| names::same(title, cell))
    })?;
    let periods = sheet.columns(is_of_periods);
    let mut candidates = sheet.columns(|title| is_titled(title, &RATES));
    if candidates.is_empty() && !periods.is_empty() {
        candidates = sheet.columns(|title| !title.is_empty() && !is_of_periods(title));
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
    let rows: Vec<Row> = sheet.rows(&[])?.collect::<Result<_, _>>()?;
    let counted = periods.into_iter().filter(|&periods| periods != column).filter_map(|periods| {
        let starts = rows.iter().map(|row| start(row.cell(periods)));
        Some((periods, starts.collect::<Option<Vec<f64>>>()?))
    });
    // Of `day` and `hour`, only one that never repeats can put the rows in order.
    let counted = Vec::from_iter(counted);
    let is_distinct = |starts: &[f64]| {
        HashSet::<u64>::from_iter(starts.iter().map(|start| start.to_bits())).len() == starts.len()
    };
    let Some((periods, starts)) =
        counted.iter().find(|(_, starts)| counted.len() == 1 || is_distinct(starts))
    else {
        if !counted.is_empty() {
            let cause = "no one column counts the periods, so the rows were taken in the file's \
                         order, from the model's first period on";
            notes.push(cause.to_owned());
        }
        return Ok(rates);
    };
    in_order(&sheet, (*periods, starts), &rows, &rates, notes)
}

/// Sorts the rates by the starts of their periods.
fn in_order(
    sheet: &Sheet,
    (column, starts): (usize, &[f64]),
    rows: &[Row],
    rates: &[f64],
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, String> {
    let title = quoted(sheet.header.cell(column));
    let mut order: Vec<usize> = (0..rates.len()).collect();
    order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
    let (first, cell) = (starts[order[0]], rows[order[0]].cell(column));
    let step = order.get(1).map_or(1.0, |&second| starts[second] - first);
    let has_date = hours_of(cell).is_some_and(|(_, has_date)| has_date);
    let counts_from_1 = (first, step) == (1.0, 1.0) && cell.parse::<f64>().is_ok();
    let is_year = is_titled(sheet.header.cell(column), &["year"]);
    if first != 0.0 && !(counts_from_1 || is_year || has_date && first % 24.0 == 0.0) {
        return Err(rows[order[0]].fault(format_args!(
            "{title} starts at {}, but the model takes the first rate for its first period: add \
             rows for the periods before, or remove the column",
            one_line(cell)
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

/// Where a period starts: a number, or a time in hours. Either may begin a range, as in `8-9`. A name,
/// such as a weekday's, has no start.
fn start(cell: &str) -> Option<f64> {
    let plain = |text: &str| {
        let upper = text.to_uppercase();
        let hour = |half| {
            Some(format!("{}:00 {half}", upper.strip_suffix(half)?.trim().parse::<u8>().ok()?))
        };
        let clock = hour("AM").or_else(|| hour("PM")).unwrap_or_else(|| text.to_owned());
        text.parse().ok().or_else(|| Some(hours_of(&clock)?.0))
    };
    let of_range = || plain(cell.split(['-', '\u{2013}']).next()?.trim());
    plain(cell).or_else(of_range).filter(|start: &f64| start.is_finite())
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
