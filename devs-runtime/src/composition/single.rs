//! A field that holds one component.

use std::mem::take;
use std::ops::Range;

use super::{Field, Form, Halt, Held, Pick, Senders, State, Step, inlining};
use crate::codegen::wiring::One;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{Direct, Mail, Post};
use crate::model::select::Candidates;
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, Time};

pub struct Single<M: Model> {
    state: State<M>,
    parked: M::Inputs,
    marked: bool,
}

#[diagnostic::do_not_recommend]
impl<M: Model> Field for M {
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;
    type State = Single<M>;
    type Shape = One;
    type Hand = Held<M::Inputs>;

    const WEIGHT: usize = inlining::weight_in_parent::<M>();

    #[inline(never)]
    fn start(&mut self, name: &'static str, origin: Origin<'_>) -> Outcome<Single<M>> {
        match M::Form::start(self, origin.field_of::<M>(name)) {
            Ok(state) => Ok(Single { state, parked: M::Inputs::default(), marked: false }),
            Err(fault) => Err(fault.within(name, None)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(single: &Single<M>) -> Time {
        M::Form::next(&single.state)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire(
        &mut self,
        single: &mut Single<M>,
        name: &'static str,
        _: bool,
        y: &mut M::Outputs,
        step: Step<'_>,
    ) -> Result<usize, Halt> {
        match inlining::fire(self, &mut single.state, y, step) {
            Ok(()) => Ok(0),
            Err(halt) => Err(halt.within(name, None)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn by_hand<'a>(_: &'a mut Single<M>, hand: &'a mut Self::Hand) -> impl Post<M::Inputs> {
        Direct(hand.get())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver(
        &mut self,
        single: &mut Single<M>,
        name: &'static str,
        hand: Self::Hand,
        step: Step<'_>,
    ) -> Outcome {
        let x = hand.release();
        if x.is_empty() {
            // Empty bags own nothing, which the optimiser cannot always see.
            std::mem::forget(x);
            return Ok(());
        }
        named(inlining::receive(self, &mut single.state, x, step), name)
    }

    #[inline]
    fn nominate(
        single: &mut Single<M>,
        field: usize,
        name: &'static str,
        now: Time,
        candidates: &mut Candidates,
    ) {
        if M::Form::next(&single.state) <= now {
            candidates.push(field, name, None);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mark(single: &mut Single<M>, _: Pick, now: Time) {
        single.marked = M::Form::next(&single.state) <= now;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parked<'a>(&'a self, single: &'a mut Single<M>) -> impl Post<M::Inputs> {
        Direct(&mut single.parked)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn senders<'a>(
        &'a self,
        single: &'a mut Single<M>,
    ) -> (impl Senders<M::Outputs>, impl Post<M::Inputs>) {
        let Single { state, parked, marked } = single;
        (Sender { model: self, state, pending: *marked }, Direct(parked))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit(&mut self, single: &mut Single<M>, name: &'static str, step: Step<'_>) -> Outcome {
        if !take(&mut single.marked) {
            return Ok(());
        }
        named(
            inlining::at_tie::commit(self, &mut single.state, take(&mut single.parked), step),
            name,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver_parked(
        &mut self,
        single: &mut Single<M>,
        name: &'static str,
        step: Step<'_>,
    ) -> Outcome {
        if single.parked.is_empty() {
            return Ok(());
        }
        named(
            inlining::at_tie::receive(self, &mut single.state, take(&mut single.parked), step),
            name,
        )
    }

    #[inline(never)]
    fn walk(single: &Single<M>, name: &'static str, walk: &mut ClockWalk<'_>) {
        walk.enter(name, None);
        M::Form::walk(&single.state, walk);
        walk.leave();
    }

    fn array_len(&self) -> Option<usize> {
        None
    }

    fn node(&self, _: usize) -> NodeRef<'_> {
        NodeRef::of(self)
    }

    fn node_mut(&mut self, _: usize) -> NodeMut<'_> {
        NodeMut::of(self)
    }
}

struct Sender<'a, M: Model> {
    model: &'a M,
    state: &'a mut State<M>,
    pending: bool,
}

impl<M: Model> Senders<M::Outputs> for Sender<'_, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Range<usize>> {
        if take(&mut self.pending) { Some(0..1) } else { None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect(
        &mut self,
        name: &'static str,
        _: usize,
        y: &mut M::Outputs,
        step: Step<'_>,
    ) -> Outcome {
        named(inlining::at_tie::collect(self.model, self.state, y, step), name)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn named(outcome: Outcome, name: &'static str) -> Outcome {
    match outcome {
        Ok(()) => Ok(()),
        Err(fault) => Err(fault.within(name, None)),
    }
}
