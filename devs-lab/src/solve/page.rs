//! Solutions as the page of a report.

use super::solutions::Solutions;
use crate::base::numbers::Full;
use crate::page::command::ShellCommand;
use crate::page::report::{Figures, ModelDescription, ReportPage, Table, command_for};
use crate::study::solver::Method;

pub(super) fn of_solutions(
    solutions: &Solutions<'_>,
    description: &ModelDescription,
    figures: Figures,
) -> String {
    let points = solutions.points;
    let mut warnings = Vec::from_iter(points.notes());
    warnings.extend(solutions.warnings());
    if !solutions.long_run_only.is_empty() {
        let names = solutions.long_run_only.join(", ");
        warnings.push(format!("left out, as they hold only in the long run: {names}"));
    }
    let failures: Vec<String> = (solutions.failures())
        .map(|(point, cause)| format!("at {}: {cause}", points.describe(point)))
        .collect();
    ReportPage {
        model: solutions.model,
        description,
        conditions: solutions.conditions(),
        points,
        metrics: solutions.metrics.iter().map(|&(_, metric)| metric).collect(),
        command: command(solutions, description),
        warnings,
        failed: failures.len() as u64,
        failures,
        table: Table::new(solutions.cells()),
        remarks: Vec::new(),
        figures,
    }
    .html()
}

fn command(solutions: &Solutions<'_>, description: &ModelDescription) -> ShellCommand {
    let question = solutions.question;
    let mut command = command_for(description, "solve", solutions.model, solutions.points);
    let method = match question.approach.method {
        Method::Exact => "exact",
        Method::Decomposition => "decomposition",
    };
    command.option("method", method);
    if question.approach.assume_exponential {
        command.flag("assume-exponential");
    }
    if !question.times.is_empty() {
        let times: Vec<String> = question.times.iter().map(|&t| Full(t).to_string()).collect();
        command.option("at", times.join(","));
    }
    if let Some(states) = question.max_states {
        command.option("max-states", states);
    }
    if let Some(work) = question.max_work {
        command.option("max-work", work);
    }
    command
}
