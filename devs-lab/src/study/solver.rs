//! Solves a study's model at one point, by Markov analysis.

use std::fmt;

use devs_markov::{Analysis, ErrorKind, Solution};
use devs_runtime::{Model, Time};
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

/// What is asked at every point.
#[derive(Clone)]
pub(crate) struct Question {
    pub approach: Approach,
    /// If there are none, the long run is asked for.
    pub times: Vec<Time>,
    pub max_states: Option<usize>,
    pub max_work: Option<f64>,
}

/// The solution at one point.
pub(crate) struct Solved {
    /// For each time or else for the long run, a value for each of the study's metrics. Those that
    /// it does not solve are NaN.
    pub values: Vec<Vec<f64>>,
    /// The positions of the metrics that have no value at a time, as they are made of rates.
    pub long_run_only: Vec<usize>,
    pub states: usize,
    /// The residual, or the largest bound on the error at any time.
    pub residual: f64,
    pub is_approximate: bool,
    /// The estimate of the decomposition's error, and what it warns of.
    pub error: Option<f64>,
    pub warnings: Vec<String>,
}

type Measure<P, M> = Box<dyn Fn(&P, &Solution<M>) -> Result<f64, devs_markov::Error> + Send + Sync>;
type Configure<P, M> = Box<dyn Fn(&P, Analysis<M>) -> Analysis<M> + Send + Sync>;
type Check<P> = Box<dyn Fn(&P) -> Result<(), String> + Send + Sync>;
type Solve<P, M> = fn(&Solver<P, M>, &P, M, usize, &Question) -> Result<Solved, devs_markov::Error>;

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
        question: &Question,
    ) -> Result<Solved, devs_markov::Error> {
        let mut analysis = (self.configure)(parameters, Analysis::new(model));
        if let Some(limit) = question.max_states {
            analysis = analysis.max_states(limit);
        }
        if let Some(limit) = question.max_work {
            analysis = analysis.max_work(limit);
        }
        if question.approach.assume_exponential {
            analysis = analysis.assume_exponential();
        }
        let solutions = match (&question.times[..], question.approach.method) {
            ([], Method::Exact) => vec![analysis.exact()?],
            ([], Method::Decomposition) => vec![analysis.decompose()?],
            (times, _) => {
                analysis.at_times(times)?.into_iter().map(Solution::states_only).collect()
            }
        };
        let (mut values, mut long_run_only) =
            (vec![vec![f64::NAN; metrics]; solutions.len()], Vec::new());
        for (position, measure) in &self.measures {
            for (values, solution) in values.iter_mut().zip(&solutions) {
                match measure(parameters, solution) {
                    Err(error) if error.kind() == ErrorKind::StatesOnly => {
                        long_run_only.push(*position);
                        break;
                    }
                    value => values[*position] = value?,
                }
            }
        }
        Ok(Solved {
            values,
            long_run_only,
            states: solutions[0].states(),
            residual: solutions.iter().map(Solution::residual).fold(0.0, f64::max),
            is_approximate: solutions[0].is_approximate(),
            error: solutions[0].error(),
            warnings: solutions[0].warnings(),
        })
    }
}
