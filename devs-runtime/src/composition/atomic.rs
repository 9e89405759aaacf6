//! The leaves of a composition: an atomic model with its clock.

use super::{Form, Halt, Step};
use crate::kernel::clock::{Clock, ClockWalk};
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::Mail;
use crate::model::atomic::next_event;
use crate::reflect::{NodeMut, NodeRef};
use crate::{Atomic, Context, Time};

/// The [`Form`] of every atomic model.
pub struct AtomicForm;

impl<M: Atomic> Form<M> for AtomicForm {
    type State = Clock;
    const WEIGHT: usize = 1;
    const INDIRECT_WEIGHT: usize = 1;

    #[inline]
    fn start(model: &mut M, origin: Origin<'_>) -> Outcome<Clock> {
        if let Some(clock) = origin.saved_clock() {
            return Ok(clock);
        }
        let now = origin.now();
        let mut clock = Clock { next: now, last: now, stream: origin.stream() };
        let mut cx = Context::new(now, &mut clock.stream, None);
        model.init(&mut cx);
        cx.finish()?;
        clock.schedule(now, next_event(model), None)?;
        Ok(clock)
    }

    #[inline(always)]
    fn next(clock: &Clock) -> Time {
        clock.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire(
        model: &mut M,
        clock: &mut Clock,
        y: &mut M::Outputs,
        step: Step<'_>,
    ) -> Result<(), Halt> {
        model.output(y);
        let mut cx = Context::new(step.now, &mut clock.stream, None);
        model.internal(&mut cx);
        cx.finish()?;
        Ok(clock.schedule(step.now, next_event(model), None)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn receive(model: &mut M, clock: &mut Clock, x: M::Inputs, step: Step<'_>) -> Outcome {
        let now = step.now;
        let before = next_event(model);
        let elapsed = clock.elapsed(now, before, None);
        let mut cx = Context::new(now, &mut clock.stream, None);
        model.external(elapsed, x, &mut cx);
        let ignored = cx.input_ignored();
        cx.finish()?;
        clock.resume(now, [before, next_event(model)], elapsed, ignored, None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect(model: &M, _: &mut Clock, y: &mut M::Outputs, _: Step<'_>) -> Outcome {
        model.output(y);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit(model: &mut M, clock: &mut Clock, x: M::Inputs, step: Step<'_>) -> Outcome {
        let mut cx = Context::new(step.now, &mut clock.stream, None);
        if x.is_empty() {
            model.internal(&mut cx);
        } else {
            model.confluent(x, &mut cx);
        }
        cx.finish()?;
        clock.schedule(step.now, next_event(model), None)
    }

    fn walk(clock: &Clock, walk: &mut ClockWalk<'_>) {
        walk.show(clock);
    }

    fn node(model: &M) -> NodeRef<'_> {
        NodeRef::Atomic(model)
    }

    fn node_mut(model: &mut M) -> NodeMut<'_> {
        NodeMut::Atomic(model)
    }
}
