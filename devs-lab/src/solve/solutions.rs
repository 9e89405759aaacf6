//! The solutions at all the points of an experiment.

use crate::base::error::Error;
use crate::base::panics;
use crate::base::wording::{counted, one_line};
use crate::design::exact::Theory;
use crate::design::points::Points;
use crate::estimate::interval::Estimate;
use crate::study::any_study::AnyStudy;
use crate::study::outline::Metric;
use crate::study::solver::{Approach, Question, Solved};

/// A residual above this is an error of the decomposition, and no rounding.
const SHOWN_ERROR: f64 = 1e-4;

/// The solutions at all points.
pub(crate) struct Solutions<'a> {
    pub model: &'a str,
    /// The metrics that are solved, each with its position in the study.
    pub metrics: Vec<(usize, &'a Metric)>,
    /// The names of those that have no value at the times asked for.
    pub long_run_only: Vec<&'a str>,
    pub question: &'a Question,
    pub points: &'a Points,
    pub theory: Theory,
    outcomes: Vec<Result<Solved, String>>,
}

impl<'a> Solutions<'a> {
    /// Solves one point at a time, as each may take much of the memory.
    pub fn new(study: &'a dyn AnyStudy, points: &'a Points, question: &'a Question) -> Self {
        let outline = study.outline();
        let solve = |point| panics::caught(|| study.solve(&points.values(point), question));
        let outcomes: Vec<Result<Solved, String>> = (0..points.len()).map(solve).collect();
        let has_value = |&(position, _): &(usize, _)| {
            !outcomes.iter().flatten().any(|solved| solved.long_run_only.contains(&position))
        };
        let all = outline.solved.iter().map(|&position| (position, &outline.metrics[position]));
        let (metrics, left_out): (Vec<_>, Vec<_>) = all.partition(has_value);
        Self {
            model: &outline.name,
            metrics,
            long_run_only: left_out.into_iter().map(|(_, metric)| &*metric.name).collect(),
            question,
            points,
            // A study's exact values are those of the long run.
            theory: match question.times[..] {
                [] => Theory::at_points(study, points),
                _ => Theory::default(),
            },
            outcomes,
        }
    }

    pub fn solved(&self) -> impl Iterator<Item = (usize, &Solved)> + Clone {
        self.outcomes
            .iter()
            .enumerate()
            .filter_map(|(point, outcome)| Some((point, outcome.as_ref().ok()?)))
    }

    pub fn failures(&self) -> impl Iterator<Item = (usize, &str)> {
        self.outcomes
            .iter()
            .enumerate()
            .filter_map(|(point, outcome)| Some((point, outcome.as_ref().err()?.as_str())))
    }

    pub fn is_approximate(&self) -> bool {
        self.solved().any(|(_, solved)| solved.is_approximate)
    }

    pub fn largest_residual(&self) -> f64 {
        self.solved().map(|(_, solved)| solved.residual).fold(0.0, f64::max)
    }

    /// The warnings of the point that is furthest off, or whose error is unknown.
    pub fn warnings(&self) -> Vec<String> {
        let rank = |solved: &Solved| (solved.residual > SHOWN_ERROR, solved.error.unwrap_or(1.0));
        let worst = self.solved().reduce(|a, b| if rank(b.1) > rank(a.1) { b } else { a });
        let Some((point, solved)) = worst else { return Vec::new() };
        let place = match self.points.len() {
            1 => String::new(),
            _ => format!("at {}, ", self.points.describe(point)),
        };
        solved.warnings.iter().map(|warning| format!("{place}{warning}")).collect()
    }

    /// A value as plots take it. `time` is a position among the times, and 0 for the long run.
    pub fn estimate(&self, point: usize, time: usize, metric: usize) -> Estimate {
        let mean =
            self.outcomes[point].as_ref().map_or(f64::NAN, |solved| solved.values[time][metric]);
        Estimate {
            mean,
            half_width: None,
            replications: 0,
            exact: self.theory.exact(point, metric),
        }
    }

    /// Such as `steady state by decomposition, which can be approximate`.
    pub fn conditions(&self) -> String {
        let Approach { method, assume_exponential } = self.question.approach;
        let delays = if assume_exponential { " with all delays exponential" } else { "" };
        let caveat = match self.largest_residual() {
            error @ SHOWN_ERROR.. => format!(", which is off by up to {error:.2} in a probability"),
            _ if self.is_approximate() => ", which can be approximate".to_owned(),
            _ => String::new(),
        };
        let what = if self.question.times.is_empty() { "steady state" } else { "state over time" };
        format!("{what} by {method}{delays}{caveat}")
    }

    pub fn into_result(self) -> Result<(), Error> {
        const SHOWN: usize = 20;
        let failed = self.failures().count();
        match &self.outcomes[..] {
            _ if failed == 0 => return Ok(()),
            [Err(cause)] => return Err(Error::failed(cause)),
            _ => {}
        }
        let mut lines = vec![format!(
            "{failed} of {} could not be solved:",
            counted(self.points.len() as u64, "point")
        )];
        let line =
            |(point, cause)| format!("  at {}: {}", self.points.describe(point), one_line(cause));
        lines.extend(self.failures().take(SHOWN).map(line));
        lines.extend((failed > SHOWN).then(|| format!("  and {} more", failed - SHOWN)));
        Err(Error::failed(lines.join("\n")))
    }
}
