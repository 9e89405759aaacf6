//! The options of an analysis, and the calls that carry it out.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use devs_runtime::reflect::{AnyMail, Driver};
use devs_runtime::{Inputs, Model};

use crate::chain::Names;
use crate::decomposition::{self, Declarations};
use crate::machine::{Input, Machine, Settings, Snapshot, Subject};
use crate::solution::Solved;
use crate::space::Space;
use crate::space::exact::WholeModel;
use crate::{Chain, Error, ErrorKind, Solution};

/// The limit on states unless [`Analysis::max_states`] sets another.
pub const DEFAULT_MAX_STATES: usize = 2_000_000;

/// How many moves of a random run are compared with the chain.
const AUDITED_MOVES: usize = 4096;

/// A model to analyse, and how. See the [crate's front page](crate) for an example.
///
/// The model is given as it would be to a simulation, and is copied to try each outcome. Copies
/// must share nothing that changes.
#[must_use]
pub struct Analysis<M> {
    plan: Plan,
    model: PhantomData<M>,
}

/// An analysis without its model's type.
struct Plan {
    model: Box<dyn Subject>,
    settings: Settings,
    declarations: Declarations,
}

impl<M: Model + Clone + 'static> Analysis<M> {
    /// An analysis of a model that has not been run.
    pub fn new(model: M) -> Self {
        let settings = Settings {
            max_states: DEFAULT_MAX_STATES,
            assume_exponential: false,
            inputs: Vec::new(),
        };
        let plan = Plan { model: Box::new(model), settings, declarations: Declarations::default() };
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

    /// Treats any other delay as an exponential one of the same mean. The delay must be a constant,
    /// or a sum of scaled draws from `exponential`, `uniform`, `normal` and
    /// [`Sampled`](devs_runtime::times::Sampled). The mean of the last is estimated from a million
    /// samples.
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
    /// If the model cannot be analysed. See [`ErrorKind`].
    pub fn chain(self) -> Result<Chain, Error> {
        Ok(self.plan.chain()?.0)
    }

    /// Solves the chain of the whole model.
    ///
    /// # Errors
    /// If the model cannot be analysed. See [`ErrorKind`].
    pub fn exact(self) -> Result<Solution<M>, Error> {
        self.plan.exact().map(Solution::new)
    }

    /// Solves a chain for each atomic model, and joins them through their couplings. The results
    /// can be approximate.
    ///
    /// # Errors
    /// If the model cannot be analysed. See [`ErrorKind`].
    pub fn decompose(self) -> Result<Solution<M>, Error> {
        let machine = self.plan.machine(true)?;
        decomposition::solve(self.plan.model, machine, &self.plan.declarations).map(Solution::new)
    }
}

impl Plan {
    fn machine(&self, coarse: bool) -> Result<(Machine, Driver), Error> {
        let mut rates = self.settings.inputs.iter().map(|input| input.rate);
        if let Some(rate) = rates.find(|rate| !(0.0..f64::INFINITY).contains(rate)) {
            let cause =
                format_args!("the rate of an input must be finite and 0 or more, but is {rate}");
            return Err(Error::new(ErrorKind::WrongCall, cause));
        }
        Machine::new(&*self.model, self.settings.clone(), coarse)
    }

    fn chain(&self) -> Result<(Chain, WholeModel), Error> {
        let mut whole = WholeModel::new(self.machine(false)?);
        let leaves = 0..whole.machine.tree.leaves.len();
        let origin = Snapshot::new(&*self.model, leaves.clone());
        let space = Space::explore(&mut whole, &origin)?;
        space.audit(&mut whole, &origin, AUDITED_MOVES)?;
        let catalogue = Arc::new(whole.machine.catalogue.take().unwrap_or_default());
        let names = Names { tree: whole.machine.tree.clone(), catalogue, leaves };
        let reduction = names.reduce(&space, |_, edge| edge.rate)?;
        Ok((Chain { names, space, reduction }, whole))
    }

    fn exact(self) -> Result<Solved, Error> {
        let (chain, dynamics) = self.chain()?;
        let whole = chain.solve()?;
        let weights = whole.chain.reduction.weights(whole.probabilities());
        let mut port_rates = vec![0.0; dynamics.machine.tree.ports.len()];
        whole.chain.space.count_events(
            &weights,
            |_, edge| edge.rate,
            |port, flow| port_rates[port as usize] += flow,
        );
        Ok(Solved::new(self.model, Box::new(dynamics), vec![whole], port_rates, None))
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
