//! Results as a table for people.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::base::numbers::{Full, percent, rounded};
use crate::base::wording::{counted, one_line};
use crate::design::points::Points;
use crate::design::shard::Shard;
use crate::estimate::interval::Estimate;
use crate::output::remarks;
use crate::output::report::Report;

/// How many significant digits a table shows.
pub(crate) const DIGITS: usize = 7;
/// The title of the one column of results that holds words.
const VERDICT: &str = "verdict";

/// A table before it is aligned. Its rows can be gone through again, and are never all in memory.
pub(crate) struct Cells<R> {
    pub header: Vec<String>,
    /// How many columns name the point and the metric. The others hold results.
    pub text_columns: usize,
    pub rows: R,
}

/// A column's cell, given an estimate and its difference from the baseline.
type Cell = fn(&Estimate, Option<Estimate>) -> Option<String>;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> fmt::Result {
    heading(&report.plan.model, &conditions(report), &report.plan.points, out)?;
    align(&cells(report), out)?;
    let remarks = remarks::below_table(report);
    if remarks.is_empty() { Ok(()) } else { writeln!(out, "\n{}", remarks.join("\n")) }
}

pub(crate) fn cells(report: &Report) -> Cells<impl Iterator<Item = Vec<String>> + Clone> {
    let plan = &report.plan;
    let estimates = report.points_run().flat_map(|point| report.estimates_at(point));
    let any = |has: &dyn Fn(&Estimate) -> bool| estimates.clone().any(has);
    let interval = format!("± ({})", percent(plan.confidence));
    let (has_intervals, is_compared) = (any(&|e| e.half_width.is_some()), plan.baseline.is_some());
    let columns: [(&str, bool, Cell); 7] = [
        ("mean", true, |e, _| Some(rounded(e.mean, DIGITS))),
        (&interval, has_intervals, |e, _| Some(rounded(e.half_width?, 3))),
        ("exact", any(&|e| e.exact.is_some()), |e, _| Some(rounded(e.exact?, DIGITS))),
        ("replications", any(&|e| e.replications != plan.replications), |e, _| {
            Some(e.replications.to_string())
        }),
        ("difference", is_compared, |_, d| Some(rounded(d?.mean, DIGITS))),
        (&interval, is_compared && has_intervals, |_, d| Some(rounded(d?.half_width?, 3))),
        (VERDICT, is_compared, |_, d| Some(d.as_ref().map_or("baseline", remarks::verdict).into())),
    ];
    let shown = columns.iter().filter(|(_, is_shown, _)| *is_shown);
    let (titles, cells): (Vec<&str>, Vec<Cell>) =
        shown.map(|&(title, _, cell)| (title, cell)).unzip();
    let places =
        report.points_run().flat_map(|point| (0..plan.metrics.len()).map(move |i| (point, i)));
    let rows = places.map(move |(point, metric)| {
        let (estimate, difference) =
            (&report.estimates_at(point)[metric], report.difference_at(point, metric));
        let numbers = cells.iter().map(|cell| cell(estimate, difference).unwrap_or_default());
        (point, plan.metrics[metric].name.as_str(), numbers.collect())
    });
    with_points(&plan.points, &titles, rows)
}

/// The lines above a table.
pub(crate) fn heading(
    model: &str,
    conditions: &str,
    points: &Points,
    out: &mut dyn Write,
) -> fmt::Result {
    writeln!(out, "{}: {conditions}", one_line(model))?;
    let fixed = points.fixed();
    if !fixed.is_empty() {
        writeln!(out, "{}", one_line(&fixed.join(", ")))?;
    }
    writeln!(out)
}

/// How the runs were made, such as `15 replications until 1000, seed 0`.
pub(crate) fn conditions(report: &Report) -> String {
    let plan = &report.plan;
    let mut runs = match (&plan.precision, plan.first_replication) {
        (Some(_), _) => format!("{} or more replications", plan.replications),
        (None, 0) => counted(plan.replications, "replication"),
        (None, number) => format!("replication {number}"),
    };
    runs.extend(plan.common_end().map(|end| format!(" until {end}")));
    let failed = report.totals.failed;
    let parts = [
        Some(runs),
        plan.warmup.map(|warmup| {
            let is_common = (0..report.points()).all(|point| report.warmup(point) == warmup);
            format!("warm-up {}{}", if is_common { "" } else { "up to " }, Full(warmup))
        }),
        plan.resolution.map(|resolution| format!("resolution {}", Full(resolution))),
        Some(format!("seed {}", plan.seed)),
        (report.shard != Shard::WHOLE).then(|| format!("shard {}", report.shard)),
        (failed > 0).then(|| format!("{failed} failed")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Takes rows of a point, a metric and numbers, whose columns have these titles, and starts each
/// with what sets its point apart.
pub(crate) fn with_points<'a, R: Iterator<Item = (usize, &'a str, Vec<String>)> + Clone>(
    points: &'a Points,
    titles: &[&str],
    rows: R,
) -> Cells<impl Iterator<Item = Vec<String>> + Clone + use<'a, R>> {
    let varied = points.varied();
    let names = varied.iter().map(|&position| points.parameters[position].name.as_str());
    let header = points.has_labels().then_some("scenario").into_iter().chain(names);
    let header: Vec<String> =
        header.chain(["metric"]).chain(titles.iter().copied()).map(str::to_owned).collect();
    let rows = rows.map(move |(point, metric, numbers)| {
        let values = points.values(point);
        let values = varied.iter().map(|&position| one_line(&values[position].to_string()));
        let lead = points.label(point).map(one_line).into_iter().chain(values);
        lead.chain([one_line(metric)]).chain(numbers).collect::<Vec<String>>()
    });
    Cells { text_columns: header.len() - titles.len(), header, rows }
}

pub(crate) fn align(
    Cells { header, text_columns, rows }: &Cells<impl Iterator<Item = Vec<String>> + Clone>,
    out: &mut dyn Write,
) -> fmt::Result {
    // Numbers line up at the decimal point, and text at its start.
    let left = |column: usize, cell: &str| match cell.find(['.', 'e']) {
        _ if column < *text_columns || header[column] == VERDICT => 0,
        point => point.unwrap_or(cell.len()),
    };
    let mut widths = vec![(0, 0); header.len()];
    for row in rows.clone() {
        for (column, cell) in row.iter().enumerate() {
            let (left, (before, after)) = (left(column, cell), widths[column]);
            widths[column] = (before.max(left), after.max(cell.width() - left));
        }
    }
    let mut line = |cells: &mut dyn Iterator<Item = (usize, &str)>| {
        let mut line = String::new();
        for (((indent, cell), (before, after)), title) in cells.zip(&widths).zip(header) {
            let gap = (before + after).max(title.width()) - indent - cell.width() + 2;
            write!(line, "{:indent$}{cell}{:gap$}", "", "")?;
        }
        writeln!(out, "{}", line.trim_end())
    };
    line(&mut header.iter().map(|title| (0, title.as_str())))?;
    for row in rows.clone() {
        let cells = row.iter().enumerate();
        line(&mut cells.map(|(i, cell)| (widths[i].0 - left(i, cell), cell.as_str())))?;
    }
    Ok(())
}
