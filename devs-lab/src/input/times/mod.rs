//! A log of times as a parameter.

mod calendar;
mod counted;
mod spellings;
mod titles;

use std::fmt;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use devs_runtime::Time;

pub(super) use self::calendar::hours_of;
use crate::base::error::Error;
use crate::base::names;
use crate::base::wording::quoted;
use crate::input::column::Column;
use crate::input::file_name::FileName;
use crate::input::sheet::{Sheet, looks_like_date};
use crate::input::unit::Unit;

/// The times in a CSV file: finite, 0 or more, and in order. As a parameter it is set to the file's
/// path, and is usually an `Option<Times>`. The file is read once, and a clone shares the times.
///
/// They are its only column, or the one titled `time` or `arrival`, and are numbers, dates or times
/// of day. Options follow the path, as in `log.csv:column=opened:unit=min`:
///
/// | Option | Meaning |
/// |---|---|
/// | `column=TITLE` | The column of times. |
/// | `unit=min` | The model's unit of time, which dates and times of day need. |
/// | `numbers=ms` | The unit of the file's numbers, where its title gives none. |
/// | `origin=08:00` | What becomes time 0: `first`, or a time written as in the file. |
/// | `dates=dmy` | How to read `01/02/2024`: `dmy`, `mdy` or `ymd`. |
/// | `day=TITLE` | The column of dates or day numbers for times of day, or `none`. |
///
/// The times belong to the experiment: a result folder made with other times is refused.
#[derive(Clone, Default, PartialEq)]
pub struct Times(pub(crate) Column);

impl Times {
    /// Reads a file as a spreadsheet saves it. The path may end in options.
    ///
    /// # Errors
    /// If the file cannot be read, or is wrong or ambiguous. The error names the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Column::read(path.as_ref(), read).map(Self)
    }

    /// The times, for a model to keep. Nothing is copied.
    #[must_use]
    pub fn shared(&self) -> Arc<[Time]> {
        Arc::clone(&self.0.numbers)
    }

    /// What was done to the file's times, such as sorting them. An experiment shows these among its
    /// warnings.
    #[must_use]
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }
}

fn read(file: &FileName<'_>, notes: &mut Vec<String>) -> Result<Vec<Time>, String> {
    let [title, unit, own_unit, origin, order, days] =
        file.options(["column", "unit", "numbers", "origin", "dates", "day"])?;
    let own_unit = own_unit.map(Unit::parse).transpose()?;
    let unit = unit.map(Unit::parse).transpose()?;
    let is_known =
        |cell: &str| titles::is_of_times(cell) || title.is_some_and(|name| names::same(name, cell));
    let sheet = Sheet::read(file.path, is_known)?;
    let column = title.map_or_else(|| titles::column_of_times(&sheet), |t| sheet.column(t))?;
    sheet.check_single_column("time")?;
    let first = sheet.first_row()?;
    let first = first.ok_or_else(|| sheet.header.fault("there are no times below the header"))?;

    let cell = first.cell(column);
    let are_numbers = own_unit.or(sheet.unit(column)).is_some() || origin == Some("0");
    let are_digits_of_dates = !are_numbers && counted::may_be_dates(&sheet, column)?;
    if are_digits_of_dates && order.is_none() {
        return Err(first.fault(format_args!(
            "{} could be a date or a number: add `:dates=ymd:unit=min` to the file's name for the \
             one, with the model's unit, or `:origin=0` for the other",
            quoted(cell)
        )));
    }
    let are_dates = looks_like_date(cell) || are_digits_of_dates;
    let mut times = if are_dates {
        let days =
            calendar::is_time_of_day(cell).then(|| titles::column_of_days(&sheet, column, days));
        let log = calendar::Log::new(&sheet, column, days.transpose()?.flatten())?;
        log.read(unit, origin, order, notes)?
    } else {
        if order.is_some() || days.is_some_and(|days| days != "none") {
            let cause =
                "`:dates=` and `:day=` are for dates and times of day, but the times are numbers";
            return Err(first.fault(cause));
        }
        let times = counted::read(&sheet, column, [own_unit, unit], origin, notes)?;
        if let Some(own) = titles::changing_days(&sheet, column)?.filter(|_| days.is_none()) {
            let cause = sheet.header.fault(format_args!(
                "the times could count from one start, or from that of each {}. Add `:day=none` to \
                 the file's name for the one, or write them as times of day for the other",
                quoted(sheet.header.cell(own))
            ));
            if !times.is_sorted() {
                return Err(cause);
            }
            notes.push(cause);
        }
        times
    };
    if let Some(counts) =
        titles::column_of_counts(&sheet, column, &times).filter(|_| title.is_none())
    {
        notes.push(sheet.header.fault(format_args!(
            "each row was taken for one arrival, but the times go up in equal steps, so {} could be \
             a count for each. Counts must become a row for each arrival",
            quoted(sheet.header.cell(counts))
        )));
    }

    let own_title = sheet.header.cell(column);
    let is_unknown = !(own_title.is_empty() || are_dates || is_known(own_title));
    if let Some(position) = times.windows(2).position(|pair| pair[1] < pair[0]) {
        let row = sheet.rows(&[])?.nth(position + 1).expect("each time has a row")?;
        if is_unknown {
            return Err(row.fault(format_args!(
                "{} could hold times that are not in order, or gaps between times. If they are \
                 times, add `:column={own_title}` to the file's name; gaps must be summed first",
                quoted(own_title)
            )));
        }
        notes.push(row.fault("the times are not in order, so they were sorted"));
        times.sort_by(f64::total_cmp);
    } else if is_unknown && Unit::named(own_title).is_none() {
        let title = quoted(own_title);
        notes
            .push(sheet.header.fault(format_args!("{title} was taken for the title of the times")));
    }
    Ok(times)
}

impl Deref for Times {
    type Target = [Time];

    fn deref(&self) -> &[Time] {
        &self.0.numbers
    }
}

impl fmt::Debug for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.debug("Times", f)
    }
}
