//! Numbers as spreadsheets write them: `0.5`, `0,5`, `1.234,5`, `1 234.5`, `50%`.
//!
//! `1,234` alone has two readings, so the whole file is looked at before any number is read.

use crate::base::wording::quoted;

/// What a file's numbers have shown of its decimal mark.
pub(super) struct Notation {
    /// What separates the cells, if there are several.
    delimiter: Option<u8>,
    /// The mark, with the first line that could be read in no other way.
    known: Option<(char, u64)>,
    /// Whether some number surely has a mark between its thousands.
    has_groups: bool,
}

impl Notation {
    pub(super) fn new(delimiter: Option<u8>) -> Self {
        Self { delimiter, known: None, has_groups: false }
    }

    pub(super) fn learn(&mut self, cell: &str, line: u64) -> Result<(), String> {
        let (mark, other) = match (reading(cell, '.'), reading(cell, ',')) {
            (Some(_), None) => ('.', ','),
            (None, Some(_)) => (',', '.'),
            _ => return Ok(()),
        };
        self.has_groups |= cell.contains(other);
        match *self.known.get_or_insert((mark, line)) {
            (known, _) if known == mark => Ok(()),
            (known, first) => Err(format!(
                "{} has `{mark}` as its decimal mark, but line {first} has `{known}`",
                quoted(cell)
            )),
        }
    }

    /// The number as Rust reads it. Anything else comes back unchanged.
    pub(super) fn plain(&self, cell: &str) -> Result<String, String> {
        let (by_point, by_comma) = match (reading(cell, '.'), reading(cell, ',')) {
            (Some(by_point), Some(by_comma)) if by_point != by_comma => (by_point, by_comma),
            (by_point, by_comma) => return Ok(by_point.or(by_comma).unwrap_or(cell.to_owned())),
        };
        // The cell has one mark, with three digits after it.
        let own = if cell.contains('.') { '.' } else { ',' };
        let mark = match (self.known, self.delimiter, own) {
            (Some((known, _)), ..) if known == own || self.has_groups => known,
            (Some(('.', _)), Some(b','), _) => '.',
            (None, Some(b';'), ',') => ',',
            (None, delimiter, '.') if delimiter != Some(b';') => '.',
            _ => {
                return Err(format!(
                    "{} is ambiguous: it could be {by_point} or {by_comma}. Write it with no \
                     mark between thousands, or with a fourth decimal",
                    quoted(cell)
                ));
            }
        };
        Ok(if mark == '.' { by_point } else { by_comma })
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    reading(cell, '.').or_else(|| reading(cell, ',')).is_some()
}

/// The cell as Rust would write it, if it is a number with this decimal mark.
fn reading(cell: &str, mark: char) -> Option<String> {
    // East Asian keyboards type digits and signs in full width, at a fixed distance from ASCII.
    let narrow = |c: char| {
        matches!(c, '\u{FF01}'..='\u{FF5E}').then(|| char::from((c as u32 - 0xFEE0) as u8))
    };
    if cell.chars().any(|c| narrow(c).is_some()) {
        return reading(&cell.chars().map(|c| narrow(c).unwrap_or(c)).collect::<String>(), mark);
    }
    let (cell, scale) = cell.strip_suffix('%').map_or((cell, 0), |rest| (rest.trim_end(), -2));
    let (sign, cell) = match cell.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let exponent = exponent.parse::<i32>().ok()?.checked_add(scale)?;
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));

    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split([',', '.', ' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}']);
    let mut plain = groups.next()?.to_owned();
    let may_group = (1..=3).contains(&plain.len()) && !plain.starts_with('0') && exponent == scale;
    for group in groups {
        (may_group && group.len() == 3).then(|| plain.push_str(group))?;
    }
    if !(are_digits(&plain) && are_digits(fraction)) || plain.len() + fraction.len() == 0 {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    let exponent = if exponent == 0 { String::new() } else { format!("e{exponent}") };
    Some(format!("{sign}{plain}{point}{fraction}{exponent}"))
}
