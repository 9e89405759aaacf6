//! Reads CSV files as spreadsheets save them. Scenarios and logs of times both come through here.

mod decode;
mod numbers;

use std::cmp::Reverse;
use std::fmt::Display;
use std::path::Path;

use self::numbers::{Notation, is_number};
use crate::base::names;
use crate::base::wording::quoted;

/// A file whose delimiter and header have been found.
pub(crate) struct Sheet {
    text: String,
    is_encoding_guessed: bool,
    delimiter: u8,
    /// Without its empty cells at the end. It has no cells at all if the file starts with data.
    pub header: Row,
}

/// A row that is not empty, with its cells trimmed.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(crate) fn fault(&self, cause: impl Display) -> String {
        format!("line {}: {cause}", self.line)
    }

    fn is_total(&self) -> bool {
        ["total", "totals", "grand total", "sum"].iter().any(|word| names::same(self.cell(0), word))
    }

    /// Whether it has nothing but numbers, or what a failed formula leaves in place of one.
    fn is_data(&self) -> bool {
        let is_value = |cell: &String| {
            let is_error = cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A");
            cell.is_empty() || is_number(cell) || cell.parse::<f64>().is_ok() || is_error
        };
        self.cells.iter().all(is_value)
    }
}

impl Sheet {
    /// The comma is last, so that `0,5` in a file of one column stays one cell.
    const DELIMITERS: [u8; 4] = [b';', b'\t', b'|', b','];
    /// How far down a header may be.
    const TITLE_ROWS: usize = 100;

    /// The header is the row, under any delimiter, with the most cells that `is_known`. If there is
    /// no such cell, it is the row above the first number.
    pub(crate) fn read(path: &Path, is_known: impl Fn(&str) -> bool) -> Result<Self, String> {
        let (mut text, is_encoding_guessed) = decode::text_of(path)?;
        let delimiters = match text.lines().next().unwrap_or_default().trim_matches('"').as_bytes()
        {
            &[b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => {
                text.drain(..text.find('\n').unwrap_or(text.len()));
                vec![delimiter]
            }
            _ => Self::DELIMITERS.to_vec(),
        };
        let mut best: Option<((usize, usize), u8, Row)> = None;
        for delimiter in delimiters {
            let top: Vec<Row> = rows(&text, delimiter).take(Self::TITLE_ROWS).flatten().collect();
            let (known, header) = likely_header(&top, &is_known);
            // Of two readings with as many known names, the one that splits the header is right.
            let score = (known, header.cells.len());
            if best.as_ref().is_none_or(|(best, ..)| score > *best) {
                best = Some((score, delimiter, header));
            }
        }
        let (_, delimiter, header) = best.expect("there is a delimiter");
        rows(&text, delimiter).next().ok_or("the file is empty")??;
        Ok(Self { text, is_encoding_guessed, delimiter, header })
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

    /// Whether there is no header, and every row is like `1,5`.
    pub(crate) fn could_be_two_columns(&self) -> bool {
        let mut lines = self.text.lines().filter(|line| !line.trim().is_empty());
        self.header.cells.is_empty() && lines.all(|line| line.contains(',') && !line.contains('"'))
    }

    /// The rows below the header, with plain numbers in the `numeric` columns.
    pub(crate) fn rows<'a>(
        &'a self,
        numeric: &'a [usize],
    ) -> Result<impl Iterator<Item = Result<Row, String>> + 'a, String> {
        let width = self.header.cells.len().max(1);
        let body = || {
            let is_above =
                |row: &Result<Row, _>| row.as_ref().is_ok_and(|r| r.line <= self.header.line);
            rows(&self.text, self.delimiter).skip_while(is_above)
        };
        let mut notation = Notation::new((width > 1).then_some(self.delimiter));
        let mut rows = body().peekable();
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
        Ok(body().map(move |row| {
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

/// The header among the first rows, and how many known names it has.
fn likely_header(top: &[Row], is_known: impl Fn(&str) -> bool) -> (usize, Row) {
    let known = |row: &Row| row.cells.iter().filter(|cell| is_known(cell)).count();
    // Data is never passed over as a title.
    let above_data = &top[..top.iter().position(Row::is_data).unwrap_or(top.len())];
    let blocks = above_data.split(|row| row.cells.iter().any(|cell| is_number(cell)));
    // Within a block of words, the later of equals: a title may be a known name too.
    let candidates =
        blocks.filter_map(|block| match block.iter().max_by_key(|row| known(row))? {
            row if known(row) == 0 && block.len() == top.len() => block.first(),
            row => Some(row),
        });
    let header = candidates.min_by_key(|row| Reverse(known(row)));
    header.map_or((0, Row::default()), |header| (known(header), header.clone()))
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row, String>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let all = std::iter::from_fn(move || {
        let start = reader.position().clone();
        match reader.read_record(&mut record) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(cause) => return Some(Err(cause.to_string())),
        }
        // The reader counts empty lines as part of the next record.
        let raw = &text[start.byte() as usize..reader.position().byte() as usize];
        let line = start.line() + raw.bytes().take_while(|&byte| byte == b'\n').count() as u64;
        let mut row = Row { line, cells: record.iter().map(trimmed).collect() };
        row.cells
            .truncate(row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |i| i + 1));
        if raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Some(Err(row.fault("a quotation mark is opened and never closed")));
        }
        Some(Ok(row))
    });
    all.filter(|row| !row.as_ref().is_ok_and(|row| row.cells.is_empty()))
}

/// The csv crate leaves quotes in place if a space comes before them.
fn trimmed(cell: &str) -> String {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}');
    let inner = cell.trim_matches(is_blank);
    let unquoted = inner.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| cell.starts_with(is_blank)).unwrap_or(inner).trim().to_owned()
}
