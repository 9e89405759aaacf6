//! A chain with its long-run distribution.

use std::fmt;

use devs_runtime::{NEVER, Time};

use super::Chain;
use crate::solver::classes::TRANSIENT;
use crate::solver::long_run::Distribution;

/// The long run of a [`Chain`], state by state. Methods that take a state panic if there is none
/// of that number.
pub struct SteadyState {
    pub(crate) chain: Chain,
    pub(crate) distribution: Distribution,
}

impl SteadyState {
    /// The states and their rates.
    #[must_use]
    pub fn chain(&self) -> &Chain {
        &self.chain
    }

    /// The share of time in each state. With several closed classes, each counts by the chance
    /// that the model ends in it.
    #[must_use]
    pub fn probabilities(&self) -> &[f64] {
        &self.distribution.probabilities
    }

    /// The mean time from entering a state to leaving it. It is [`NEVER`] for an absorbing state.
    #[must_use]
    pub fn sojourn_time(&self, state: usize) -> Time {
        1.0 / self.chain.reduction.matrix.exits[state]
    }

    /// The mean time from one entry into a state to the next. It is [`NEVER`] for a transient or
    /// an absorbing state.
    #[must_use]
    pub fn recurrence_time(&self, state: usize) -> Time {
        let (probability, class) = (self.probabilities()[state], self.distribution.classes[state]);
        if probability == 0.0 {
            return NEVER;
        }
        self.sojourn_time(state) * self.distribution.class_weights[class as usize] / probability
    }

    /// Whether the chain leaves this state for ever, sooner or later.
    #[must_use]
    pub fn is_transient(&self, state: usize) -> bool {
        self.distribution.classes[state] == TRANSIENT
    }

    /// The number of sets of states that are never left. If there are several, one simulation
    /// sees only one of them.
    #[must_use]
    pub fn closed_classes(&self) -> usize {
        self.distribution.class_weights.len()
    }

    /// How far the probabilities are from balance: the sum over all states of the difference
    /// between inflow and outflow, divided by the total flow. It is at most 10⁻⁹.
    #[must_use]
    pub fn residual(&self) -> f64 {
        self.distribution.residual
    }
}

impl fmt::Debug for SteadyState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SteadyState")
            .field("states", &self.chain.len())
            .field("residual", &self.residual())
            .finish_non_exhaustive()
    }
}
