//! The atomic form of a model: what is left of any model after composition.
//!
//! While one component fires at a time, [`Form::fire`] makes a step in a single pass, with the mail
//! on the stack. At a tie in Parallel DEVS all outputs must come before any transition, which takes
//! two passes: [`Form::collect`], then [`Form::commit`].

use super::called;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::origin::Origin;
use crate::reflect::step::{Extras, Step, Work};
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, Ports, Time};

/// The times, streams and parked mail that run beside model `M`.
pub type State<M> = <<M as Model>::Form as Form<M>>::State;

/// Why [`Form::fire`] did not finish.
pub enum Halt {
    /// The step needs two passes. Nothing has changed.
    Tie,
    /// The run has failed.
    Fault(Fault),
}

impl From<Fault> for Halt {
    #[inline(always)]
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Halt {
    /// Halts if the outcome is a fault.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn on_fault(outcome: Outcome) -> Result<(), Self> {
        match outcome {
            Ok(()) => Ok(()),
            Err(fault) => Err(Self::Fault(fault)),
        }
    }

    #[inline(always)]
    pub(crate) fn within(self, name: &'static str, index: Option<usize>) -> Self {
        match self {
            Self::Tie => Self::Tie,
            Self::Fault(fault) => Self::Fault(fault.within(name, index)),
        }
    }
}

/// Model `M` as an atomic model that keeps its own times.
pub trait Form<M: Ports> {
    /// What runs beside the user's struct.
    type State;

    /// About how many atomic models' code one inlined operation holds.
    const WEIGHT: usize;

    /// The weight behind a pointer. It may not look at components, as types can be recursive.
    const INDIRECT_WEIGHT: usize;

    /// Initialises or resumes every atomic component, depth first.
    fn start(model: &mut M, origin: Origin<'_>) -> Outcome<Self::State>;

    /// The time of the next internal event.
    fn next(state: &Self::State) -> Time;

    /// Output and internal transition of an imminent model.
    fn fire<X: Extras>(
        model: &mut M,
        state: &mut Self::State,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt>;

    /// External transition. `x` is not empty.
    fn receive<X: Extras>(
        model: &mut M,
        state: &mut Self::State,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome;

    /// Output of an imminent model. Mail between its components is parked for `commit`.
    fn collect<X: Extras>(
        model: &mut M,
        state: &mut Self::State,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Outcome;

    /// The transition after `collect`: internal if `x` is empty, and otherwise confluent.
    fn commit<X: Extras>(
        model: &mut M,
        state: &mut Self::State,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome;

    /// Shows every clock, depth first.
    fn walk(model: &M, state: &Self::State, walk: &mut ClockWalk<'_>);

    /// The model behind `dyn`.
    fn node(model: &M) -> NodeRef<'_>;

    /// The model behind `dyn`.
    fn node_mut(model: &mut M) -> NodeMut<'_>;
}

/// Output and internal transition of the outermost composed model, in as many passes as it takes.
#[inline(always)]
pub(crate) fn advance<M: Model, X: Extras>(
    model: &mut M,
    state: &mut State<M>,
    y: &mut M::Outputs,
    step: Step<'_, X>,
) -> Outcome {
    match M::Form::fire(model, state, y, step) {
        Ok(()) => Ok(()),
        Err(Halt::Fault(fault)) => Err(fault),
        Err(Halt::Tie) => {
            // Only these copies escape to a call, so `y` and the counts of work can stay in registers.
            let (mut outputs, work) = (M::Outputs::default(), Work::default());
            let tie = Step { work: &work, ..step };
            called::collect(model, state, &mut outputs, tie)?;
            *y = outputs;
            called::commit(model, state, M::Inputs::default(), tie)?;
            step.count(work.transitions.get());
            Ok(())
        }
    }
}
