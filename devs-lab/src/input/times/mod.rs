//! A log of times as a parameter.

use std::fmt;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use devs_runtime::Time;

use crate::base::error::Error;
use crate::base::numbers::Full;
use crate::base::wording::quoted;
use crate::base::{checksum, names};
use crate::input::sheet::{Row, Sheet};

/// The times in a CSV file: finite, 0 or more, and in order. As a parameter it is set to the file's
/// path, and is usually an `Option<Times>`. The file is read once, and a clone shares the times.
///
/// They are its only column, or the one titled `time` or `arrival`.
///
/// The times belong to the experiment: a result folder made with other times is refused.
#[derive(Clone, Default)]
pub struct Times {
    file: Arc<str>,
    times: Arc<[Time]>,
    checksum: u64,
}

impl Times {
    /// Reads a file as a spreadsheet saves it.
    ///
    /// # Errors
    /// If the file cannot be read, or is wrong or ambiguous. The error names the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let file = path.as_ref().display().to_string();
        let wrong = |cause| Error::wrong_call(format!("{file}: {cause}"));
        let times = read(path.as_ref()).map_err(wrong)?;
        let checksum = checksum::of_words(times.iter().map(|time| time.to_bits()));
        Ok(Self { file: file.into(), times: times.into(), checksum })
    }

    /// The times, for a model to keep. Nothing is copied.
    #[must_use]
    pub fn shared(&self) -> Arc<[Time]> {
        Arc::clone(&self.times)
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }
}

/// Titles that mark the column of times among others, the surest first.
const TITLES: [&str; 8] =
    ["time", "times", "arrival_time", "arrival_times", "arrival", "arrivals", "timestamp", "t"];

/// A unit may follow in brackets.
fn is_titled(cell: &str, title: &str) -> bool {
    names::same(cell.split(['(', '[']).next().unwrap_or(cell).trim_start_matches('#'), title)
}

fn read(path: &Path) -> Result<Vec<Time>, String> {
    let sheet = Sheet::read(path, |cell| TITLES.iter().any(|title| is_titled(cell, title)))?;
    let column = [column_of_times(&sheet.header)?];
    if sheet.could_be_two_columns() {
        let cause =
            "each comma could be a decimal mark, or part two columns: add the header `time`";
        return Err(format!("line 1: {cause}"));
    }
    let mut times: Vec<Time> = Vec::new();
    for row in sheet.rows(&column)? {
        let row = row?;
        let cell = row.cell(column[0]);
        let Some(time) = cell.parse().ok().filter(|time| (0.0..Time::INFINITY).contains(time))
        else {
            let given = if cell.is_empty() { "empty".to_owned() } else { quoted(cell) };
            return Err(
                row.fault(format_args!("a time must be a number of 0 or more, but is {given}"))
            );
        };
        if let Some(&last) = times.last().filter(|&&last| time < last) {
            let (time, last) = (Full(time), Full(last));
            return Err(
                row.fault(format_args!("times must be in order, but {time} follows {last}"))
            );
        }
        times.push(time + 0.0);
    }
    if times.is_empty() {
        return Err(sheet.header.fault("there are no times below the header"));
    }
    Ok(times)
}

fn column_of_times(header: &Row) -> Result<usize, String> {
    let titled = |title| (0..header.cells.len()).filter(move |&i| is_titled(header.cell(i), title));
    let mut columns = TITLES.iter().map(|title| titled(title).collect::<Vec<_>>());
    // A first time with a slip in it must not pass for a header.
    let is_word = !header.cell(0).starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c));
    match columns.find(|columns| !columns.is_empty()).as_deref() {
        Some(&[column]) => Ok(column),
        Some(_) => Err(header.fault("several columns have the title of the times")),
        None if header.cells.len() <= 1 && is_word => Ok(0),
        None => Err(header.fault(format_args!(
            "expected one number, or a header with a column `time`, but found {}",
            quoted(&header.cells.join(", "))
        ))),
    }
}

impl Deref for Times {
    type Target = [Time];

    fn deref(&self) -> &[Time] {
        &self.times
    }
}

/// Compares the times, wherever their files lie.
impl PartialEq for Times {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
    }
}

impl fmt::Debug for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Times").field("file", &self.file).field("len", &self.len()).finish()
    }
}

/// A manifest holds the file's name and a checksum. That is all that a report needs.
pub(crate) mod stored {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Times;

    #[derive(Serialize, Deserialize)]
    struct Stored {
        file: String,
        checksum: String,
    }

    pub(crate) fn serialize<S: Serializer>(times: &Times, out: S) -> Result<S::Ok, S::Error> {
        let checksum = format!("{:016x}", times.checksum);
        Stored { file: times.file().to_owned(), checksum }.serialize(out)
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Times, D::Error> {
        let Stored { file, checksum } = Stored::deserialize(input)?;
        let checksum = u64::from_str_radix(&checksum, 16).map_err(D::Error::custom)?;
        Ok(Times { file: file.into(), checksum, ..Times::default() })
    }
}
