//! The options of an analysis, and the calls that carry it out.

mod plan;

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

use devs_runtime::reflect::AnyMail;
use devs_runtime::{Inputs, Model, Time};

use self::plan::Plan;
use crate::chain::Chain;
use crate::decomposition::Declarations;
use crate::error::Error;
use crate::execution::{Input, Settings};
use crate::model::dyn_model::{DynModel, typed};
use crate::solution::Solution;
use crate::solution::passage::Passage;
use crate::solver::at_times;

/// The limit on states unless [`Analysis::max_states`] sets another.
pub const DEFAULT_MAX_STATES: usize = 2_000_000;

/// The limit on work unless [`Analysis::max_work`] sets another. It takes a few minutes.
pub const DEFAULT_MAX_WORK: f64 = 1e11;

/// A model to analyse, and how. See the [crate's front page](crate) for an example.
///
/// The model is given as it would be to a simulation, and is copied to try each outcome. Copies
/// must share nothing that changes.
#[must_use]
pub struct Analysis<M> {
    plan: Plan,
    model: PhantomData<M>,
}

impl<M: Model + Clone + 'static> Analysis<M> {
    /// An analysis of a model that has not been run.
    pub fn new(model: M) -> Self {
        let plan = Plan {
            model: Rc::new(model),
            settings: Settings { max_states: DEFAULT_MAX_STATES, ..Settings::default() },
            declarations: Declarations::default(),
            checked_events: None,
            max_work: DEFAULT_MAX_WORK,
        };
        Self { plan, model: PhantomData }
    }

    /// Adds a Poisson stream of input from outside. At each event, `fill` writes the bag.
    pub fn input(mut self, rate: f64, fill: impl Fn(&mut Inputs<M>) + 'static) -> Self {
        let fill = move |x: &mut dyn AnyMail| {
            fill((x as &mut dyn Any).downcast_mut().expect("the root's inbox has the root's type"));
        };
        self.plan.settings.inputs.push(Input { rate, fill: Rc::new(fill) });
        self
    }

    /// Refuses a chain of more states, or one whose states take more than about 256 bytes for each
    /// state of this limit. The default is [`DEFAULT_MAX_STATES`].
    pub fn max_states(mut self, limit: usize) -> Self {
        self.plan.settings.max_states = limit;
        self
    }

    /// Refuses a time whose answer needs more multiplications. The default is
    /// [`DEFAULT_MAX_WORK`].
    pub fn max_work(mut self, limit: f64) -> Self {
        self.plan.max_work = limit.max(0.0);
        self
    }

    /// Sets the number of transitions in the long run that checks the phases. A counter that
    /// decides something and is in no phase is found if it does so within that run. The default is
    /// 2¹⁵, and 2²⁰ if messages may carry serial numbers.
    pub fn checked_events(mut self, count: usize) -> Self {
        self.plan.checked_events = Some(count.min(usize::MAX / 2));
        self
    }

    /// Lets messages of this type be told apart by their `Debug`, where what they carry decides
    /// something. It is needed only for a struct that no model names in a port.
    pub fn debug<T: fmt::Debug + 'static>(mut self) -> Self {
        self.plan.settings.reader.learn_debug::<T>();
        self
    }

    /// Treats any other delay as an exponential one of the same mean. The delay must be a constant,
    /// or a sum of scaled draws from `exponential`, `uniform`, `normal` and
    /// [`Sampled`](devs_runtime::times::Sampled). The mean of the last is estimated from a million
    /// samples. A delay may be cut off in its tails, and its mean is then found by integration.
    pub fn assume_exponential(mut self) -> Self {
        self.plan.settings.assume_exponential = true;
        self
    }

    /// Tells the decomposition of a queued coupling: each client sends `request` and waits, and a
    /// server sends `acknowledge` to one after another in order of arrival.
    ///
    /// Both are output ports of atomic models, such as `processors[..].req` and `bus.ack`. The
    /// server is free again once it has acknowledged, unless `acknowledge` also begins a
    /// [`synchronising`](Self::synchronising) pair.
    pub fn queued(mut self, request: &str, acknowledge: &str) -> Self {
        self.plan.declarations.queued.push([request.to_owned(), acknowledge.to_owned()]);
        self
    }

    /// Lets the server of a [`queued`](Self::queued) coupling, named by its path, serve this many
    /// requests at once instead of one.
    pub fn servers(mut self, path: &str, count: usize) -> Self {
        self.plan.declarations.servers.push((path.to_owned(), count));
        self
    }

    /// Tells the decomposition of a synchronising coupling: a component that gets `signal` answers
    /// each one with `answer`, and the sender waits for that. Both are output ports of atomic
    /// models, such as `buffer.job` and `server.done`.
    pub fn synchronising(mut self, signal: &str, answer: &str) -> Self {
        self.plan.declarations.synchronising.push([signal.to_owned(), answer.to_owned()]);
        self
    }

    /// Tells the decomposition that nobody waits for an answer to this output port. That is the
    /// default, and need only be said between components that send to each other.
    pub fn notifying(mut self, port: &str) -> Self {
        self.plan.declarations.notifying.push(port.to_owned());
        self
    }

    /// The chain of the whole model, without solving it. For an atomic model with
    /// [`input`](Self::input) rates, this is the transformation in Figure 1 of Ahn and Kim.
    ///
    /// # Errors
    /// If the model cannot be analysed. See [`ErrorKind`](crate::ErrorKind).
    pub fn chain(self) -> Result<Chain, Error> {
        Ok(self.plan.chain(None)?.0)
    }

    /// Solves the chain of the whole model for the long run.
    ///
    /// # Errors
    /// If the model cannot be analysed. See [`ErrorKind`](crate::ErrorKind).
    pub fn exact(self) -> Result<Solution<M>, Error> {
        let (chain, whole) = self.plan.chain(None)?;
        Ok(Solution::long_run(self.plan.model, whole, chain.solve()?))
    }

    /// Solves the chain of the whole model for one time, counted from the start. Events that take
    /// no time have happened by then. [`Solution::error`] bounds the error.
    ///
    /// # Errors
    /// If the time is negative or not finite, if it needs more than [`max_work`](Self::max_work),
    /// or if the model cannot be analysed.
    pub fn at(self, time: Time) -> Result<Solution<M>, Error> {
        Ok(self.at_times(&[time])?.remove(0))
    }

    /// As [`at`](Self::at) for each of these times, in one pass.
    ///
    /// # Errors
    /// As for [`at`](Self::at).
    pub fn at_times(self, times: &[Time]) -> Result<Vec<Solution<M>>, Error> {
        at_times::check_times(times)?;
        let (chain, whole) = self.plan.chain(None)?;
        let (matrix, initial) = (&chain.reduction.matrix, &chain.reduction.initial);
        let answers = at_times::solve(matrix, initial, times, self.plan.max_work)?;
        Ok(Solution::at_times(&self.plan.model, whole, chain, times.iter().copied().zip(answers)))
    }

    /// The time from the start until a condition first holds in a state where time passes.
    ///
    /// No state beyond that is explored, so a queue without a bound can be asked when it first
    /// reaches some length.
    ///
    /// # Errors
    /// If the model cannot be analysed, or if the condition reads what the phases leave out.
    pub fn time_until(self, mut condition: impl FnMut(&M) -> bool) -> Result<Passage, Error> {
        let mut holds = |model: &dyn DynModel| condition(typed(model));
        let (chain, whole) = self.plan.chain(Some(&mut holds))?;
        Passage::new(chain, self.plan.max_work, whole.executor.has_assumed())
    }

    /// Solves a chain for each atomic model, and joins them through their couplings. The results
    /// can be approximate: see [`Solution::warnings`].
    ///
    /// # Errors
    /// If the model cannot be analysed. See [`ErrorKind`](crate::ErrorKind).
    pub fn decompose(self) -> Result<Solution<M>, Error> {
        let solved = self.plan.decompose()?;
        Ok(Solution::decomposed(self.plan.model, solved))
    }
}

impl<M> fmt::Debug for Analysis<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analysis")
            .field("max_states", &self.plan.settings.max_states)
            .field("assume_exponential", &self.plan.settings.assume_exponential)
            .finish_non_exhaustive()
    }
}
