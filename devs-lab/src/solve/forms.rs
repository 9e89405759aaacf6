//! Solutions as a table, as CSV and as JSON.

use std::fmt;
use std::io::{self, Write};

use devs_runtime::Time;
use serde::Serialize;
use serde_json::json;

use super::solutions::Solutions;
use crate::base::numbers::{Full, rounded};
use crate::output::csv::{PointRows, number, text};
use crate::output::format::Format;
use crate::output::json::{Point, list};
use crate::output::table::{Cells, DIGITS, align, heading, with_points};
use crate::study::solver::Solved;

const FORMAT_VERSION: u32 = 1;

/// A number that is not finite is written as `null`.
#[derive(Serialize)]
struct ResultRow<'a> {
    #[serde(flatten)]
    point: Point<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Time>,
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

/// One metric at one point, at a time or in the long run.
struct Row<'a> {
    point: usize,
    solved: &'a Solved,
    at: Option<Time>,
    metric: &'a str,
    value: f64,
    exact: Option<f64>,
}

impl Solutions<'_> {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => write!(out, "{self}"),
            Format::Csv => self.write_csv(out),
            Format::Json => self.write_json(out),
        }
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let moments = self.solved().flat_map(|(point, solved)| {
            solved
                .values
                .iter()
                .enumerate()
                .map(move |(time, values)| (point, solved, time, values))
        });
        moments.flat_map(move |(point, solved, time, values)| {
            self.metrics.iter().map(move |&(position, metric)| Row {
                point,
                solved,
                at: self.question.times.get(time).copied(),
                metric: &metric.name,
                value: values[position],
                exact: self.theory.exact(point, position),
            })
        })
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let at = (!self.question.times.is_empty()).then_some("at");
        let mut rows = PointRows::new(self.points, at.into_iter().chain(["metric", "value"]), out)?;
        for Row { point, at, metric, value, .. } in self.rows() {
            let cells = at.map(number).into_iter().chain([text(metric), number(value)]);
            rows.write(point, &Vec::from_iter(cells))?;
        }
        rows.finish()
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = [
            ("format_version", json!(FORMAT_VERSION)),
            ("model", json!(self.model)),
            ("method", json!(self.question.approach.method)),
            ("approximate", json!(self.is_approximate())),
        ];
        writeln!(out, "{{")?;
        heading.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))?;
        let results =
            self.rows().map(|Row { point, solved, at, metric, value, exact }| ResultRow {
                point: Point::new(self.points, point),
                at,
                metric,
                value,
                exact,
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
        align(&self.cells(), f)
    }
}

impl Solutions<'_> {
    pub(super) fn cells(&self) -> Cells<impl Iterator<Item = Vec<String>> + Clone> {
        let shown =
            [!self.question.times.is_empty(), true, self.rows().any(|row| row.exact.is_some())];
        let titles =
            ["at", "value", "exact"].into_iter().zip(shown).filter(|&(_, is_shown)| is_shown);
        let rows = self.rows().map(move |row| {
            let exact =
                row.exact.map(|exact| rounded(exact, DIGITS)).or(shown[2].then(String::new));
            let cells = [
                row.at.map(|time| Full(time).to_string()),
                Some(rounded(row.value, DIGITS)),
                exact,
            ];
            (row.point, row.metric, cells.into_iter().flatten().collect())
        });
        with_points(self.points, &Vec::from_iter(titles.map(|(title, _)| title)), rows)
    }
}
