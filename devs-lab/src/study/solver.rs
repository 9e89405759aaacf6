//! Solves a study's model at one point, by Markov analysis.

use std::fmt;

use devs_markov::{Analysis, Solution};
use devs_runtime::Model;
use serde::{Deserialize, Serialize};

/// How `solve` analyses a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// One chain for the whole model: [`Analysis::exact`](devs_markov::Analysis::exact).
    #[default]
    Exact,
    /// A chain for each component: [`Analysis::decompose`](devs_markov::Analysis::decompose).
    Decomposition,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "the exact method",
            Self::Decomposition => "decomposition",
        })
    }
}

/// What decides the results, besides the parameters.
#[derive(Clone, Copy, Serialize, Deserialize, PartialEq)]
pub(crate) struct Approach {
    pub method: Method,
    pub assume_exponential: bool,
}

/// The solution at one point.
pub(crate) struct Solved {
    /// For each of the study's metrics. Those that it does not solve are NaN.
    pub values: Vec<f64>,
    pub states: usize,
    pub residual: f64,
    pub is_approximate: bool,
}

type Measure<P, M> = Box<dyn Fn(&P, &Solution<M>) -> Result<f64, devs_markov::Error> + Send + Sync>;
type Configure<P, M> = Box<dyn Fn(&P, Analysis<M>) -> Analysis<M> + Send + Sync>;
type Check<P> = Box<dyn Fn(&P) -> Result<(), String> + Send + Sync>;
type Solve<P, M> =
    fn(&Solver<P, M>, &P, M, usize, Approach, Option<usize>) -> Result<Solved, devs_markov::Error>;

pub(crate) struct Solver<P, M: Model> {
    /// Set where `M` is known to be `Clone`.
    pub solve: Option<Solve<P, M>>,
    pub configure: Configure<P, M>,
    pub checks: Vec<Check<P>>,
    /// Each with its metric's position.
    pub measures: Vec<(usize, Measure<P, M>)>,
}

impl<P, M: Model> Default for Solver<P, M> {
    fn default() -> Self {
        Self {
            solve: None,
            configure: Box::new(|_, analysis| analysis),
            checks: Vec::new(),
            measures: Vec::new(),
        }
    }
}

impl<P, M: Model + Clone + 'static> Solver<P, M> {
    /// Solves the model, and gives a value for each of the study's `metrics`.
    pub(super) fn analyse(
        &self,
        parameters: &P,
        model: M,
        metrics: usize,
        approach: Approach,
        max_states: Option<usize>,
    ) -> Result<Solved, devs_markov::Error> {
        let mut analysis = (self.configure)(parameters, Analysis::new(model));
        if let Some(limit) = max_states {
            analysis = analysis.max_states(limit);
        }
        if approach.assume_exponential {
            analysis = analysis.assume_exponential();
        }
        let solution = match approach.method {
            Method::Exact => analysis.exact()?,
            Method::Decomposition => analysis.decompose()?,
        };
        let mut values = vec![f64::NAN; metrics];
        for (position, measure) in &self.measures {
            values[*position] = measure(parameters, &solution)?;
        }
        let (states, residual) = (solution.states(), solution.residual());
        Ok(Solved { values, states, residual, is_approximate: solution.is_approximate() })
    }
}
