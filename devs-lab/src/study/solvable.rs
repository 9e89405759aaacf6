//! What a study adds so that it can be solved.

use devs_markov::{Analysis, ErrorKind, Solution};
use devs_runtime::Model;

use crate::input::parameter::Parameters;
use crate::input::value::Value;
use crate::study::declaration::Study;
use crate::study::solver::{Method, Question, Solved, Solver};

/// The command `solve`, for models that [`devs_markov`] can analyse.
impl<P: Parameters, M: Model + Clone + 'static> Study<P, M> {
    /// Says how to read a metric from the steady state, and so gives the study `solve`. If it
    /// reads no rates, `solve --at` gives it at times too.
    ///
    /// ```
    /// use devs_lab::{Parameters, Study};
    /// # #[devs_runtime::atomic] #[derive(Clone)] struct Pump { broken: bool, downtime: f64 }
    /// # impl devs_runtime::Atomic for Pump {}
    /// # #[derive(Parameters)] struct Rates {}
    /// # let build = |_: &Rates| Pump { broken: false, downtime: 0.0 };
    ///
    /// let study = Study::new("pump", 1e6, build)
    ///     .metric("down", "Share of the time broken.", |run| run.model().downtime / run.duration())
    ///     .solved("down", |_, solution| solution.probability(|pump| pump.broken));
    /// ```
    ///
    /// # Panics
    /// If the metric has not been added.
    #[track_caller]
    pub fn solved(
        mut self,
        metric: &str,
        measure: impl Fn(&P, &Solution<M>) -> Result<f64, devs_markov::Error> + Send + Sync + 'static,
    ) -> Self {
        let position = self.metric_position(metric);
        if let Err(at) = self.outline.solved.binary_search(&position) {
            self.outline.solved.insert(at, position);
        }
        self.solver.measures.push((position, Box::new(measure)));
        self.solver.solve = Some(Solver::analyse);
        self
    }

    /// Sets options of each [`Analysis`], such as the classes of its couplings.
    pub fn analysis(
        mut self,
        configure: impl Fn(&P, Analysis<M>) -> Analysis<M> + Send + Sync + 'static,
    ) -> Self {
        self.solver.configure = Box::new(configure);
        self
    }

    /// How to solve unless the user says otherwise. The default is [`Method::Exact`].
    pub fn method(mut self, method: Method) -> Self {
        self.outline.method = method;
        self
    }

    /// As [`check`](Self::check), for `solve` alone.
    pub fn check_solve(
        mut self,
        check: impl Fn(&P) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.solver.checks.push(Box::new(check));
        self
    }
}

impl<P: Parameters, M: Model + 'static> Study<P, M> {
    pub(crate) fn check_solvable(&self, point: &[Value]) -> Result<(), String> {
        if self.inject.is_some() {
            return Err(
                "a study that injects input cannot be solved: start the model in `init`".to_owned()
            );
        }
        let parameters = P::__from_values(point);
        self.solver.checks.iter().try_for_each(|check| check(&parameters))
    }

    pub(crate) fn solve_at(&self, point: &[Value], question: &Question) -> Result<Solved, String> {
        let solve = self.solver.solve.ok_or("the study solves no metric")?;
        let (parameters, approach) = (P::__from_values(point), question.approach);
        let (model, metrics) = ((self.build)(&parameters), self.outline.metrics.len());
        solve(&self.solver, &parameters, model, metrics, question).map_err(|error| {
            match error.kind() {
                ErrorKind::TooManyStates
                    if approach.method == Method::Exact && question.times.is_empty() =>
                {
                    format!("{error} (see --max-states and --method)")
                }
                ErrorKind::TooManyStates => format!("{error} (see --max-states)"),
                ErrorKind::TooMuchWork => format!("{error} (see --max-work)"),
                ErrorKind::NotExponential if !approach.assume_exponential => {
                    format!("{error} (see --assume-exponential)")
                }
                _ => error.to_string(),
            }
        })
    }
}
