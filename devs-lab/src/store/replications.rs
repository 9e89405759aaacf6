//! `replications.csv`: the journal, for people and spreadsheets.

use std::io::{self, Write};

use crate::estimate::batch::Outcome;
use crate::output::csv::{PointRows, number};
use crate::output::report::Report;
use crate::store::journal::JournalReader;

/// A row for each replication, with a column for each metric.
pub(super) fn write(
    report: &Report,
    journal: &mut JournalReader<'_>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let plan = &report.plan;
    let columns = ["seed", "replication", "status"];
    let mut rows = PointRows::with_metrics(&plan.points, columns, report.metrics(), out)?;
    let mut values = vec![0.0; plan.metrics.len()];
    for (point, totals) in report.totals.points.iter().enumerate() {
        for task in report.shard.tasks(plan, point, 0..totals.planned) {
            let status = match journal.read(task, &mut values).map_err(io::Error::other)? {
                Outcome::Done => "ok",
                Outcome::Failed(_) => "failed",
                Outcome::Missing => "missing",
            };
            let mut cells =
                vec![plan.seed.to_string(), task.replication.to_string(), status.into()];
            cells.extend(values.iter().map(|&v| number(if status == "ok" { v } else { f64::NAN })));
            rows.write(point, &cells)?;
        }
    }
    rows.finish()
}
