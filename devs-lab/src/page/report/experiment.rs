//! The page of an experiment's report.

use super::figures::Figures;
use super::model::ModelDescription;
use super::page::ReportPage;
use super::repeat::command_for;
use super::table::Table;
use crate::base::numbers::Full;
use crate::design::shard::Shard;
use crate::output::report::Report;
use crate::output::{remarks, table};
use crate::page::command::ShellCommand;

pub(crate) fn of_experiment(
    report: &Report,
    description: &ModelDescription,
    figures: Figures,
) -> String {
    let plan = &report.plan;
    let mut warnings = report.warnings();
    if report.shard != Shard::WHOLE {
        let shard = report.shard;
        warnings.push(format!("this is shard {shard} alone: `merge` gives the whole, with plots"));
    }
    let failures = report.failures().iter().map(|failure| {
        format!("{}: {}", plan.describe(failure.point(), failure.replication()), failure.cause())
    });
    ReportPage {
        model: &plan.model,
        description,
        conditions: table::conditions(report),
        points: &plan.points,
        metrics: plan.metrics.iter().collect(),
        command: command(report, description),
        warnings,
        failed: report.totals.failed,
        failures: failures.collect(),
        table: Table::new(table::cells(report)),
        remarks: remarks::below_table(report),
        figures,
    }
    .html()
}

fn command(report: &Report, description: &ModelDescription) -> ShellCommand {
    let plan = &report.plan;
    let mut command = command_for(description, "run", &plan.model, &plan.points);
    // Runs that end at different times have the study's own ends.
    if plan.common_end().is_some() {
        command.time("until", plan.until(0));
    }
    match plan.warmup {
        _ if plan.pilots.is_some() => command.option("warmup", "auto"),
        Some(warmup) => command.time("warmup", warmup),
        None if plan.declines_warmup => command.option("warmup", 0),
        None => {}
    }
    if let Some(resolution) = plan.resolution {
        command.time("resolution", resolution);
    }
    match plan.first_replication {
        0 => command.option("replications", plan.replications),
        number => command.option("only-replication", number),
    }
    if let Some(precision) = &plan.precision {
        for (metric, target) in plan.metrics.iter().zip(&precision.targets) {
            if let Some(share) = *target {
                command.option("precision", format_args!("{}={}", metric.name, Full(share)));
            }
        }
        command.option("max-replications", precision.max_replications);
    }
    if let Some(baseline) = &plan.baseline {
        command.option("baseline", &baseline.name);
    }
    command.option("confidence", Full(plan.confidence));
    command.option("seed", plan.seed);
    if report.shard != Shard::WHOLE {
        command.option("shard", report.shard);
    }
    command
}
