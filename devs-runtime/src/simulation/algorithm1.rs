//! Algorithm 1 of Lee and Kim: the whole simulator of a composed model.
//!
//! 1. Advance the time to the model's next event.
//! 2. Apply its output function and internal transition.
//! 3. Repeat until the horizon.

use super::{Listener, Progress, Stop};
use crate::composition::{Form, OnStack, State, advance, called, release};
use crate::kernel::fault::Outcome;
use crate::message::mail::Mail;
use crate::reflect::step::{Plain, Step, Work};
use crate::{Model, Time};

/// Never inlined: as arguments, the model and its state are known not to alias.
#[inline(never)]
pub(super) fn run<M: Model>(
    model: &mut M,
    state: &mut State<M>,
    progress: &mut Progress,
    horizon: Time,
    mut proceed: impl FnMut(&M) -> bool,
    listener: Listener<'_, '_, M>,
) -> Outcome<Stop> {
    let work = Work { unwatched: progress.unwatched, ..Work::default() };
    work.countdown.set(progress.watchdog.countdown);
    let mut now = M::Form::next(state);
    let stop = loop {
        if now > horizon || !proceed(model) {
            break Stop::Finished;
        }
        progress.now = now;
        let mut y = OnStack::<M::Outputs>::default();
        advance(model, state, &mut y, Step { now, work: &work, extras: Plain })?;
        now = M::Form::next(state);
        let y = release(y);
        if y.is_empty() {
            // Empty bags own nothing, which the optimiser cannot always see.
            std::mem::forget(y);
        } else if let Some(listener) = listener {
            listener(progress.now, y);
        }
        work.countdown.update(|steps| steps - 1);
        if work.countdown.get() == 0 {
            let stalled = progress.watchdog.look(progress.now, work.transitions.take());
            work.countdown.set(progress.watchdog.countdown);
            if stalled {
                break Stop::Stalled;
            }
        }
    };
    progress.watchdog.pause(work.countdown.get(), work.transitions.get());
    Ok(stop)
}

/// The root's external or confluent transition.
pub(super) fn input<M: Model>(
    model: &mut M,
    state: &mut State<M>,
    now: Time,
    x: M::Inputs,
    listener: Listener<'_, '_, M>,
) -> Outcome {
    let step = Step { now, work: &Work::default(), extras: Plain };
    if M::Form::next(state) != now {
        return called::receive(model, state, x, step);
    }
    let mut y = M::Outputs::default();
    called::collect(model, state, &mut y, step)?;
    called::commit(model, state, x, step)?;
    if let Some(listener) = listener
        && !y.is_empty()
    {
        listener(now, y);
    }
    Ok(())
}
