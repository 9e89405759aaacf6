//! The leaves of a composition: an atomic model with its clock.

use super::{Extras, Form, Halt, Step};
use crate::kernel::clock::{Clock, ClockWalk};
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::Mail;
use crate::model::atomic::next_event;
use crate::reflect::watcher::Change;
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
        let (now, resolution) = (origin.now(), origin.resolution());
        let mut clock = Clock { next: now, last: now, stream: origin.stream() };
        let mut cx = Context::new(now, &mut clock.stream, resolution);
        model.init(&mut cx);
        cx.finish()?;
        clock.schedule(now, next_event(model), resolution)?;
        Ok(clock)
    }

    #[inline(always)]
    fn next(clock: &Clock) -> Time {
        clock.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire<X: Extras>(
        model: &mut M,
        clock: &mut Clock,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt> {
        model.output(y);
        if const { X::EQUIPPED } {
            step.show_output(y);
        }
        let mut cx = Context::new(step.now, &mut clock.stream, step.resolution());
        model.internal(&mut cx);
        cx.finish()?;
        clock.schedule(step.now, next_event(model), step.resolution())?;
        if const { X::EQUIPPED } {
            step.show_change(Change::Internal, model, clock.next);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn receive<X: Extras>(
        model: &mut M,
        clock: &mut Clock,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        if const { X::EQUIPPED } {
            step.show_input(&x);
        }
        let (now, resolution, before) = (step.now, step.resolution(), next_event(model));
        let elapsed = clock.elapsed(now, before, resolution);
        let mut cx = Context::new(now, &mut clock.stream, resolution);
        model.external(elapsed, x, &mut cx);
        let ignored = cx.input_ignored();
        cx.finish()?;
        clock.resume(now, [before, next_event(model)], elapsed, ignored, resolution)?;
        if const { X::EQUIPPED } {
            step.show_change(Change::External, model, clock.next);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect<X: Extras>(
        model: &mut M,
        _: &mut Clock,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        model.output(y);
        if const { X::EQUIPPED } {
            step.show_output(y);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit<X: Extras>(
        model: &mut M,
        clock: &mut Clock,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        if const { X::EQUIPPED } {
            step.show_input(&x);
        }
        let mut cx = Context::new(step.now, &mut clock.stream, step.resolution());
        let change = if x.is_empty() {
            model.internal(&mut cx);
            Change::Internal
        } else {
            model.confluent(x, &mut cx);
            Change::Confluent
        };
        cx.finish()?;
        clock.schedule(step.now, next_event(model), step.resolution())?;
        if const { X::EQUIPPED } {
            step.show_change(change, model, clock.next);
        }
        Ok(())
    }

    fn walk(_: &M, clock: &Clock, walk: &mut ClockWalk<'_>) {
        walk.show(clock);
    }

    fn node(model: &M) -> NodeRef<'_> {
        NodeRef::Atomic(model)
    }

    fn node_mut(model: &mut M) -> NodeMut<'_> {
        NodeMut::Atomic(model)
    }
}
