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
mod progress;
#[cfg(feature = "serde")]
mod resume;
mod statistics;
pub(crate) mod test_bench;
mod warnings;

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use self::algorithm1::CodeWithOptions;
pub use self::attached::Attached;
pub use self::builder::Builder;
use self::engine::Engine;
#[cfg(feature = "serde")]
pub(crate) use self::engine::Kind;
use self::legitimacy::Inquiry;
use self::progress::{Always, Condition, Listener, Progress, Stop, While};
use crate::kernel::error::Brief;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Setup;
use crate::kernel::resolution::rounded;
use crate::kernel::stack;
use crate::message::mail::Mail;
use crate::message::pool;
use crate::reflect::NodeMut;
use crate::reflect::step::{Options, Threads};
use crate::reflect::watcher::Watcher;
use crate::{Error, ErrorKind, Inputs, Model, NEVER, Time};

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
    setup: Setup,
    /// Present once the run has had an option that needs it.
    code_with_options: Option<CodeWithOptions<M>>,
    /// A panic leaves the pool sound.
    threads: AssertUnwindSafe<Option<Arc<Threads>>>,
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
        self.run_to(end, |end| end)
    }

    /// As [`run_until`](Self::run_until), but the events at `end` stay pending.
    pub fn run_before(&mut self, end: Time) -> Result<(), Error> {
        self.run_to(end, Time::next_down)
    }

    /// Runs until the model is passive, and leaves [`now`](Self::now) at the last event.
    pub fn run(&mut self) -> Result<(), Error> {
        self.run_until(NEVER)
    }

    /// Runs while `condition` holds before each step, or until the model is passive.
    pub fn run_while(&mut self, condition: impl FnMut(&M) -> bool) -> Result<(), Error> {
        self.advance(NEVER, While(condition), &mut None, None)
    }

    /// Makes one transition of the root and gives its time, or `None` if the model is passive.
    pub fn step(&mut self) -> Result<Option<Time>, Error> {
        let mut taken = false;
        self.advance(NEVER, While(|_: &M| !std::mem::replace(&mut taken, true)), &mut None, None)?;
        Ok(taken.then_some(self.now()))
    }

    /// Gives the root one bag of input at [`now`](Self::now): a confluent transition if it is
    /// imminent, and otherwise an external one. An empty bag does nothing.
    pub fn inject(&mut self, fill: impl FnOnce(&mut Inputs<M>)) -> Result<(), Error> {
        self.input(fill, &mut None, None)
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
            Engine::Interpreted(engine) => Some(engine.interpreter.counts),
        }
    }

    /// Makes the events up to the horizon that follows from `end`, and moves on to `end`.
    fn run_to(&mut self, end: Time, horizon: fn(Time) -> Time) -> Result<(), Error> {
        let end = self.check_end(end)?;
        self.advance(horizon(end), Always, &mut None, None)?;
        self.arrive(end);
        Ok(())
    }

    /// The nearest multiple of the resolution, if the run has one.
    pub(crate) fn round_time(&self, time: Time) -> Time {
        rounded(time, self.setup.resolution.as_ref())
    }

    /// Checks that the run can go on to `end`, and gives it rounded.
    pub(crate) fn check_end(&self, end: Time) -> Result<Time, Error> {
        let end = self.round_time(end);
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
        if let Some(resolution) = self.setup.resolution.filter(|_| end != NEVER) {
            resolution.check(end).map_err(|cause| Error::new(ErrorKind::WrongCall, now, cause))?;
        }
        Ok(end)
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
        mut condition: impl Condition<M>,
        listener: Listener<'_, '_, M>,
        watcher: Option<&dyn Watcher>,
    ) -> Result<(), Error> {
        let resolution = self.setup.resolution;
        // A passive model's next event is past any finite horizon.
        let latest = resolution.map_or(Time::MAX, |resolution| resolution.latest());
        let stop = self.guarded(|sim| {
            let options = Options::new(resolution, watcher, sim.threads.as_deref());
            let lent = sim.progress.watchdog.enter();
            let (until, options) =
                ((horizon.min(latest), &mut condition), (&options, sim.code_with_options));
            let stop = sim.engine.run(&mut sim.model, &mut sim.progress, until, listener, options);
            sim.progress.watchdog.leave(lent);
            // What a model makes of bags that have dropped messages is not its fault.
            if sim.progress.watchdog.is_flooded() && stop.is_err() {
                Ok(None)
            } else {
                stop.map(Some)
            }
        })?;
        let next = self.next_event();
        let error = match (stop, resolution) {
            (None, _) => Inquiry::default().verdict(self.now(), &self.progress.watchdog),
            (Some(Stop::Stalled), _) => self.guarded(Self::inquire)?,
            (_, Some(resolution)) if next <= horizon.min(Time::MAX) => match resolution.check(next)
            {
                Err(cause) if condition.holds(&self.model) => {
                    Error::new(ErrorKind::Resolution, self.now(), cause)
                }
                _ => return Ok(()),
            },
            _ => return Ok(()),
        };
        Err(self.failure.insert(error).clone())
    }

    fn input(
        &mut self,
        fill: impl FnOnce(&mut Inputs<M>),
        listener: Listener<'_, '_, M>,
        watcher: Option<&dyn Watcher>,
    ) -> Result<(), Error> {
        self.check_usable()?;
        let mut x = M::Inputs::default();
        fill(&mut x);
        if x.is_empty() {
            return Ok(());
        }
        let now = self.now();
        self.progress.watchdog.reset(now);
        self.guarded(|sim| {
            let (resolution, threads) = (sim.setup.resolution, sim.threads.as_deref());
            let options = Options::new(resolution, watcher, threads);
            sim.engine.input(&mut sim.model, (now, x), listener, (&options, sim.code_with_options))
        })
    }

    /// Runs a stalled model a little further, to name the components that keep firing.
    #[cold]
    fn inquire(&mut self) -> Outcome<Error> {
        let Progress { now, watchdog } = self.progress.clone();
        let options = Options { resolution: self.setup.resolution, ..Options::default() };
        let mut inquiry = Inquiry::default();
        if watchdog.is_flooded() {
            pool::free_spares();
        }
        while inquiry.wants_more() && self.engine.next() == now {
            let mut clocks = self.engine.clocks(&self.model);
            inquiry.mark(&mut clocks, now);
            self.engine = self.engine.resumed(&mut self.model, now, self.setup, &clocks)?;
            self.engine.walk(&self.model, &mut |path, clock| inquiry.note_marked(path, clock));
            // The watchdog stops the loop after one step, with no second copy of its code.
            let mut progress = Progress { now, watchdog: watchdog.for_single_steps() };
            let (_lent, options) = (progress.watchdog.enter(), (&options, self.code_with_options));
            match self.engine.run(
                &mut self.model,
                &mut progress,
                (now, &mut Always),
                &mut None,
                options,
            ) {
                Err(_) if watchdog.is_flooded() => break,
                outcome => outcome?,
            };
            self.engine.walk(&self.model, &mut |path, clock| inquiry.examine(path, clock));
            inquiry.examine_the_departed();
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

/// The clone goes on exactly as the original would, random draws included.
impl<M: Model + Clone> Clone for Simulation<M> {
    fn clone(&self) -> Self {
        stack::with_room_for(self.depth, || {
            let mut model = self.model.clone();
            let clocks = self.engine.clocks(&self.model);
            let engine = self.engine.resumed(&mut model, self.now(), self.setup, &clocks);
            Self {
                model,
                engine: engine.expect("a model that has started is not too deep"),
                progress: self.progress.clone(),
                setup: self.setup,
                code_with_options: self.code_with_options,
                threads: AssertUnwindSafe(self.threads.clone()),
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
