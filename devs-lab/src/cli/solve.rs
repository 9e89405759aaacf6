//! `solve`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::console::{note, print};
use super::lab::Lab;
use super::options::{FormatOption, PointOptions, count, method, read_points};
use crate::base::error::Error;
use crate::base::panics;
use crate::base::wording::counted;
use crate::output::plot::add_exact_lines;
use crate::solve::Solutions;
use crate::solve::folder::SolutionFolder;
use crate::study::solver::{Approach, Method};

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    points: PointOptions,
    /// One chain for the whole model, or one for each component [default: as `list` shows]
    #[arg(long, value_parser = method(), ignore_case = true)]
    method: Option<Method>,
    /// Treat each delay that is not exponential as an exponential one of the same mean
    #[arg(long)]
    assume_exponential: bool,
    /// Refuse a chain of more states [default: 2000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_states: Option<u64>,
    #[command(flatten)]
    output: FormatOption,
    /// Save reports and plots in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let study = &**lab.study(self.points.model.name.as_deref())?;
        let outline = study.outline();
        if outline.solved.is_empty() {
            return Err(unsolvable(&outline.name, lab));
        }
        if self.max_states == Some(0) {
            return Err(Error::wrong_call("--max-states must be 1 or more"));
        }
        let points = read_points(study, &self.points.request())?;
        for point in 0..points.len() {
            study
                .check_solve(&points.values(point))
                .map_err(|cause| points.refusal(point, &cause))?;
        }
        let approach = Approach {
            method: self.method.unwrap_or(outline.method),
            assume_exponential: self.assume_exponential,
        };
        let open = |path| SolutionFolder::open(path, &outline.name, approach, &points);
        let folder = self.out.as_deref().map(open).transpose()?;

        panics::silence();
        let start = Instant::now();
        let max_states = self.max_states.map(|limit| limit.try_into().unwrap_or(usize::MAX));
        let mut solutions = Solutions::new(study, &points, approach, max_states);
        if solutions.solved().next().is_some() {
            print(|out| solutions.write(self.output.format, out))?;
            note(summary(&solutions, start));
            if let Some(folder) = folder {
                add_exact_lines(&mut solutions.theory, study, &points);
                folder.save(&solutions)?;
            }
        }
        solutions.into_result()
    }
}

fn unsolvable(name: &str, lab: &Lab) -> Error {
    let outlines = lab.studies.iter().map(|study| study.outline());
    let others: Vec<&str> = outlines
        .filter(|outline| !outline.solved.is_empty())
        .map(|outline| &*outline.name)
        .collect();
    Error::wrong_call(match others[..] {
        [] => format!("`{name}` cannot be solved: give its metrics `Study::solved`"),
        _ => format!("`{name}` can only be simulated; these can be solved: {}", others.join(", ")),
    })
}

fn summary(solutions: &Solutions<'_>, start: Instant) -> String {
    let solved = || solutions.solved().map(|(_, solved)| solved);
    let points = counted(solved().count() as u64, "point");
    let states = counted(solved().map(|solved| solved.states as u64).sum(), "state");
    let residual = solved().map(|solved| solved.residual).fold(0.0, f64::max);
    let caveat = if solutions.is_approximate() { "; the results can be approximate" } else { "" };
    let seconds = start.elapsed().as_secs_f64();
    format!("{points}, {states} in {seconds:.3} s; largest residual {residual:.1e}{caveat}")
}
