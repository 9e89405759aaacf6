//! Finds a file's delimiter and its header, which may have title rows above it.

use std::cmp::Reverse;

use super::blanks::with_tabs;
use super::numbers::is_number;
use super::row::{Row, looks_like_date, rows};
use crate::base::wording::quoted;
use crate::input::unit::Unit;

/// The comma is last, so that `0,5` in a file of one column stays one cell.
const DELIMITERS: [u8; 4] = [b';', b'\t', b'|', b','];
/// How far down a header may be.
const TITLE_ROWS: usize = 100;

/// How the top of a file reads under one delimiter.
struct Reading {
    delimiter: u8,
    header: Row,
    /// How many of the header's cells are known names.
    known: usize,
    /// The first row below the header.
    first: Row,
}

/// Empties the lines that start with `# `, but for those that may be a header, as NumPy's is, or a
/// row of cells.
pub(super) fn remove_comments(text: &mut String, is_known: &dyn Fn(&str) -> bool) {
    let starts_as_comment = |line: &str| line == "#" || line.starts_with("# ");
    if !text.lines().any(starts_as_comment) {
        return;
    }
    let top = text.lines().take_while(|line| starts_as_comment(line)).count();
    let kept = text.lines().enumerate().map(|(position, line)| {
        let may_be_header = position + 1 == top && line.split(' ').any(is_known);
        let has_cells = line.bytes().any(|byte| DELIMITERS.contains(&byte));
        let is_comment = starts_as_comment(line) && !may_be_header && !has_cells;
        if is_comment || position + 1 < top { "" } else { line }
    });
    *text = kept.flat_map(|line| [line, "\n"]).collect();
}

/// The header is the row, under any delimiter, with the most cells that `is_known`. If there is no
/// such cell, it is the row above the first number. Blanks that part the cells become tabs in `text`.
pub(super) fn find(
    text: &mut String,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<(u8, Row), String> {
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    if let &[b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] = first_line.as_bytes() {
        text.drain(..text.find('\n').unwrap_or(text.len()));
        return Ok((delimiter, Reading::of(text, delimiter, is_known).header));
    }
    // Of two readings with as many known names, the one that splits the header is right.
    let readings = DELIMITERS.map(|delimiter| Reading::of(text, delimiter, is_known));
    let best = readings.into_iter().min_by_key(|r| Reverse((r.known, r.header.cells.len())));
    let best = best.expect("there is a delimiter");
    if best.header.cells.len() > 1 {
        return Ok((best.delimiter, best.header));
    }

    let top: Vec<&str> = text.lines().take(10 * TITLE_ROWS).collect();
    let spaced = Reading::of(&with_tabs(&top.join("\n"), None), b'\t', is_known);
    let (titles, cells) = (spaced.header.cells.len(), spaced.first.cells.len());
    let is_one_date = looks_like_date(best.first.cell(0)) && best.known >= spaced.known.min(1);
    if titles < 2 || cells < 2 || spaced.known == 0 && titles != cells || is_one_date {
        return Ok((best.delimiter, best.header));
    }
    if best.known > 0 && best.header.line >= spaced.header.line {
        if titles == cells
            && is_number(best.first.cell(0))
            && spaced.header.cell(1).starts_with(char::is_alphabetic)
        {
            return Err(best.first.fault(format_args!(
                "{} could be one number or {cells} columns: remove the spaces, or part the columns \
                 by commas",
                quoted(best.first.cell(0))
            )));
        }
        return Ok((best.delimiter, best.header));
    }
    *text = with_tabs(text, Some(spaced.header.line));
    Ok((b'\t', Reading::of(text, b'\t', is_known).header))
}

impl Reading {
    fn of(text: &str, delimiter: u8, is_known: &dyn Fn(&str) -> bool) -> Self {
        let top: Vec<Row> = rows(text, delimiter).take(TITLE_ROWS).flatten().collect();
        // A date is data unless a known header follows, as a title may be a date too.
        let (known, header) = match likely_header(&top, is_known, Row::is_data) {
            // pandas titles a series that has no name `0`, beside its index.
            (0, _) if top.first().is_some_and(|row| row.cells == ["", "0"]) => (0, top[0].clone()),
            (0, _) => likely_header(&top, is_known, |row| {
                row.is_data() || row.cells.iter().all(|cell| is_bare_date(cell))
            }),
            found => found,
        };
        let first = top.into_iter().find(|row| row.line > header.line).unwrap_or_default();
        Self { delimiter, header, known, first }
    }
}

/// Not a sentence that has a date in it.
fn is_bare_date(cell: &str) -> bool {
    looks_like_date(cell)
        && cell.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 3).count() == 0
}

/// The header among the first rows, and how many known names it has.
fn likely_header(
    top: &[Row],
    is_known: &dyn Fn(&str) -> bool,
    is_data: fn(&Row) -> bool,
) -> (usize, Row) {
    let known = |row: &Row| row.cells.iter().filter(|cell| is_known(cell)).count();
    // Data is never passed over as a title.
    let above_data = &top[..top.iter().position(is_data).unwrap_or(top.len())];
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

/// Whether the first row below a header gives the units of the numbers in the second.
pub(super) fn are_units(first: &Row, second: &Row) -> bool {
    let is_unit = |cell: &str| {
        let is_rate = cell.split_once('/').is_some_and(|(_, per)| Unit::named(per).is_some());
        ["", "-", "%"].contains(&cell)
            || cell.starts_with(['(', '['])
            || is_rate
            || Unit::named(cell).is_some()
    };
    let mut above_numbers =
        first.cells.iter().zip(&second.cells).filter(|(_, below)| is_number(below));
    // A lone dash is a missing value.
    first.cells != ["-"]
        && first.cells.iter().all(|cell| is_unit(cell))
        && above_numbers.any(|(cell, _)| !cell.is_empty())
}
