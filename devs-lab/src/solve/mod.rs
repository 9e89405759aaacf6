//! Steady states by Markov analysis, at each point of an experiment.

pub(crate) mod folder;
mod forms;

use crate::base::error::Error;
use crate::base::panics;
use crate::base::wording::{counted, one_line};
use crate::design::exact::Theory;
use crate::design::points::Points;
use crate::estimate::interval::Estimate;
use crate::study::any_study::AnyStudy;
use crate::study::outline::Metric;
use crate::study::solver::{Approach, Solved};

/// The solutions at all points.
pub(crate) struct Solutions<'a> {
    pub model: &'a str,
    /// The metrics that are solved, each with its position in the study.
    pub metrics: Vec<(usize, &'a Metric)>,
    pub approach: Approach,
    pub points: &'a Points,
    pub theory: Theory,
    outcomes: Vec<Result<Solved, String>>,
}

impl<'a> Solutions<'a> {
    /// Solves one point at a time, as each may take much of the memory.
    pub fn new(
        study: &'a dyn AnyStudy,
        points: &'a Points,
        approach: Approach,
        max_states: Option<usize>,
    ) -> Self {
        let outline = study.outline();
        let solve =
            |point| panics::caught(|| study.solve(&points.values(point), approach, max_states));
        Self {
            model: &outline.name,
            metrics: outline
                .solved
                .iter()
                .map(|&position| (position, &outline.metrics[position]))
                .collect(),
            approach,
            points,
            theory: Theory::at_points(study, points),
            outcomes: (0..points.len()).map(solve).collect(),
        }
    }

    pub fn solved(&self) -> impl Iterator<Item = (usize, &Solved)> + Clone {
        self.outcomes
            .iter()
            .enumerate()
            .filter_map(|(point, outcome)| Some((point, outcome.as_ref().ok()?)))
    }

    fn failures(&self) -> impl Iterator<Item = (usize, &str)> {
        self.outcomes
            .iter()
            .enumerate()
            .filter_map(|(point, outcome)| Some((point, outcome.as_ref().err()?.as_str())))
    }

    pub fn is_approximate(&self) -> bool {
        self.solved().any(|(_, solved)| solved.is_approximate)
    }

    /// A value as plots take it.
    pub fn estimate(&self, point: usize, metric: usize) -> Estimate {
        let mean = self.outcomes[point].as_ref().map_or(f64::NAN, |solved| solved.values[metric]);
        Estimate {
            mean,
            half_width: None,
            replications: 0,
            exact: self.theory.exact(point, metric),
        }
    }

    /// Such as `steady state by decomposition, which can be approximate`.
    pub fn conditions(&self) -> String {
        let Approach { method, assume_exponential } = self.approach;
        let delays = if assume_exponential { " with all delays exponential" } else { "" };
        let caveat = if self.is_approximate() { ", which can be approximate" } else { "" };
        format!("steady state by {method}{delays}{caveat}")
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
