//! The command that gives the same points again.
//!
//! It is made from the checked points, and not from what the user typed. So it is the same for a
//! merged or a grown folder as for a fresh one, and it outlasts a change of the study's defaults.

use super::model::ModelDescription;
use crate::base::numbers::{Full, rounded};
use crate::design::points::Points;
use crate::design::sweep;
use crate::input::value::Value;
use crate::page::command::ShellCommand;

/// The command with its `--set`, `--sweep` and `--scenarios`.
pub(crate) fn command_for(
    description: &ModelDescription,
    subcommand: &str,
    model: &str,
    points: &Points,
) -> ShellCommand {
    let mut command = ShellCommand::new(&description.program, subcommand, model);
    for setting in points.fixed() {
        command.option("set", setting);
    }
    let mut swept = points.sweeps.iter().flat_map(|sweep| &sweep.values);
    if swept.any(|value| value.to_string().contains(',')) {
        // `--sweep` would split such a value, so every point becomes a scenario.
        command.file("scenarios", scenarios(points, &points.varied(), 1));
        return command;
    }
    for sweep in &points.sweeps {
        command.option("sweep", format_args!("{}={}", sweep.name, sweep_text(&sweep.values)));
    }
    if let Some(given) = &points.scenarios {
        let columns = &points.varied()[..given.names.len()];
        command.file("scenarios", scenarios(points, columns, points.len() / given.rows.len()));
    }
    command
}

/// The values as `--sweep` takes them: as a range if one gives them exactly, and else as a list.
pub(super) fn sweep_text(values: &[Value]) -> String {
    let range = || {
        let numbers: Vec<f64> = values.iter().map(Value::as_number).collect::<Option<_>>()?;
        let &[from, second, _, .., to] = numbers.as_slice() else { return None };
        let step = rounded(second - from, 9).parse().ok()?;
        // A large whole number may differ from the `f64` that stands for it.
        let is_exact = numbers.iter().all(|number| number.abs() < 1e15);
        (is_exact && sweep::numbers_in_range(from, to, step).ok()? == numbers)
            .then(|| format!("{}:{}:{}", Full(from), Full(to), Full(step)))
    };
    range().unwrap_or_else(|| values.iter().map(Value::to_string).collect::<Vec<_>>().join(","))
}

/// A CSV file with the parameters at these positions, for every `stride`th point.
fn scenarios(points: &Points, positions: &[usize], stride: usize) -> String {
    let quoted = |cell: String| format!("\"{}\"", cell.replace('"', "\"\""));
    let line = |label: Option<&str>, cells: &mut dyn Iterator<Item = String>| {
        let cells = label.map(str::to_owned).into_iter().chain(cells);
        cells.map(quoted).collect::<Vec<_>>().join(",") + "\n"
    };
    let mut names = positions.iter().map(|&position| points.parameters[position].name.clone());
    let mut file = line(points.has_labels().then_some("scenario"), &mut names);
    for point in (0..points.len()).step_by(stride) {
        let values = points.values(point);
        file += &line(points.label(point), &mut positions.iter().map(|&i| values[i].to_string()));
    }
    file
}
