//! Solutions as a table, as CSV and as JSON.

use std::fmt;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::Solutions;
use crate::base::numbers::rounded;
use crate::output::csv::{PointRows, number, text};
use crate::output::format::Format;
use crate::output::json::{Point, list};
use crate::output::table::{DIGITS, grid, heading};
use crate::study::solver::Solved;

const FORMAT_VERSION: u32 = 1;

/// A number that is not finite is written as `null`.
#[derive(Serialize)]
struct ResultRow<'a> {
    #[serde(flatten)]
    point: Point<'a>,
    metric: &'a str,
    value: f64,
    exact: Option<f64>,
    states: usize,
    residual: f64,
}

#[derive(Serialize)]
struct FailureRow<'a> {
    #[serde(flatten)]
    point: Point<'a>,
    cause: &'a str,
}

impl Solutions<'_> {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => write!(out, "{self}"),
            Format::Csv => self.write_csv(out),
            Format::Json => self.write_json(out),
        }
    }

    /// The point, its solution, and the metric's position and name.
    fn rows(&self) -> impl Iterator<Item = (usize, &Solved, usize, &str)> + Clone {
        self.solved().flat_map(|(point, solved)| {
            self.metrics
                .iter()
                .map(move |&(position, metric)| (point, solved, position, metric.name.as_str()))
        })
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut rows = PointRows::new(self.points, ["metric", "value"], out)?;
        for (point, solved, position, metric) in self.rows() {
            rows.write(point, &[text(metric), number(solved.values[position])])?;
        }
        rows.finish()
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = [
            ("format_version", json!(FORMAT_VERSION)),
            ("model", json!(self.model)),
            ("method", json!(self.approach.method)),
            ("approximate", json!(self.is_approximate())),
        ];
        writeln!(out, "{{")?;
        heading.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))?;
        let results = self.rows().map(|(point, solved, position, metric)| ResultRow {
            point: Point::new(self.points, point),
            metric,
            value: solved.values[position],
            exact: self.theory.exact(point, position),
            states: solved.states,
            residual: solved.residual,
        });
        list("results", results, out)?;
        writeln!(out, ",")?;
        let failures = self
            .failures()
            .map(|(point, cause)| FailureRow { point: Point::new(self.points, point), cause });
        list("failures", failures, out)?;
        writeln!(out, "\n}}")
    }
}

impl fmt::Display for Solutions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        heading(self.model, &self.conditions(), self.points, f)?;
        let has_theory =
            self.rows().any(|(point, _, position, _)| self.theory.exact(point, position).is_some());
        let titles = &["value", "exact"][..1 + usize::from(has_theory)];
        let rows = self.rows().map(|(point, solved, position, metric)| {
            let numbers = [Some(solved.values[position]), self.theory.exact(point, position)];
            let cell = |number: &Option<f64>| {
                number.map(|number| rounded(number, DIGITS)).unwrap_or_default()
            };
            (point, metric, numbers[..titles.len()].iter().map(cell).collect())
        });
        grid(self.points, titles, rows, f)
    }
}
