//! Splits a file's text into rows and cells.

use std::fmt::Display;

use super::numbers::is_number;
use crate::base::names;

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
        // A file with no header has its faults of the header on line 1.
        format!("line {}: {cause}", self.line.max(1))
    }

    pub(super) fn is_total(&self) -> bool {
        ["total", "totals", "grand total", "sum"].iter().any(|word| names::same(self.cell(0), word))
    }

    /// Whether it has nothing but numbers, or what stands in place of a missing one.
    pub(super) fn is_data(&self) -> bool {
        self.cells.iter().all(|cell| is_value(cell))
    }
}

fn is_value(cell: &str) -> bool {
    const MISSING: [&str; 11] =
        ["", "n/a", "n.a.", "na", "<na>", "nat", "null", "none", "nil", "missing", "?"];
    let is_error = cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A");
    is_number(cell)
        || cell.parse::<f64>().is_ok()
        || is_error
        || cell == "-"
        || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell seems to be a date or a time of day. It may still be a wrong one.
pub(crate) fn looks_like_date(cell: &str) -> bool {
    let has_clock =
        cell.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b':', b'0'..=b'9']));
    let fields = cell.split([' ', '-', '/', '.', ',']).filter(|field| !field.is_empty());
    let numbers = fields.clone().filter(|field| field.bytes().all(|byte| byte.is_ascii_digit()));
    let has_year = numbers.clone().any(|field| matches!(field.len(), 2 | 4));
    let is_basic_iso =
        cell.split_once('T').is_some_and(|(date, _)| date.len() == 8 && is_number(date));
    !is_number(cell)
        && (has_clock || is_basic_iso || fields.count() == 3 && numbers.count() >= 2 && has_year)
}

/// The rows that are not empty.
pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row, String>> {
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
