//! Results as a table for people.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::base::numbers::{Full, percent, rounded};
use crate::base::wording::{counted, one_line};
use crate::design::points::Points;
use crate::design::shard::Shard;
use crate::estimate::interval::Estimate;
use crate::output::report::Report;

/// How many significant digits a table shows.
pub(crate) const DIGITS: usize = 7;

/// Its title, whether it is shown, and its cell for an estimate.
type Column<'a> = (&'a str, bool, fn(&Estimate) -> Option<String>);

pub(super) fn write(report: &Report, out: &mut dyn Write) -> fmt::Result {
    let plan = &report.plan;
    heading(&plan.model, &conditions(report), &plan.points, out)?;

    let estimates = report.points_run().flat_map(|point| report.estimates_at(point));
    let any = |has: &dyn Fn(&Estimate) -> bool| estimates.clone().any(has);
    let interval = format!("± ({})", percent(plan.confidence));
    let columns: [Column<'_>; 4] = [
        ("mean", true, |e| Some(rounded(e.mean, DIGITS))),
        (&interval, any(&|e| e.half_width.is_some()), |e| Some(rounded(e.half_width?, 3))),
        ("exact", any(&|e| e.exact.is_some()), |e| Some(rounded(e.exact?, DIGITS))),
        ("replications", any(&|e| e.replications != plan.replications), |e| {
            Some(e.replications.to_string())
        }),
    ];
    let columns = &columns.iter().filter(|(_, is_shown, _)| *is_shown);
    let rows = report.points_run().flat_map(|point| {
        report.metrics().zip(report.estimates_at(point)).map(move |(metric, estimate)| {
            let numbers = columns.clone().map(|(_, _, cell)| cell(estimate).unwrap_or_default());
            (point, metric, numbers.collect())
        })
    });
    let titles: Vec<&str> = columns.clone().map(|&(title, ..)| title).collect();
    grid(&plan.points, &titles, rows, out)
}

/// The lines above a table.
pub(crate) fn heading(
    model: &str,
    conditions: &str,
    points: &Points,
    out: &mut dyn Write,
) -> fmt::Result {
    writeln!(out, "{model}: {conditions}")?;
    let fixed = points.fixed();
    if !fixed.is_empty() {
        writeln!(out, "{}", one_line(&fixed.join(", ")))?;
    }
    writeln!(out)
}

/// Such as `15 replications until 1000, seed 0`.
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
        plan.warmup.map(|warmup| format!("warm-up {}", Full(warmup))),
        Some(format!("seed {}", plan.seed)),
        (report.shard != Shard::WHOLE).then(|| format!("shard {}", report.shard)),
        (failed > 0).then(|| format!("{failed} failed")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Writes rows of a point, a metric and numbers, whose columns have these titles. The rows are gone
/// through twice, so that a long table is never in memory.
pub(crate) fn grid<'a>(
    points: &Points,
    titles: &[&str],
    rows: impl Iterator<Item = (usize, &'a str, Vec<String>)> + Clone,
    out: &mut dyn Write,
) -> fmt::Result {
    let varied = points.varied();
    let names = varied.iter().map(|&position| points.parameters[position].name.as_str());
    let header = points.has_labels().then_some("scenario").into_iter().chain(names);
    let header: Vec<&str> = header.chain(["metric"]).chain(titles.iter().copied()).collect();
    let first_number = header.len() - titles.len();
    let rows = rows.map(|(point, metric, numbers)| {
        let values = points.values(point);
        let values = varied.iter().map(|&position| one_line(&values[position].to_string()));
        let lead = points.label(point).map(one_line).into_iter().chain(values);
        lead.chain([one_line(metric)]).chain(numbers).collect::<Vec<String>>()
    });

    // Numbers line up at the decimal point, and text at its start.
    let left = |column: usize, cell: &str| match cell.find(['.', 'e']) {
        _ if column < first_number => 0,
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
        for (((indent, cell), (before, after)), title) in cells.zip(&widths).zip(&header) {
            let gap = (before + after).max(title.width()) - indent - cell.width() + 2;
            write!(line, "{:indent$}{cell}{:gap$}", "", "")?;
        }
        writeln!(out, "{}", line.trim_end())
    };
    line(&mut header.iter().map(|&title| (0, title)))?;
    for row in rows {
        let cells = row.iter().enumerate();
        line(&mut cells.map(|(i, cell)| (widths[i].0 - left(i, cell), cell.as_str())))?;
    }
    Ok(())
}
