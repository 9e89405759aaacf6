//! `solve`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use devs_runtime::Time;

use super::console::{note, print, warn};
use super::lab::Lab;
use super::options::{FormatOption, PointOptions, count, method, read_points};
use crate::base::error::Error;
use crate::base::panics;
use crate::base::wording::counted;
use crate::output::plot::add_exact_lines;
use crate::page::report::ModelDescription;
use crate::solve::folder::SolutionFolder;
use crate::solve::solutions::Solutions;
use crate::study::solver::{Approach, Method, Question};

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    points: PointOptions,
    /// One chain for the whole model, or one for each component [default: as `list` shows]
    #[arg(long, value_parser = method(), ignore_case = true)]
    method: Option<Method>,
    /// Give the metrics of the state at these times, and not in the long run
    #[arg(long, value_name = "T,T,..", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = moment)]
    at: Vec<Time>,
    /// Treat each delay that is not exponential as an exponential one of the same mean
    #[arg(long)]
    assume_exponential: bool,
    /// Refuse a chain of more states [default: 2000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_states: Option<u64>,
    /// Refuse a time that needs more multiplications [default: 1e11]
    #[arg(long, value_name = "N", value_parser = count, requires = "at")]
    max_work: Option<u64>,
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
        if !self.at.is_empty() && self.method == Some(Method::Decomposition) {
            let cause = "--at needs the exact method, as the decomposition gives only the long run";
            return Err(Error::wrong_call(cause));
        }
        let points = read_points(study, &self.points.request())?;
        for point in 0..points.len() {
            study
                .check_solve(&points.values(point))
                .map_err(|cause| points.refusal(point, &cause))?;
        }
        let usual = if self.at.is_empty() { outline.method } else { Method::Exact };
        let method = self.method.unwrap_or(usual);
        let question = Question {
            approach: Approach { method, assume_exponential: self.assume_exponential },
            times: self.at,
            max_states: self.max_states.map(|limit| limit.try_into().unwrap_or(usize::MAX)),
            max_work: self.max_work.map(|limit| limit as f64),
        };
        let open = |path| SolutionFolder::open(path, &outline.name, &question, &points);
        let folder = self.out.as_deref().map(open).transpose()?;

        panics::silence();
        let start = Instant::now();
        let mut solutions = Solutions::new(study, &points, &question);
        if !solutions.long_run_only.is_empty() {
            let names = solutions.long_run_only.join(", ");
            let cause =
                format!("metrics that are made of rates hold only in the long run: {names}");
            if solutions.metrics.is_empty() {
                return Err(Error::wrong_call(format!("--at leaves nothing to give, as {cause}")));
            }
            note(format_args!("left out, as {cause}"));
        }
        if solutions.solved().next().is_some() {
            print(|out| solutions.write(self.output.format, out))?;
            note(summary(&solutions, start));
            solutions.warnings().iter().for_each(|warning| warn(warning));
            if let Some(folder) = folder {
                if question.times.is_empty() {
                    add_exact_lines(&mut solutions.theory, study, &points);
                }
                folder.save(&solutions, &ModelDescription::new(study, &points))?;
            }
        }
        solutions.into_result()
    }
}

fn moment(text: &str) -> Result<Time, &'static str> {
    // Adding 0 turns -0 into 0.
    let time = text.trim().parse::<Time>().ok().map(|time| time + 0.0);
    time.filter(|time| (0.0..Time::INFINITY).contains(time))
        .ok_or("expected a finite time of 0 or more; leave out --at for the long run")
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
    let residual = solutions.largest_residual();
    let accuracy = match solutions.question.approach.method {
        _ if !solutions.question.times.is_empty() => format!("error at most {residual:.1e}"),
        Method::Exact => format!("largest residual {residual:.1e}"),
        Method::Decomposition => format!("largest residual {residual:.1e}, which bounds no error"),
    };
    let caveat = if solutions.is_approximate() { "; the results can be approximate" } else { "" };
    let seconds = start.elapsed().as_secs_f64();
    format!("{points}, {states} in {seconds:.3} s; {accuracy}{caveat}")
}
