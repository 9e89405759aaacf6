//! How numbers are written.

use std::fmt;

/// The shortest digits that read back as the same number, with an exponent where they would run on.
pub(crate) struct Full(pub f64);

impl fmt::Display for Full {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-6..1e16).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

/// A count in a message, which may be too large for any whole type.
pub(crate) struct Count(pub f64);

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            count if count < 1e15 => write!(f, "{count:.0}"),
            count if count.is_finite() => write!(f, "about {count:.0e}"),
            _ => f.write_str("more than 1e308"),
        }
    }
}

/// To so many significant digits, though a count keeps all of its own.
pub(crate) fn rounded(number: f64, digits: usize) -> String {
    match number.abs() {
        size if !size.is_finite() => "-".to_owned(),
        size if (10_f64.powi(digits as i32 - 1)..1e16).contains(&size) => format!("{number:.0}"),
        _ => Full(format!("{number:.*e}", digits - 1).parse().unwrap_or(number)).to_string(),
    }
}

pub(crate) fn percent(share: f64) -> String {
    format!("{}%", rounded(share * 100.0, 12))
}

/// A product or quotient without its rounding error: 0.3 for 3 times 0.1.
pub(crate) fn tidy(number: f64) -> f64 {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}
