//! Algorithm 1 of Lee and Kim: the whole simulator of a composed model.
//!
//! 1. Advance the time to the model's next event.
//! 2. Apply its output function and internal transition.
//! 3. Repeat until the horizon.

use super::progress::{Condition, Listener, Progress, Stop, Watched};
use crate::composition::{Form, OnStack, State, advance, called, release};
use crate::kernel::fault::Outcome;
use crate::message::mail::Mail;
use crate::message::traffic;
use crate::reflect::step::{Equipped, Extras, Options, Step, Work};
use crate::{Inputs, Model, Time};

/// Makes events up to a finite `horizon`, while the condition holds.
pub(super) fn run<M: Model, X: Extras>(
    model: &mut M,
    state: &mut State<M>,
    progress: &mut Progress,
    (horizon, condition): (Time, impl Condition<M>),
    listener: Listener<'_, '_, M>,
    extras: X,
) -> Outcome<Stop> {
    traffic::with_alarm(|alarm| {
        run_loop(model, state, progress, (horizon, condition), listener, extras, alarm)
    })
}

/// Never inlined: as arguments, the model and its state are known not to alias.
#[inline(never)]
fn run_loop<M: Model, X: Extras>(
    model: &mut M,
    state: &mut State<M>,
    progress: &mut Progress,
    (horizon, mut condition): (Time, impl Condition<M>),
    listener: Listener<'_, '_, M>,
    extras: X,
    alarm: &std::cell::Cell<u64>,
) -> Outcome<Stop> {
    let work = Work { unwatched: condition.always_holds(), ..Work::default() };
    work.countdown.set(progress.watchdog.countdown);
    let mut now = M::Form::next(state);
    let stop = loop {
        if now > horizon || !condition.holds(model) {
            break Stop::Finished;
        }
        progress.now = now;
        let mut y = OnStack::<M::Outputs>::default();
        advance(model, state, &mut y, Step { now, work: &work, extras })?;
        now = M::Form::next(state);
        let y = release(y);
        if y.is_empty() {
            // Empty bags own nothing, which the optimiser cannot always see.
            std::mem::forget(y);
        } else if let Some(listener) = listener {
            listener(progress.now, y);
        }
        work.countdown.update(|steps| steps - 1);
        if work.countdown.get() <= alarm.get() {
            progress.watchdog.pause(work.countdown.get(), work.transitions.take());
            let stalled = progress.watchdog.end_batch(progress.now, now);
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
pub(super) fn input<M: Model, X: Extras>(
    model: &mut M,
    state: &mut State<M>,
    (now, x): (Time, Inputs<M>),
    listener: Listener<'_, '_, M>,
    extras: X,
) -> Outcome {
    let step = Step { now, work: &Work::default(), extras };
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

/// The two functions above for a run with options. They are behind `dyn`, so that a program that
/// sets no option does not compile its model a second time.
pub(crate) trait WithOptions<M> {
    fn run(
        &self,
        model: &mut M,
        state: &mut State<M>,
        progress: &mut Progress,
        until: (Time, Watched<'_, M>),
        listener: Listener<'_, '_, M>,
        options: &Options<'_>,
    ) -> Outcome<Stop>
    where
        M: Model;

    fn input(
        &self,
        model: &mut M,
        state: &mut State<M>,
        x: (Time, Inputs<M>),
        listener: Listener<'_, '_, M>,
        options: &Options<'_>,
    ) -> Outcome
    where
        M: Model;
}

/// Gives the code of model `M` for a run with options.
pub(crate) type CodeWithOptions<M> = fn() -> Box<dyn WithOptions<M>>;

pub(crate) fn with_options<M: Model>() -> Box<dyn WithOptions<M>> {
    struct Code;

    impl<M: Model> WithOptions<M> for Code {
        fn run(
            &self,
            model: &mut M,
            state: &mut State<M>,
            progress: &mut Progress,
            until: (Time, Watched<'_, M>),
            listener: Listener<'_, '_, M>,
            options: &Options<'_>,
        ) -> Outcome<Stop> {
            run(model, state, progress, until, listener, Equipped::at_root(options))
        }

        fn input(
            &self,
            model: &mut M,
            state: &mut State<M>,
            x: (Time, Inputs<M>),
            listener: Listener<'_, '_, M>,
            options: &Options<'_>,
        ) -> Outcome {
            input(model, state, x, listener, Equipped::at_root(options))
        }
    }
    Box::new(Code)
}
