//! A field that holds one component.

use std::mem::take;
use std::ops::Range;

use super::inlining::{self, inlined_below};
use super::{
    Extras, Field, FieldKind, Form, Halt, Label, OnStack, One, Pick, Senders, State, Step, Task,
    release,
};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{Mail, Post};
use crate::reflect::{FieldNode, NodeMut, NodeRef, Shape};
use crate::{Bag, Model, Time};

pub struct Single<M: Model> {
    state: State<M>,
    parked: M::Inputs,
}

#[diagnostic::do_not_recommend]
impl<M: Model> Field for M {
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;
    type OwnInputs = M::Inputs;
    type State = Single<M>;
    type Shape = One;
    type Transit = OnStack<M::Inputs>;

    const KIND: FieldKind =
        FieldKind { weight: inlining::weight_in_parent::<M>(), is_population: false };

    #[inline(never)]
    fn start(&mut self, label: &Label, origin: Origin<'_>) -> Outcome<Single<M>> {
        let mail = [size_of::<M::Inputs>(), size_of::<M::Outputs>()];
        match M::Form::start(self, origin.field_with_mail(label.1, mail)) {
            Ok(state) => Ok(Single { state, parked: M::Inputs::default() }),
            Err(fault) => Err(fault.within(label.1, None)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(single: &Single<M>) -> Time {
        M::Form::next(&single.state)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn emit<X: Extras>(
        &mut self,
        single: &mut Single<M>,
        label: &Label,
        _: Pick,
        parks: bool,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Result<usize, Halt> {
        let step = step.enter(label.0, 0);
        let halt = if parks {
            match inlined_below!(HEAVY_AT_TIE, M, collect(self, &mut single.state, y, step)) {
                Ok(()) => return Ok(0),
                Err(fault) => Halt::Fault(fault),
            }
        } else {
            match inlined_below!(HEAVY, M, fire(self, &mut single.state, y, step)) {
                Ok(()) => return Ok(0),
                Err(halt) => halt,
            }
        };
        Err(halt.within(label.1, None))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inbox<'a>(
        single: &'a mut Single<M>,
        transit: &'a mut Self::Transit,
        parks: bool,
    ) -> &'a mut M::Inputs {
        if parks { &mut single.parked } else { transit }
    }

    fn post<'a>(_: &'a mut Single<M>, _: &'a mut Self::Transit, _: bool) -> impl Post<M::Inputs> {
        NoElements
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<X: Extras>(
        &mut self,
        single: &mut Single<M>,
        label: &Label,
        transit: Self::Transit,
        parks: bool,
        step: Step<'_, X>,
    ) -> Outcome {
        let x = release(transit);
        if parks || x.is_empty() {
            // Empty bags own nothing, which the optimiser cannot always see.
            std::mem::forget(x);
            return Ok(());
        }
        let step = step.enter(label.0, 0);
        named(inlined_below!(HEAVY, M, receive(self, &mut single.state, x, step)), label)
    }

    #[inline(always)]
    fn parked(single: &mut Single<M>, _: usize) -> (impl Post<M::Inputs>, Option<&mut M::Inputs>) {
        (NoElements, Some(&mut single.parked))
    }

    fn senders(
        _: &mut Single<M>,
        _: usize,
    ) -> (impl Senders<M>, (impl Post<M::Inputs>, Option<&mut M::Inputs>)) {
        (NoElements, (NoElements, None))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn perform<X: Extras>(
        &mut self,
        single: &mut Single<M>,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome {
        let Single { state, parked } = single;
        let outcome = match task {
            Task::Commit | Task::CommitWithoutMail => {
                let x = if let Task::Commit = task { take(parked) } else { M::Inputs::default() };
                inlined_below!(HEAVY_AT_TIE, M, commit(self, state, x, step.enter(label.0, 0)))
            }
            Task::Receive if !parked.is_empty() => inlined_below!(
                HEAVY_AT_TIE,
                M,
                receive(self, state, take(parked), step.enter(label.0, 0))
            ),
            Task::Nominate(candidates) => {
                candidates.push(label.0, label.1, None);
                Ok(())
            }
            Task::Receive | Task::Renew => Ok(()),
        };
        named(outcome, label)
    }

    #[inline(never)]
    fn walk(&self, single: &Single<M>, label: &Label, walk: &mut ClockWalk<'_>) {
        walk.enter(label.1, None);
        M::Form::walk(self, &single.state, walk);
        walk.leave();
    }

    fn node(&self) -> &dyn FieldNode {
        self
    }

    fn node_mut(&mut self) -> &mut dyn FieldNode {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<M: Model> FieldNode for M {
    fn shape(&self) -> Shape {
        Shape::Single
    }

    fn component(&self, _: usize) -> NodeRef<'_> {
        NodeRef::of(self)
    }

    fn component_mut(&mut self, _: usize) -> NodeMut<'_> {
        NodeMut::of(self)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn named(outcome: Outcome, label: &Label) -> Outcome {
    match outcome {
        Ok(()) => Ok(()),
        Err(fault) => Err(fault.within(label.1, None)),
    }
}

/// The elements of a single component. Only a coupling that has failed the check of shapes names
/// them, and with this type that check is its only error.
struct NoElements;

impl<I> Post<I> for NoElements {
    fn send<T: 'static>(&mut self, _: usize, _: impl FnOnce(&mut I) -> &mut Bag<T>, _: T) {}
    fn broadcast(&mut self, _: Option<usize>, _: impl FnMut(&mut I)) {}
}

impl<F: Field> Senders<F> for NoElements {
    fn next(&mut self) -> Option<Range<usize>> {
        None
    }

    fn collect<X: Extras>(
        &mut self,
        _: &mut F,
        _: &Label,
        _: usize,
        _: &mut F::Outputs,
        _: Step<'_, X>,
    ) -> Outcome {
        Ok(())
    }
}
