//! Algorithm 1 of Lee and Kim: the whole simulator of a composed model.
//!
//! 1. Advance the time to the model's next event.
//! 2. Apply its output function and internal transition.
//! 3. Repeat until the horizon.

use super::{Listener, Progress, Stop};
use crate::composition::{Form, Held, Meter, State, Step, advance, apart};
use crate::kernel::fault::Outcome;
use crate::message::mail::Mail;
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
    let meter = Meter { unwatched: progress.unwatched, ..Meter::default() };
    meter.countdown.set(progress.watchdog.countdown);
    let mut now = M::Form::next(state);
    let stop = loop {
        if now > horizon || !proceed(model) {
            break Stop::Finished;
        }
        progress.now = now;
        let mut y = Held::<M::Outputs>::default();
        advance(model, state, y.get(), Step { now, meter: &meter })?;
        now = M::Form::next(state);
        let y = y.release();
        if y.is_empty() {
            // Empty bags own nothing, which the optimiser cannot always see.
            std::mem::forget(y);
        } else if let Some(listener) = listener {
            listener(progress.now, y);
        }
        meter.countdown.update(|steps| steps - 1);
        if meter.countdown.get() == 0 {
            let stalled = progress.watchdog.look(progress.now, meter.transitions.take());
            meter.countdown.set(progress.watchdog.countdown);
            if stalled {
                break Stop::Stalled;
            }
        }
    };
    progress.watchdog.pause(meter.countdown.get(), meter.transitions.get());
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
    let step = Step { now, meter: &Meter::default() };
    if M::Form::next(state) != now {
        return apart::receive(model, state, x, step);
    }
    let mut y = M::Outputs::default();
    apart::collect(model, state, &mut y, step)?;
    apart::commit(model, state, x, step)?;
    if let Some(listener) = listener
        && !y.is_empty()
    {
        listener(now, y);
    }
    Ok(())
}
