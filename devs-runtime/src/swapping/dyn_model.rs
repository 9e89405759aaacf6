//! The atomic form of any model with a given port set, behind `dyn`. Each function is one call into
//! that model's composed code.

use std::any::{Any, type_name};

use crate::composition::{Form, Halt, State, Step};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::reflect::step::{Equipped, Plain};
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, Time};

/// A step for a call through `dyn`, which cannot be generic over the run's options.
pub(super) type DynStep<'a> = Step<'a, Option<Equipped<'a>>>;

/// Makes a call with the step as the type that its options call for.
macro_rules! with_extras {
    ($step:ident, $call:expr) => {
        match $step.extras {
            None => {
                let $step = Step { now: $step.now, work: $step.work, extras: Plain };
                $call
            }
            Some(equipped) => {
                let $step = Step { now: $step.now, work: $step.work, extras: equipped };
                $call
            }
        }
    };
}

/// What runs beside an `AnyModel`.
pub struct DynState {
    /// A copy of the held state's, so that scheduling needs no call.
    pub(super) next: Time,
    held: Box<dyn Any>,
}

/// The [`Form`] of a model with the inputs `I` and the outputs `O`, behind `dyn`.
pub(super) trait DynModel<I, O>: Any {
    fn type_name(&self) -> &'static str;
    fn start(&mut self, origin: Origin<'_>) -> Outcome<DynState>;
    fn fire(&mut self, state: &mut DynState, y: &mut O, step: DynStep<'_>) -> Result<(), Halt>;
    fn receive(&mut self, state: &mut DynState, x: I, step: DynStep<'_>) -> Outcome;
    fn collect(&mut self, state: &mut DynState, y: &mut O, step: DynStep<'_>) -> Outcome;
    fn commit(&mut self, state: &mut DynState, x: I, step: DynStep<'_>) -> Outcome;
    fn walk(&self, state: &DynState, walk: &mut ClockWalk<'_>);
    fn node(&self) -> NodeRef<'_>;
    fn node_mut(&mut self) -> NodeMut<'_>;
}

const OWN_STATE: &str = "a state has the type of the model that started it";

impl DynState {
    /// Runs an operation on the state of model `M`, and notes the next event after it.
    #[inline(always)]
    fn update<M: Model + 'static, R>(&mut self, operation: impl FnOnce(&mut State<M>) -> R) -> R {
        let held = self.held.downcast_mut().expect(OWN_STATE);
        let result = operation(held);
        self.next = M::Form::next(held);
        result
    }
}

impl<M: Model + 'static> DynModel<M::Inputs, M::Outputs> for M {
    fn type_name(&self) -> &'static str {
        type_name::<M>()
    }

    fn start(&mut self, origin: Origin<'_>) -> Outcome<DynState> {
        stack::grow_to_build::<State<M>, _>(|| {
            let held = Box::new(M::Form::start(self, origin)?);
            Ok(DynState { next: M::Form::next(&held), held })
        })
    }

    fn fire(
        &mut self,
        state: &mut DynState,
        y: &mut M::Outputs,
        step: DynStep<'_>,
    ) -> Result<(), Halt> {
        state.update::<M, _>(|held| with_extras!(step, M::Form::fire(self, held, y, step)))
    }

    fn receive(&mut self, state: &mut DynState, x: M::Inputs, step: DynStep<'_>) -> Outcome {
        state.update::<M, _>(|held| with_extras!(step, M::Form::receive(self, held, x, step)))
    }

    fn collect(&mut self, state: &mut DynState, y: &mut M::Outputs, step: DynStep<'_>) -> Outcome {
        state.update::<M, _>(|held| with_extras!(step, M::Form::collect(self, held, y, step)))
    }

    fn commit(&mut self, state: &mut DynState, x: M::Inputs, step: DynStep<'_>) -> Outcome {
        state.update::<M, _>(|held| with_extras!(step, M::Form::commit(self, held, x, step)))
    }

    fn walk(&self, state: &DynState, walk: &mut ClockWalk<'_>) {
        M::Form::walk(self, state.held.downcast_ref().expect(OWN_STATE), walk);
    }

    fn node(&self) -> NodeRef<'_> {
        NodeRef::of(self)
    }

    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::of(self)
    }
}
