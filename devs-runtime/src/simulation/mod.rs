//! A model in motion: the calls that run it, and what they promise.

mod algorithm1;
mod attached;
mod builder;
mod engine;
#[cfg(feature = "interpreter")]
mod interpreted;
mod legitimacy;
#[cfg(feature = "interpreter")]
mod observed;
#[cfg(feature = "serde")]
mod resume;
mod statistics;
pub(crate) mod test_bench;
mod warnings;

use std::fmt;

pub use self::attached::Attached;
pub use self::builder::Builder;
use self::engine::Engine;
#[cfg(feature = "serde")]
pub(crate) use self::engine::Kind;
use self::legitimacy::{Inquiry, Watchdog};
use crate::kernel::error::Brief;
use crate::kernel::fault::Outcome;
use crate::kernel::stack;
use crate::message::mail::Mail;
use crate::reflect::NodeMut;
use crate::{Error, ErrorKind, Inputs, Model, NEVER, Outputs, Time};

/// Takes the root's outputs, if anyone wants them.
type Listener<'a, 'b, M> = &'a mut Option<&'b mut dyn FnMut(Time, Outputs<M>)>;

#[derive(Clone)]
struct Progress {
    now: Time,
    watchdog: Watchdog,
    /// Set during a call that does not look at the model between steps.
    unwatched: bool,
}

impl Progress {
    fn new(now: Time, zero_time_limit: u64) -> Self {
        Self { now, watchdog: Watchdog::new(zero_time_limit, now), unwatched: false }
    }
}

/// Why an engine's loop ended without a fault.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    Finished,
    Stalled,
}

/// A run of model `M`.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[atomic]
/// struct Metronome {
///     beats: u32,
/// }
///
/// impl Atomic for Metronome {
///     fn time_advance(&self) -> Time {
///         2.0
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.beats += 1;
///     }
/// }
///
/// let mut sim = Simulation::builder(Metronome { beats: 0 }).build()?;
/// sim.run_until(7.0)?;
/// assert_eq!((sim.model().beats, sim.now(), sim.next_event()), (3, 7.0, 8.0));
/// assert_eq!(sim.step()?, Some(8.0));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
///
/// # Errors
/// Each call that runs the model returns a fault of the run as an [`Error`]. The simulation has
/// then failed, and later runs return the same error.
pub struct Simulation<M: Model> {
    model: Box<M>,
    engine: Engine<M>,
    progress: Progress,
    /// How deep coupled models are nested.
    depth: usize,
    failure: Option<Error>,
    /// Still set on the next call if a panic cut one short.
    in_call: bool,
}

#[allow(clippy::missing_errors_doc, reason = "the type's docs say it once")]
impl<M: Model> Simulation<M> {
    /// Starts to set up a run of `model`.
    #[inline(always)]
    pub fn builder(model: M) -> Builder<M> {
        Builder::new(Box::new(model))
    }

    /// Makes every event up to and including time `end`, and leaves [`now`](Self::now) at `end`.
    /// With [`NEVER`] it is [`run`](Self::run).
    ///
    /// An `end` that is NaN or in the past is a wrong call, which changes nothing.
    pub fn run_until(&mut self, end: Time) -> Result<(), Error> {
        self.run_to(end, end, &mut None)
    }

    /// As [`run_until`](Self::run_until), but the events at `end` stay pending.
    pub fn run_before(&mut self, end: Time) -> Result<(), Error> {
        self.run_to(end, end.next_down(), &mut None)
    }

    /// Runs until the model is passive, and leaves [`now`](Self::now) at the last event.
    pub fn run(&mut self) -> Result<(), Error> {
        self.run_until(NEVER)
    }

    /// Runs while `condition` holds before each step, or until the model is passive.
    pub fn run_while(&mut self, condition: impl FnMut(&M) -> bool) -> Result<(), Error> {
        self.advance(NEVER, condition, &mut None)
    }

    /// Makes one transition of the root and gives its time, or `None` if the model is passive.
    pub fn step(&mut self) -> Result<Option<Time>, Error> {
        let mut taken = false;
        self.advance(NEVER, |_| !std::mem::replace(&mut taken, true), &mut None)?;
        Ok(taken.then_some(self.now()))
    }

    /// Gives the root one bag of input at [`now`](Self::now): a confluent transition if it is
    /// imminent, and otherwise an external one. An empty bag does nothing.
    pub fn inject(&mut self, fill: impl FnOnce(&mut Inputs<M>)) -> Result<(), Error> {
        self.input(fill, |engine, model, now, x| engine.input(model, now, x, &mut None))
    }

    /// Calls [`Atomic::reset_statistics`](crate::Atomic::reset_statistics) on every atomic
    /// component.
    pub fn reset_statistics(&mut self) -> Result<(), Error> {
        self.guarded(|sim| statistics::reset(NodeMut::of(&mut *sim.model), sim.progress.now))
    }

    /// The current time.
    pub fn now(&self) -> Time {
        self.progress.now
    }

    /// The time of the next event, or [`NEVER`] if the model is passive.
    pub fn next_event(&self) -> Time {
        self.engine.next()
    }

    /// The model as of its last transitions. Read time averages with [`now`](Self::now).
    pub fn model(&self) -> &M {
        &self.model
    }

    /// Ends the run and gives the model back.
    pub fn into_model(self) -> M {
        *self.model
    }

    /// The messages that the interpreter has passed, or `None` for the composed engine, which
    /// passes none.
    #[cfg(feature = "interpreter")]
    pub fn message_counts(&self) -> Option<crate::MessageCounts> {
        match &self.engine {
            Engine::Composed(_) => None,
            Engine::Interpreted(engine) => Some(engine.interpreter.counts()),
        }
    }

    /// Makes the events up to `horizon`, and moves on to `end`.
    fn run_to(
        &mut self,
        end: Time,
        horizon: Time,
        listener: Listener<'_, '_, M>,
    ) -> Result<(), Error> {
        self.check_end(end)?;
        self.progress.unwatched = true;
        self.advance(horizon, always, listener)?;
        self.progress.unwatched = false;
        self.arrive(end);
        Ok(())
    }

    /// Whether the run can go on to `end`.
    pub(crate) fn check_end(&self, end: Time) -> Result<(), Error> {
        self.check_usable()?;
        let now = self.now();
        if end.is_nan() || end < now {
            let cause = if end.is_nan() {
                format!("cannot run from time {} to a horizon that is NaN", Brief(now))
            } else {
                format!(
                    "cannot run to time {}, which is in the past: it is now {}",
                    Brief(end),
                    Brief(now)
                )
            };
            return Err(Error::new(ErrorKind::WrongCall, now, cause));
        }
        Ok(())
    }

    /// Moves on to `end`, before which no event is pending.
    fn arrive(&mut self, end: Time) {
        if end != NEVER {
            // Turns -0 into 0.
            self.progress.now = end + 0.0;
        }
    }

    fn advance(
        &mut self,
        horizon: Time,
        proceed: impl FnMut(&M) -> bool,
        listener: Listener<'_, '_, M>,
    ) -> Result<(), Error> {
        // A passive model's next event is past any finite horizon.
        let horizon = horizon.min(Time::MAX);
        let stop = self.guarded(|sim| {
            sim.engine.run(&mut sim.model, &mut sim.progress, horizon, proceed, listener)
        })?;
        self.conclude(stop)
    }

    fn conclude(&mut self, stop: Stop) -> Result<(), Error> {
        if stop == Stop::Finished {
            return Ok(());
        }
        let error = self.guarded(Self::inquire)?;
        Err(self.failure.insert(error).clone())
    }

    fn input(
        &mut self,
        fill: impl FnOnce(&mut Inputs<M>),
        deliver: impl FnOnce(&mut Engine<M>, &mut M, Time, Inputs<M>) -> Outcome,
    ) -> Result<(), Error> {
        self.check_usable()?;
        let mut x = M::Inputs::default();
        fill(&mut x);
        if x.is_empty() {
            return Ok(());
        }
        self.progress.watchdog.reset(self.progress.now);
        self.guarded(|sim| deliver(&mut sim.engine, &mut sim.model, sim.progress.now, x))
    }

    /// Runs a stalled model a little further, to name the components that keep firing.
    #[cold]
    fn inquire(&mut self) -> Outcome<Error> {
        let Progress { now, watchdog, .. } = self.progress.clone();
        let mut inquiry = Inquiry::default();
        while inquiry.wants_more() && self.engine.next() == now {
            let mut clocks = self.engine.clocks(&self.model);
            inquiry.mark(&mut clocks, now);
            self.engine = self.engine.resumed(&mut self.model, now, &clocks)?;
            // A limit of 0 stops the loop after one step, with no second copy of its code.
            let mut progress = Progress::new(now, 0);
            self.engine.run(&mut self.model, &mut progress, now, always, &mut None)?;
            let mut position = 0;
            self.engine.walk(&self.model, &mut |path, clock| {
                inquiry.examine(position, path, clock);
                position += 1;
            });
        }
        Ok(inquiry.verdict(now, &watchdog))
    }

    pub(crate) fn check_usable(&self) -> Result<(), Error> {
        match &self.failure {
            Some(error) => Err(error.clone()),
            None if self.in_call => {
                let cause = "an earlier call panicked, so the run cannot go on".to_owned();
                Err(Error::new(ErrorKind::Panicked, self.now(), cause))
            }
            None => Ok(()),
        }
    }

    /// Runs model code with enough stack, and remembers a fault or a panic.
    #[inline]
    fn guarded<T>(&mut self, call: impl FnOnce(&mut Self) -> Outcome<T>) -> Result<T, Error> {
        self.check_usable()?;
        self.in_call = true;
        let outcome = stack::with_room_for(self.depth, || call(self));
        self.in_call = false;
        outcome.map_err(|fault| self.failure.insert(fault.at(self.progress.now)).clone())
    }
}

fn always<M>(_: &M) -> bool {
    true
}

/// The clone goes on exactly as the original would, random draws included.
impl<M: Model + Clone> Clone for Simulation<M> {
    fn clone(&self) -> Self {
        stack::with_room_for(self.depth, || {
            let mut model = self.model.clone();
            let clocks = self.engine.clocks(&self.model);
            let engine = self.engine.resumed(&mut model, self.now(), &clocks);
            Self {
                model,
                engine: engine.expect("a model that has started is not too deep"),
                progress: self.progress.clone(),
                depth: self.depth,
                failure: self.failure.clone(),
                in_call: self.in_call,
            }
        })
    }
}

impl<M: Model> fmt::Debug for Simulation<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("now", &self.now())
            .field("next_event", &self.next_event())
            .field("failure", &self.failure)
            .finish_non_exhaustive()
    }
}
