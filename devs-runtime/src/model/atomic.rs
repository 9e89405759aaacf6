//! The behaviour of an atomic model.

use crate::kernel::clock::NextEvent;
use crate::model::ports::DeclaredAtomic;
use crate::{Context, Inputs, NEVER, Outputs, Phase, Ports, StateView, Time, Warnings};

/// The functions of an atomic DEVS model. Each has a default.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[atomic(inputs(job: u32), outputs(done: u32))]
/// struct Server {
///     job: Option<u32>,
///     timer: Timer,
/// }
///
/// #[atomic]
/// impl Atomic for Server {
///     fn time_advance(&self) -> Time {
///         self.timer.remaining()
///     }
///     fn output(&self, y: &mut Outputs<Self>) {
///         y.done.extend(self.job);
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.job = None;
///         self.timer.passivate();
///     }
///     fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
///         self.timer.resume(elapsed);
///         if self.job.is_none() {
///             self.job = x.job.into_iter().next();
///             self.timer.hold(cx.exponential(2.0));
///         }
///     }
/// }
///
/// let mut sim = Simulation::builder(Server { job: None, timer: Timer::default() }).build()?;
/// sim.inject(|x| x.job.extend([7, 8]))?;
/// assert_eq!(sim.model().job, Some(7));
/// sim.run()?;
/// assert!(sim.model().job.is_none() && sim.now() > 0.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "the atomic model `{Self}` has no behaviour",
    label = "`Atomic` is not implemented for this model",
    note = "add `impl Atomic for {Self} {{ .. }}`; each of its functions has a default"
)]
#[allow(unused_variables)]
pub trait Atomic: Ports + DeclaredAtomic {
    /// Called once, at the start time, before the first time advance is read.
    #[inline(always)]
    fn init(&mut self, cx: &mut Context) {}

    /// How long the model stays in this state without input, counted from its last transition.
    #[inline(always)]
    fn time_advance(&self) -> Time {
        NEVER
    }

    /// The time of the next internal event, for a model that knows it as a point in time. The
    /// model is then fired at that time to the bit, and `time_advance` is not used.
    ///
    /// It may be [`NEVER`], but not in the past. [`Agenda`](crate::Agenda) has an example.
    #[inline(always)]
    fn event_time(&self) -> Option<Time> {
        None
    }

    /// Sends the output that precedes an internal or confluent transition.
    #[inline(always)]
    fn output(&self, y: &mut Outputs<Self>) {}

    /// The transition when the time advance has run out.
    #[inline(always)]
    fn internal(&mut self, cx: &mut Context) {}

    /// The transition on input, `elapsed` after the last transition. At least one bag holds a
    /// message.
    ///
    /// Afterwards the time advance counts from now, so subtract `elapsed` to keep a pending event.
    /// The default ignores the input and keeps the pending event.
    #[inline(always)]
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        cx.ignore_input();
    }

    /// The transition on input at the moment the time advance runs out, in Parallel DEVS.
    /// The default is `internal`, then `external` with no elapsed time.
    #[inline(always)]
    fn confluent(&mut self, x: Inputs<Self>, cx: &mut Context) {
        self.internal(cx);
        self.external(0.0, x, cx);
    }

    /// Forgets what was measured before `now`, at the end of a warm-up. It may not change the
    /// time advance.
    #[inline]
    fn reset_statistics(&mut self, now: Time) {}

    /// Shows the state in a trace. Without it a trace uses the model's `Debug`, if it has one.
    #[inline]
    fn describe(&self, state: &mut StateView) {}

    /// Gives the finite part of the state that decides the model's future, for Markov analysis.
    /// Leave out clocks and counters.
    #[inline]
    fn phase(&self, phase: &mut Phase) {}

    /// Says what makes the results so far doubtful, for
    /// [`Simulation::warnings`](crate::Simulation::warnings). A result that is wrong calls for
    /// [`Context::fail`] instead.
    #[inline]
    fn warnings(&self, warnings: &mut Warnings) {}
}

/// When the model asks for its next internal event.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn next_event<M: Atomic>(model: &M) -> NextEvent {
    match model.event_time() {
        Some(time) => NextEvent::At(time),
        None => NextEvent::After(model.time_advance()),
    }
}
