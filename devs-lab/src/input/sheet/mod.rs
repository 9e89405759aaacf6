//! Reads CSV files as spreadsheets save them. Scenarios, logs and rates all come through here.

mod blanks;
mod decode;
mod header;
mod numbers;
mod row;

use std::path::Path;

use self::numbers::Notation;
use self::row::rows;
pub(crate) use self::row::{Row, looks_like_date};
use crate::base::names;
use crate::base::wording::{quoted, some_of};
use crate::input::unit::{Unit, is_titled, split_title};

/// A file whose delimiter and header have been found.
pub(crate) struct Sheet {
    text: String,
    is_encoding_guessed: bool,
    delimiter: u8,
    /// Without its empty cells at the end. It has no cells at all if the file starts with data.
    pub header: Row,
    /// The row of units below the header, or one with no cells.
    units: Row,
}

impl Sheet {
    /// `is_known` says which titles mark the header.
    pub(crate) fn read(path: &Path, is_known: impl Fn(&str) -> bool) -> Result<Self, String> {
        let (mut text, is_encoding_guessed) = decode::text_of(path)?;
        header::remove_comments(&mut text, &is_known);
        let (delimiter, header) = header::find(&mut text, &is_known)?;
        rows(&text, delimiter).next().ok_or("the file is empty")??;
        let mut sheet =
            Self { text, is_encoding_guessed, delimiter, header, units: Row::default() };
        let top: Vec<Row> = sheet.body().take(2).flatten().collect();
        if let [first, second] = top.as_slice()
            && header::are_units(first, second)
        {
            sheet.units = first.clone();
        }
        Ok(sheet)
    }

    /// The unit of time that a column's title, or the row below that, gives it.
    pub(super) fn unit(&self, column: usize) -> Option<Unit> {
        let title = self.header.cell(column);
        let below = self.units.cell(column).trim_matches(['(', ')', '[', ']']);
        split_title(title).1.or(Unit::named(below)).or(Unit::named(title))
    }

    /// The columns whose titles pass a test.
    pub(crate) fn columns(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.header.cells.len()).filter(|&column| test(self.header.cell(column))).collect()
    }

    /// The column that a user names by its title, or by its number from 1.
    pub(crate) fn column(&self, name: &str) -> Result<usize, String> {
        let titles = &self.header.cells;
        let number = name.parse().ok().filter(|n| (1..=titles.len().max(1)).contains(n));
        let column = match (self.columns(|title| names::same(title, name)).len(), number) {
            (0, Some(number)) => Ok(number - 1),
            (0 | 1, _) => names::find("column", name, titles.iter().map(String::as_str)),
            _ => Err(format!("several columns are titled {}: give its number", quoted(name))),
        };
        column.map_err(|cause| self.header.fault(cause))
    }

    /// The column of a `noun`, such as `time`: the one candidate, or else the only column.
    pub(crate) fn sole_column(&self, candidates: &[usize], noun: &str) -> Result<usize, String> {
        let header = &self.header;
        // A first number with a slip in it must not pass for a title.
        let is_word = |column| {
            column > 0
                || !header
                    .cell(column)
                    .starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c))
        };
        let choose = "add `:column=TITLE` to the file's name";
        match (candidates, self.columns(|title| !title.is_empty()).as_slice()) {
            (&[column], _) => Ok(column),
            ([], []) => Ok(0),
            ([], &[column])
                if is_word(column) && !is_titled(header.cell(column), &["id", "index", "row"]) =>
            {
                Ok(column)
            }
            ([], _) => Err(header.fault(format_args!(
                "expected one number, or a header with a column `{noun}`, but found {}. To read \
                 another column, {choose}",
                quoted(&header.cells.join(", "))
            ))),
            _ => Err(header.fault(format_args!(
                "each of the columns {} could be the {noun}: {choose}",
                some_of(candidates.iter().map(|&column| quoted(header.cell(column))))
            ))),
        }
    }

    /// For a cell whose text is kept. Nothing in a file says which code page it is in.
    pub(crate) fn check_text(&self, row: &Row, column: usize) -> Result<(), String> {
        let cell = row.cell(column);
        if self.is_encoding_guessed && decode::looks_misread(cell) {
            let cause = "seems to be neither UTF-8 nor Windows-1252: save the file as CSV in UTF-8";
            return Err(row.fault(format_args!("{} {cause}", quoted(cell))));
        }
        Ok(())
    }

    /// Refuses a file with no header in which every row is like `1,5` or like `1 500`.
    pub(crate) fn check_single_column(&self, noun: &str) -> Result<(), String> {
        let is_always_parted_by = |mark: char| {
            let mut lines = self.text.lines().map(str::trim).filter(|line| !line.is_empty());
            self.header.cells.is_empty()
                && lines.all(|line| {
                    line.contains(mark) && !line.contains('"') && !looks_like_date(line)
                })
        };
        let cause = match [',', ' '].map(is_always_parted_by) {
            [true, _] => "each comma could be a decimal mark",
            [_, true] => "each space could stand between thousands",
            _ => return Ok(()),
        };
        Err(format!("line 1: {cause}, or part two columns: add the header `{noun}`"))
    }

    fn body(&self) -> impl Iterator<Item = Result<Row, String>> {
        let is_above = |row: &Result<Row, _>| {
            row.as_ref().is_ok_and(|r| r.line <= self.header.line.max(self.units.line))
        };
        rows(&self.text, self.delimiter).skip_while(is_above)
    }

    pub(crate) fn first_row(&self) -> Result<Option<Row>, String> {
        self.body().next().transpose()
    }

    /// A column of finite numbers, which are `least` or more. Each is `what`, such as `a time`.
    pub(crate) fn numbers(
        &self,
        column: usize,
        what: &str,
        least: f64,
    ) -> Result<Vec<f64>, String> {
        let number = |row: Result<Row, String>| {
            let row = row?;
            let cell = row.cell(column);
            let number = cell.parse().ok().filter(|number| (least..f64::INFINITY).contains(number));
            // Adding 0 turns -0 into 0.
            number.map(|number| number + 0.0).ok_or_else(|| {
                let given = if cell.is_empty() { "empty".to_owned() } else { quoted(cell) };
                let range = if least == 0.0 { " of 0 or more" } else { "" };
                row.fault(format_args!("{what} must be a number{range}, but is {given}"))
            })
        };
        // In a file of one column, this is how pandas writes a missing value.
        let mut lines = self.text.lines().zip(1..).skip(self.header.line as usize);
        if self.header.cells.len() == 1
            && let Some((_, line)) = lines.find(|&(text, _)| text == r#""""#)
        {
            number(Ok(Row { line, cells: Vec::new() }))?;
        }
        self.rows(&[column])?.map(number).collect()
    }

    /// The rows below the header, with plain numbers in the `numeric` columns.
    pub(crate) fn rows<'a>(
        &'a self,
        numeric: &'a [usize],
    ) -> Result<impl Iterator<Item = Result<Row, String>> + 'a, String> {
        let width = self.header.cells.len().max(1);
        let mut notation = Notation::new((width > 1).then_some(self.delimiter));
        let mut rows = self.body().peekable();
        while let Some(row) = rows.next().transpose()? {
            if rows.peek().is_none() && row.is_total() {
                return Err(row.fault("the last row looks like a total: remove it, or rename it"));
            }
            if let Some(extra) = row.cells.iter().skip(width).find(|cell| !cell.is_empty()) {
                let hint =
                    if self.delimiter == b',' { ". A decimal comma needs quotes" } else { "" };
                return Err(
                    row.fault(format_args!("{} has no header above it{hint}", quoted(extra)))
                );
            }
            for &column in numeric {
                notation.learn(row.cell(column), row.line).map_err(|cause| row.fault(cause))?;
            }
        }
        Ok(self.body().map(move |row| {
            let mut row = row?;
            row.cells.resize(width, String::new());
            for &column in numeric {
                row.cells[column] =
                    notation.plain(row.cell(column)).map_err(|cause| row.fault(cause))?;
            }
            Ok(row)
        }))
    }
}
