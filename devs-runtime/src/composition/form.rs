//! Definition 1 of Lee and Kim, "Performance Evaluation of Concurrent System Using Formal Model:
//! Simulation Speedup", extended to Parallel DEVS.
//!
//! The state of the composed model is its components' states and their times. Its next event is
//! the earliest of theirs. Its internal transition fires the selected component, and applies the
//! external transition of each one that this influences.
//!
//! While one component fires at a time, [`Form::fire`] does that in a single pass, with the mail
//! on the stack. At a tie in Parallel DEVS all outputs must come before any transition, which
//! takes two passes: [`Form::collect`], then [`Form::commit`].

use super::{Meter, Step, apart};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::origin::Origin;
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
    fn fire(
        model: &mut M,
        state: &mut Self::State,
        y: &mut M::Outputs,
        step: Step<'_>,
    ) -> Result<(), Halt>;

    /// External transition. `x` is not empty.
    fn receive(model: &mut M, state: &mut Self::State, x: M::Inputs, step: Step<'_>) -> Outcome;

    /// Output of an imminent model. Mail between its components is parked for `commit`.
    fn collect(model: &M, state: &mut Self::State, y: &mut M::Outputs, step: Step<'_>) -> Outcome;

    /// The transition after `collect`: internal if `x` is empty, and otherwise confluent.
    fn commit(model: &mut M, state: &mut Self::State, x: M::Inputs, step: Step<'_>) -> Outcome;

    /// Shows every clock, depth first.
    fn walk(state: &Self::State, walk: &mut ClockWalk<'_>);

    /// The model's description.
    fn node(model: &M) -> NodeRef<'_>;

    /// The model's description.
    fn node_mut(model: &mut M) -> NodeMut<'_>;
}

/// Output and internal transition of the outermost composed model, in as many passes as it takes.
#[inline(always)]
pub(crate) fn advance<M: Model>(
    model: &mut M,
    state: &mut State<M>,
    y: &mut M::Outputs,
    step: Step<'_>,
) -> Outcome {
    match M::Form::fire(model, state, y, step) {
        Ok(()) => Ok(()),
        Err(Halt::Fault(fault)) => Err(fault),
        Err(Halt::Tie) => {
            // Only these copies escape to a call, so `y` and the step's meter can stay in registers.
            let (mut outputs, meter) = (M::Outputs::default(), Meter::default());
            let tie = Step { meter: &meter, ..step };
            apart::collect(model, state, &mut outputs, tie)?;
            *y = outputs;
            apart::commit(model, state, M::Inputs::default(), tie)?;
            step.count(meter.transitions.get());
            Ok(())
        }
    }
}
