//! Results as CSV, at full precision.

use std::collections::HashSet;
use std::io::{self, Write};
use std::ops::Range;

use crate::base::numbers::Full;
use crate::design::points::Points;
use crate::estimate::interval::Estimate;
use crate::input::value::Value;
use crate::output::report::Report;

/// Rows that each begin with a point's parameters.
pub(crate) struct PointRows<'a> {
    points: &'a Points,
    writer: csv::Writer<&'a mut dyn Write>,
    /// The last point and its cells, as most points have many rows.
    lead: (usize, Vec<String>),
}

impl<'a> PointRows<'a> {
    /// Writes the header: the parameters, and then `columns`.
    pub(crate) fn new<'c>(
        points: &'a Points,
        columns: impl IntoIterator<Item = &'c str>,
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        Self::with_metrics(points, columns, [], out)
    }

    /// As [`new`](Self::new), with a column for each metric at the end. A parameter or a metric
    /// whose name another column has gets `parameter_` or `metric_` in front.
    pub(crate) fn with_metrics<'c>(
        points: &'a Points,
        columns: impl IntoIterator<Item = &'c str>,
        metrics: impl IntoIterator<Item = &'c str>,
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let label = points.has_labels().then(|| "scenario".to_owned());
        let columns: Vec<String> = columns.into_iter().map(text).collect();
        let mut names: Vec<_> =
            points.parameters.iter().map(|p| ("parameter_", text(&p.name))).collect();
        names.extend(metrics.into_iter().map(|name| ("metric_", text(name))));
        let mut taken: HashSet<String> = label.iter().chain(&columns).cloned().collect();
        // Names that are free are all taken first, so that none gives way to a renamed one.
        let is_free: Vec<bool> = names.iter().map(|(_, name)| taken.insert(name.clone())).collect();
        let names = names.into_iter().zip(is_free).map(|((prefix, mut name), mut is_free)| {
            while !is_free {
                name.insert_str(0, prefix);
                is_free = taken.insert(name.clone());
            }
            name
        });
        let names: Vec<String> = names.collect();
        let (parameters, metrics) = names.split_at(points.parameters.len());

        let mut writer = csv::Writer::from_writer(out);
        let header = label.iter().chain(parameters).chain(&columns).chain(metrics);
        writer.write_record(header).map_err(io_error)?;
        Ok(Self { points, writer, lead: (usize::MAX, Vec::new()) })
    }

    pub(crate) fn write(&mut self, point: usize, cells: &[String]) -> io::Result<()> {
        if self.lead.0 != point {
            let values = self.points.values(point).into_iter().map(|value| match value {
                Value::None => String::new(),
                Value::Text(_) | Value::File(_) => text(&value.to_string()),
                _ => value.to_string(),
            });
            self.lead =
                (point, self.points.label(point).map(text).into_iter().chain(values).collect());
        }
        self.writer.write_record(self.lead.1.iter().chain(cells)).map_err(io_error)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Keeps the error's kind, by which a closed pipe is told from a full disk.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
pub(crate) fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula || text.starts_with(['\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}

/// A number's cell, which is empty if the number is not finite.
pub(crate) fn number(number: f64) -> String {
    if number.is_finite() { Full(number).to_string() } else { String::new() }
}

/// The mean and the ends of its interval.
fn with_interval(estimate: Option<&Estimate>) -> [String; 3] {
    let (low, high) = estimate.and_then(Estimate::interval).unwrap_or((f64::NAN, f64::NAN));
    [estimate.map_or(f64::NAN, Estimate::mean), low, high].map(number)
}

pub(super) fn estimates(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut columns = vec!["metric", "mean", "ci_low", "ci_high", "replications"];
    if report.plan.baseline.is_some() {
        columns.extend(["difference", "difference_low", "difference_high"]);
    }
    let width = columns.len();
    let mut rows = PointRows::new(&report.plan.points, columns, out)?;
    for point in report.points_run() {
        for (metric, (name, estimate)) in
            report.metrics().zip(report.estimates_at(point)).enumerate()
        {
            let mut cells = vec![text(name)];
            cells.extend(with_interval(Some(estimate)));
            cells.push(estimate.replications.to_string());
            cells.extend(with_interval(report.difference_at(point, metric).as_ref()));
            rows.write(point, &cells[..width])?;
        }
    }
    rows.finish()
}

/// A row for each window of each curve.
pub(crate) fn curves(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<&str> = report.plan.curves.iter().map(|curve| &*curve.name).collect();
    ranges(report, ["curve", "mean"], &names, |point, curve| report.windows_at(point, curve), out)
}

/// A row for each bin of each histogram.
pub(crate) fn histograms(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<&str> = report.plan.histograms.iter().map(|own| &*own.name).collect();
    ranges(report, ["histogram", "share"], &names, |point, own| report.bins_at(point, own), out)
}

/// `of` gives the ranges at a point of the thing at a position in `names`.
fn ranges<I: Iterator<Item = (Range<f64>, Estimate)>>(
    report: &Report,
    [kind, value]: [&str; 2],
    names: &[&str],
    of: impl Fn(usize, usize) -> I,
    out: &mut dyn Write,
) -> io::Result<()> {
    let columns = [kind, "from", "to", value, "ci_low", "ci_high", "replications"];
    let mut rows = PointRows::new(&report.plan.points, columns, out)?;
    for point in report.points_run() {
        for (position, name) in names.iter().enumerate() {
            for (range, estimate) in of(point, position) {
                let mut cells = vec![text(name), number(range.start), number(range.end)];
                cells.extend(with_interval(Some(&estimate)));
                cells.push(estimate.replications.to_string());
                rows.write(point, &cells)?;
            }
        }
    }
    rows.finish()
}
