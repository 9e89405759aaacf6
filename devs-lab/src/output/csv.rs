//! Results as CSV, at full precision.

use std::io::{self, Write};

use crate::base::numbers::Full;
use crate::design::points::Points;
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
        let mut writer = csv::Writer::from_writer(out);
        let label = points.has_labels().then(|| "scenario".to_owned());
        let parameters = points.parameters.iter().map(|setting| text(&setting.name));
        let header = label.into_iter().chain(parameters).chain(columns.into_iter().map(text));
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

/// Empty if it is not finite.
pub(crate) fn number(number: f64) -> String {
    if number.is_finite() { Full(number).to_string() } else { String::new() }
}

pub(super) fn estimates(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let columns = ["metric", "mean", "ci_low", "ci_high", "replications"];
    let mut rows = PointRows::new(&report.plan.points, columns, out)?;
    for point in report.points_run() {
        for (metric, estimate) in report.metrics().zip(report.estimates_at(point)) {
            let (low, high) = estimate.interval().unwrap_or((f64::NAN, f64::NAN));
            let [mean, low, high] = [estimate.mean, low, high].map(number);
            rows.write(point, &[text(metric), mean, low, high, estimate.replications.to_string()])?;
        }
    }
    rows.finish()
}
