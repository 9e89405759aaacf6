//! The time until a condition first holds.

use std::fmt;

use devs_runtime::{NEVER, Time};

use crate::chain::Chain;
use crate::error::Error;
use crate::solver::matrix::Matrix;
use crate::solver::{at_times, passage};

/// The time from the start until a condition first holds, from
/// [`Analysis::time_until`](crate::Analysis::time_until).
pub struct Passage {
    matrix: Matrix,
    initial: Vec<(u32, f64)>,
    /// The one state for all those in which the condition holds, if any can be reached.
    target: Option<usize>,
    probability: f64,
    mean: Time,
    max_work: f64,
    is_approximate: bool,
}

impl Passage {
    pub(crate) fn new(chain: Chain, max_work: f64, is_approximate: bool) -> Result<Self, Error> {
        let target = chain.reduction.nodes.iter().position(|&node| chain.graph.is_target(node));
        drop(chain.graph);
        let (matrix, initial) = (chain.reduction.matrix, chain.reduction.initial);
        let solved = target.map(|target| passage::chance_and_mean(&matrix, &initial, target));
        let (probability, mean) = solved.transpose()?.unwrap_or((0.0, NEVER));
        Ok(Self { matrix, initial, target, probability, mean, max_work, is_approximate })
    }

    /// The mean time. It is 0 if the condition holds at the start, and [`NEVER`] if there is any
    /// chance that it never holds.
    #[must_use]
    pub fn mean(&self) -> Time {
        self.mean
    }

    /// The chance that the condition ever holds.
    #[must_use]
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The chance that the condition has held by this time, within the error of
    /// [`Analysis::at`](crate::Analysis::at).
    ///
    /// # Errors
    /// If the time is negative or not finite, or needs too much work.
    pub fn probability_within(&self, time: Time) -> Result<f64, Error> {
        Ok(self.probabilities_within(&[time])?[0])
    }

    /// The same for several times, in one pass.
    ///
    /// # Errors
    /// As for [`probability_within`](Self::probability_within).
    pub fn probabilities_within(&self, times: &[Time]) -> Result<Vec<f64>, Error> {
        at_times::check_times(times)?;
        let Some(target) = self.target else { return Ok(vec![0.0; times.len()]) };
        let answers = at_times::solve(&self.matrix, &self.initial, times, self.max_work)?;
        Ok(answers
            .iter()
            .map(|answer| answer.probabilities[target].min(self.probability))
            .collect())
    }

    /// The number of states: those before the condition holds, and one for all in which it does.
    #[must_use]
    pub fn states(&self) -> usize {
        self.matrix.len()
    }

    /// Whether some delay was assumed to be exponential.
    #[must_use]
    pub fn is_approximate(&self) -> bool {
        self.is_approximate
    }
}

impl fmt::Debug for Passage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Passage")
            .field("mean", &self.mean)
            .field("probability", &self.probability)
            .field("states", &self.states())
            .finish_non_exhaustive()
    }
}
