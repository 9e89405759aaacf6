//! Writes a report in the form that the user chose.

use std::fmt;
use std::io::{self, Write};

use crate::output::report::Report;
use crate::output::{csv, json, table};

/// A form of a [`Report`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Rounded and aligned, for people. Its layout may change.
    #[default]
    Table,
    /// A column for each parameter, then `metric,mean,ci_low,ci_high,replications`.
    Csv,
    /// The experiment's options, its results and its failures.
    Json,
}

impl Report {
    /// Writes what the command line would print.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => write!(out, "{self}"),
            Format::Csv => csv::estimates(self, &mut out),
            Format::Json => json::write(self, &mut out),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        table::write(self, f)
    }
}
