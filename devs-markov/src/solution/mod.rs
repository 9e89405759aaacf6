//! The measures of a solved model.

mod means;
pub(crate) mod passage;

use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use devs_runtime::Time;

use self::means::Evaluation;
use crate::chain::Chain;
use crate::chain::steady_state::SteadyState;
use crate::decomposition::error_estimate::{ErrorEstimate, estimate};
use crate::decomposition::{Decomposed, Network};
use crate::error::{Error, ErrorKind};
use crate::graph::Dynamics;
use crate::graph::whole_model::WholeModel;
use crate::model::dyn_model::{DynModel, typed};
use crate::model::hierarchy::{Hierarchy, Side};
use crate::solver::at_times::AtTime;

/// The probabilities, by the method that found them.
enum Found {
    LongRun(Box<SteadyState>),
    At {
        chain: Rc<Chain>,
        time: Time,
        then: AtTime,
    },
    Decomposed {
        network: Rc<RefCell<Network>>,
        parts: Vec<SteadyState>,
        iterations: usize,
        /// It takes a run of the model, so it waits until it is asked for.
        error: OnceCell<Option<ErrorEstimate>>,
    },
}

/// The behaviour of a model of type `M`: in the long run from
/// [`Analysis::exact`](crate::Analysis::exact) or [`Analysis::decompose`](crate::Analysis::decompose),
/// or at one time from [`Analysis::at`](crate::Analysis::at).
///
/// Components and ports are named by their paths, as in `station.server.done`. In the name of a
/// port, `[..]` stands for every element of an array. A name that the model lacks is an
/// [`ErrorKind::WrongCall`].
pub struct Solution<M> {
    /// The model before `init`, and what takes a copy of it to any state.
    model: Rc<dyn DynModel>,
    dynamics: Rc<RefCell<dyn Dynamics>>,
    tree: Arc<Hierarchy>,
    found: Found,
    /// There are none in a solution that gives only states.
    port_rates: Option<Vec<f64>>,
    model_type: PhantomData<M>,
}

impl<M: 'static> Solution<M> {
    fn new(
        model: Rc<dyn DynModel>,
        dynamics: Rc<RefCell<dyn Dynamics>>,
        found: Found,
        port_rates: Vec<f64>,
    ) -> Self {
        let tree = dynamics.borrow_mut().executor().tree.clone();
        Self { model, dynamics, tree, found, port_rates: Some(port_rates), model_type: PhantomData }
    }

    pub(crate) fn long_run(
        model: Rc<dyn DynModel>,
        whole: WholeModel<'static>,
        steady: SteadyState,
    ) -> Self {
        let port_rates = steady.chain.port_rates(steady.probabilities());
        Self::new(model, Rc::new(RefCell::new(whole)), Found::LongRun(Box::new(steady)), port_rates)
    }

    /// One solution for each time. They share the chain.
    pub(crate) fn at_times(
        model: &Rc<dyn DynModel>,
        whole: WholeModel<'static>,
        chain: Chain,
        answers: impl Iterator<Item = (Time, AtTime)>,
    ) -> Vec<Self> {
        let (whole, chain) = (Rc::new(RefCell::new(whole)), Rc::new(chain));
        let solution = |(time, then): (Time, AtTime)| {
            let port_rates = chain.port_rates(&then.probabilities);
            let found = Found::At { chain: chain.clone(), time, then };
            Self::new(model.clone(), whole.clone(), found, port_rates)
        };
        answers.map(solution).collect()
    }

    pub(crate) fn decomposed(model: Rc<dyn DynModel>, solved: Decomposed) -> Self {
        let Decomposed { network, parts, port_rates, iterations } = solved;
        let network = Rc::new(RefCell::new(network));
        let found = Found::Decomposed {
            network: network.clone(),
            parts,
            iterations,
            error: OnceCell::new(),
        };
        Self::new(model, network, found, port_rates)
    }

    fn evaluate(
        &self,
        mut function: impl FnMut(&M) -> f64,
        work: impl FnOnce(&mut Evaluation<'_>) -> Result<f64, Error>,
    ) -> Result<f64, Error> {
        let function = &mut |model: &dyn DynModel| function(typed(model));
        work(&mut Evaluation { model: &*self.model, dynamics: &self.dynamics, function })
    }

    /// The mean of a function of the model's state: over time in the long run, or over all that
    /// can have happened by the solution's time. It may read only what the phases decide.
    ///
    /// # Errors
    /// If the function is seen to read a clock, a counter or a statistic that is in no phase. After
    /// the decomposition, also if it is not a sum of functions of single components.
    pub fn mean(&self, function: impl FnMut(&M) -> f64) -> Result<f64, Error> {
        self.evaluate(function, |evaluation| match &self.found {
            Found::Decomposed { network, parts, .. } if parts.len() != 1 => {
                let is_queue_server = network.borrow().queue_servers();
                evaluation.mean_of_sum(parts, &is_queue_server)
            }
            _ => {
                let (chain, probabilities) = self.distribution(0);
                evaluation.weighted_sum(chain, probabilities)
            }
        })
    }

    /// The chance that a condition holds. In the long run that is its share of the time.
    ///
    /// # Errors
    /// As for [`mean`](Self::mean).
    pub fn probability(&self, mut condition: impl FnMut(&M) -> bool) -> Result<f64, Error> {
        self.mean(|model| f64::from(condition(model)))
    }

    /// The mean of the integral of a function of the model's state, from the start to the
    /// solution's time. For a function that is 1 while a machine is down, it is the mean downtime.
    ///
    /// # Errors
    /// If the solution is for the long run.
    pub fn accumulated(&self, function: impl FnMut(&M) -> f64) -> Result<f64, Error> {
        let Found::At { chain, then, .. } = &self.found else {
            let cause = "the long run has no end to accumulate up to; use `Analysis::at`";
            return Err(Error::new(ErrorKind::WrongCall, cause));
        };
        self.evaluate(function, |evaluation| evaluation.weighted_sum(chain, &then.occupancies))
    }

    /// The messages per unit of time that leave an output port, or all those named. At a time, it
    /// is the rate at that moment.
    ///
    /// # Errors
    /// If there is no such port.
    pub fn output_rate(&self, port: &str) -> Result<f64, Error> {
        self.port_rate(port, Side::Output)
    }

    /// The messages per unit of time that reach an input port, or all those named.
    ///
    /// # Errors
    /// If there is no such port.
    pub fn input_rate(&self, port: &str) -> Result<f64, Error> {
        self.port_rate(port, Side::Input)
    }

    fn port_rate(&self, pattern: &str, side: Side) -> Result<f64, Error> {
        let ports = self.tree.ports_named(pattern, side)?;
        let rates = self.port_rates.as_ref().ok_or_else(|| {
            let cause = format_args!("the rate on `{pattern}` is no function of the state");
            Error::new(ErrorKind::StatesOnly, cause)
        })?;
        Ok(ports.into_iter().map(|port| rates[port]).sum())
    }

    /// The same solution, but that it refuses to give rates, with [`ErrorKind::StatesOnly`].
    ///
    /// Formulas with rates, such as Little's law, hold only in the long run. This keeps code that
    /// was written for the long run from applying them at a time.
    #[must_use]
    pub fn states_only(self) -> Self {
        Self { port_rates: None, ..self }
    }

    /// The chain that holds a leaf's phase, and the probabilities of its states.
    fn distribution(&self, leaf: usize) -> (&Chain, &[f64]) {
        match &self.found {
            Found::LongRun(steady) => (&steady.chain, steady.probabilities()),
            Found::At { chain, then, .. } => (chain, &then.probabilities),
            Found::Decomposed { parts, .. } => (&parts[leaf].chain, parts[leaf].probabilities()),
        }
    }

    /// Each phase in which an atomic model spends time, with its probability.
    ///
    /// # Errors
    /// If there is no such atomic model.
    pub fn phases(&self, path: &str) -> Result<Vec<(String, f64)>, Error> {
        let leaf = self.tree.leaf_named(path)?;
        let (chain, probabilities) = self.distribution(leaf);
        Ok(chain.phases(leaf, probabilities))
    }

    /// The long run of the whole model's chain, state by state.
    ///
    /// # Errors
    /// After the decomposition, which never builds that chain, and for a solution at a time.
    pub fn steady_state(&self) -> Result<&SteadyState, Error> {
        let cause = match &self.found {
            Found::LongRun(steady) => return Ok(steady),
            Found::At { .. } => {
                "this solution is for one time; `Analysis::exact` gives the long run"
            }
            Found::Decomposed { .. } => {
                "the decomposition has a chain for each component, and none for the whole model"
            }
        };
        Err(Error::new(ErrorKind::WrongCall, cause))
    }

    /// The decomposition's chain for one atomic model, state by state.
    ///
    /// # Errors
    /// After the exact method, or if there is no such atomic model.
    pub fn local(&self, path: &str) -> Result<&SteadyState, Error> {
        let Found::Decomposed { parts, .. } = &self.found else {
            let cause =
                "the exact method has one chain for the whole model, and none for a component";
            return Err(Error::new(ErrorKind::WrongCall, cause));
        };
        Ok(&parts[self.tree.leaf_named(path)?])
    }

    /// The time that the solution is for, unless it is for the long run.
    #[must_use]
    pub fn time(&self) -> Option<Time> {
        match self.found {
            Found::At { time, .. } => Some(time),
            _ => None,
        }
    }

    /// The number of states, in all chains together.
    #[must_use]
    pub fn states(&self) -> usize {
        match &self.found {
            Found::Decomposed { parts, .. } => parts.iter().map(|part| part.chain.len()).sum(),
            _ => self.distribution(0).0.len(),
        }
    }

    /// How far the probabilities are known to miss those of the whole model's chain.
    ///
    /// - After the exact method it is the chain's [residual](SteadyState::residual).
    /// - At a time it is the bound of [`error`](Self::error).
    /// - After the decomposition it is the error that a run of the whole model shows beyond doubt,
    ///   and otherwise the largest residual of any chain. A small one there is no proof of
    ///   accuracy: see [`error`](Self::error).
    #[must_use]
    pub fn residual(&self) -> f64 {
        match &self.found {
            Found::LongRun(steady) => steady.residual(),
            Found::At { then, .. } => then.error_bound,
            Found::Decomposed { parts, .. } => {
                let shown = self.error_estimate().filter(ErrorEstimate::is_certain);
                let residuals = parts.iter().map(SteadyState::residual);
                residuals.fold(shown.map_or(0.0, |error| error.excess), f64::max)
            }
        }
    }

    /// How far a probability may be off.
    ///
    /// At a time, it bounds the sum of the errors of all states' probabilities. After the
    /// decomposition it is an estimate for the phases of any one component, from a random run of
    /// the whole model, whose noise it includes. There is none if that run is too short to tell,
    /// and none after the exact method, whose only error is rounding.
    #[must_use]
    pub fn error(&self) -> Option<f64> {
        match &self.found {
            Found::At { then, .. } => Some(then.error_bound),
            _ => self.error_estimate().map(|error| error.upper()),
        }
    }

    fn error_estimate(&self) -> Option<ErrorEstimate> {
        let Found::Decomposed { network, parts, error, .. } = &self.found else { return None };
        *error.get_or_init(|| estimate(&network.borrow(), parts))
    }

    /// What makes the results doubtful, in sentences for the user. The decomposition always has one.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        let Found::Decomposed { .. } = self.found else { return Vec::new() };
        let finding = match self.error_estimate() {
            Some(error) if error.is_certain() => format!(
                "is off: a run of the whole model differs from it by {:.2} in the probability of \
                 phases of `{}`, and rare phases may be off by any factor",
                error.excess.max(0.01),
                self.tree.leaf(error.leaf).path
            ),
            Some(error) => format!(
                "can be approximate, whatever its residual: a run of the whole model agrees with its \
                 probabilities to about {:.2}, but cannot judge those of rare phases",
                error.upper().max(0.01)
            ),
            None => {
                "can be far off, whatever its residual: a run of the whole model was too short \
                     to judge it"
                    .to_owned()
            }
        };
        vec![format!("the decomposition {finding}; compare with the exact method or a simulation")]
    }

    /// How often the decomposition solved a chain, at most. It is 1 for the other methods.
    #[must_use]
    pub fn iterations(&self) -> usize {
        match self.found {
            Found::Decomposed { iterations, .. } => iterations,
            _ => 1,
        }
    }

    /// Whether the results can differ from the model's true ones: they come from the decomposition,
    /// or some delay was assumed to be exponential.
    #[must_use]
    pub fn is_approximate(&self) -> bool {
        matches!(self.found, Found::Decomposed { .. })
            || self.dynamics.borrow_mut().executor().has_assumed()
    }
}

impl<M: 'static> fmt::Debug for Solution<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("states", &self.states())
            .field("residual", &self.residual())
            .field("approximate", &self.is_approximate())
            .field("warnings", &self.warnings())
            .finish_non_exhaustive()
    }
}
