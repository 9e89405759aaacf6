//! The leaves of a composition: an atomic model with its clock.

use super::{Form, Halt, Step};
use crate::kernel::clock::{Clock, ClockWalk};
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::hint::rarely;
use crate::kernel::origin::Origin;
use crate::message::mail::Mail;
use crate::reflect::description::{NodeMut, NodeRef};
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
        let mut cx = Context::__new(now, &mut clock.stream, None);
        model.init(&mut cx);
        cx.__finish()?;
        schedule(&mut clock, now, model.time_advance())?;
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
        let mut cx = Context::__new(step.now, &mut clock.stream, None);
        model.internal(&mut cx);
        cx.__finish()?;
        Ok(schedule(clock, step.now, model.time_advance())?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn receive(model: &mut M, clock: &mut Clock, x: M::Inputs, step: Step<'_>) -> Outcome {
        let now = step.now;
        let before = model.time_advance();
        let elapsed = elapsed(clock, now, before);
        let mut cx = Context::__new(now, &mut clock.stream, None);
        model.external(elapsed, x, &mut cx);
        let ignored = cx.__input_ignored();
        cx.__finish()?;
        let after = model.time_advance();
        if ignored && after == before {
            Ok(())
        } else if after == before - elapsed && after + after > after {
            // `now + after` could round to another time and so break a tie. It cannot for 0 and
            // NEVER, which the second test rules out, so models with only those lose both tests.
            clock.last = now;
            Ok(())
        } else {
            schedule(clock, now, after)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect(model: &M, _: &mut Clock, y: &mut M::Outputs, _: Step<'_>) -> Outcome {
        model.output(y);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit(model: &mut M, clock: &mut Clock, x: M::Inputs, step: Step<'_>) -> Outcome {
        let mut cx = Context::__new(step.now, &mut clock.stream, None);
        if x.is_empty() {
            model.internal(&mut cx);
        } else {
            model.confluent(x, &mut cx);
        }
        cx.__finish()?;
        schedule(clock, step.now, model.time_advance())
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

#[inline(always)]
fn schedule(clock: &mut Clock, now: Time, advance: Time) -> Outcome {
    // One comparison catches negative and NaN.
    if advance >= 0.0 {
        clock.last = now;
        clock.next = now + advance;
        Ok(())
    } else {
        Err(Fault::time_advance(advance))
    }
}

/// Equals the time advance if the model is imminent, and is below it otherwise, whatever the
/// subtraction rounds to.
#[inline(always)]
fn elapsed(clock: &Clock, now: Time, advance: Time) -> Time {
    let elapsed = now - clock.last;
    if clock.next <= now {
        advance
    } else if elapsed < advance {
        elapsed
    } else {
        rarely();
        // Not imminent, so the time advance is above 0, and the float below it is one pattern down.
        Time::from_bits(advance.to_bits().wrapping_sub(1))
    }
}
