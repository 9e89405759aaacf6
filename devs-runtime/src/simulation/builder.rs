//! The options of a run, and its start.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::Simulation;
use super::algorithm1::{self, CodeWithOptions};
use super::engine::{Engine, Kind};
use super::legitimacy::DEFAULT_LIMIT;
use super::progress::Progress;
use crate::kernel::error::Brief;
use crate::kernel::origin::{Setup, Start};
use crate::kernel::resolution::{Resolution, rounded};
use crate::reflect::step::Threads;
use crate::{Error, ErrorKind, Model, Time};

type StartThreads = fn(usize) -> Result<Threads, String>;

/// The options of a [`Simulation`], from [`Simulation::builder`].
///
/// ```
/// use devs_runtime::prelude::*;
/// # #[coupled] struct Plant {}
///
/// let sim = Simulation::builder(Plant {}).seed(7).replication(3).start_at(-10.0).build()?;
/// assert_eq!(sim.now(), -10.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[must_use]
pub struct Builder<M> {
    /// Boxed at once, so that a large model is not copied from frame to frame.
    model: Box<M>,
    seed: u64,
    replication: u64,
    start: Time,
    zero_time_limit: u64,
    resolution: Option<Time>,
    /// Starts the threads, if the run is to have any.
    threads: Option<(usize, StartThreads)>,
    code_with_options: Option<CodeWithOptions<M>>,
}

impl<M: Model> Builder<M> {
    #[inline(always)]
    pub(super) fn new(model: Box<M>) -> Self {
        Self {
            model,
            seed: 0,
            replication: 0,
            start: 0.0,
            zero_time_limit: DEFAULT_LIMIT,
            resolution: None,
            threads: None,
            code_with_options: None,
        }
    }

    /// The seed of all random streams. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Which independent repeat of the seed's run this is. The default is 0.
    pub fn replication(self, replication: u64) -> Self {
        Self { replication, ..self }
    }

    /// The start time, which may be any finite number. The default is 0.
    pub fn start_at(self, start: Time) -> Self {
        Self { start, ..self }
    }

    /// Rounds every event time, the start and each horizon to the nearest multiple of `unit`, so
    /// that three steps of 0.1 tie with one of 0.3. Times up to about 10^15 units are allowed.
    ///
    /// ```
    /// use devs_runtime::prelude::*;
    ///
    /// #[atomic]
    /// struct Metronome;
    ///
    /// impl Atomic for Metronome {
    ///     fn time_advance(&self) -> Time {
    ///         0.1
    ///     }
    /// }
    ///
    /// let mut sim = Simulation::builder(Metronome).resolution(1e-9).build()?;
    /// assert_eq!([sim.step()?, sim.step()?, sim.step()?], [Some(0.1), Some(0.2), Some(0.3)]);
    /// # Ok::<(), devs_runtime::Error>(())
    /// ```
    pub fn resolution(self, unit: Time) -> Self {
        Self { resolution: Some(unit), code_with_options: Some(algorithm1::with_options), ..self }
    }

    /// Lets the composed engine make the tied transitions of a large array on this many threads, or
    /// with 0 on one for each core. The results are the same to the bit.
    ///
    /// The engine times a few transitions, and keeps light steps on one thread. So it does an array
    /// whose elements or messages are not known to be `Send` where its holder is declared, as in a
    /// generic model, and any run under an observer. After a fault, elements behind the one that
    /// failed may have made their transitions too.
    #[cfg(feature = "threads")]
    pub fn threads(self, count: usize) -> Self {
        let start: StartThreads = |count| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
            pool.map_err(|error| format!("cannot start {count} threads: {error}"))
        };
        let threads = (count != 1).then_some((count, start));
        Self { threads, code_with_options: Some(algorithm1::with_options), ..self }
    }

    /// How many steps may follow one another with time standing still before the run fails as
    /// not legitimate. The default is ten million.
    ///
    /// As one step can be much work, the run also fails after 200 million transitions or a billion
    /// messages at one instant, or if the instant takes 40% of the free memory. A limit above the
    /// default raises these in proportion, and `u64::MAX` turns all off.
    pub fn zero_time_limit(self, steps: u64) -> Self {
        Self { zero_time_limit: steps, ..self }
    }

    /// Initialises the model for the composed engine.
    ///
    /// # Errors
    /// If the start time or the resolution is wrong, the model is too deep, or a component starts with a fault.
    pub fn build(self) -> Result<Simulation<M>, Error> {
        self.build_for(Kind::composed())
    }

    /// Initialises the model for the hierarchical interpreter, which gives the same results more
    /// slowly.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    #[cfg(feature = "interpreter")]
    pub fn build_interpreted(self) -> Result<Simulation<M>, Error> {
        self.build_for(Kind::interpreted())
    }

    fn build_for(self, kind: Kind<M>) -> Result<Simulation<M>, Error> {
        let Self {
            mut model,
            seed,
            replication,
            start,
            zero_time_limit,
            resolution,
            threads,
            code_with_options,
        } = self;
        if !start.is_finite() {
            let cause = format!("the start time must be finite, but is {}", Brief(start));
            return Err(Error::new(ErrorKind::WrongCall, start, cause));
        }
        let resolution = (resolution.map(Resolution::new).transpose())
            .and_then(|resolution| {
                resolution.iter().try_for_each(|own| own.check(start)).map(|()| resolution)
            })
            .map_err(|cause| Error::new(ErrorKind::WrongCall, start, cause))?;
        let threads = threads.map(|(count, start)| start(count).map(Arc::new)).transpose();
        let threads = threads.map_err(|cause| Error::new(ErrorKind::WrongCall, start, cause))?;
        // Adding 0 turns -0 into 0.
        let now = rounded(start, resolution.as_ref()) + 0.0;
        let setup = Setup { seed, replication, resolution };
        let start = Start::of_run(now, setup, None);
        match Engine::start(kind, &mut model, &start) {
            Ok(engine) => Ok(Simulation {
                model,
                engine,
                progress: Progress::new(now, zero_time_limit),
                setup,
                code_with_options,
                threads: AssertUnwindSafe(threads),
                depth: start.depth(),
                failure: None,
                in_call: false,
            }),
            Err(fault) => {
                let error = fault.at(now);
                if error.kind() != ErrorKind::TooDeep {
                    return Err(error);
                }
                // Dropping it would recurse through all its levels and could overflow the stack.
                std::mem::forget(model);
                Err(shortened(&error))
            }
        }
    }
}

/// The same error with only the start of its path, which is thousands of names long.
fn shortened(error: &Error) -> Error {
    let names: Vec<&str> = error.path().unwrap_or_default().split('.').take(3).collect();
    let path = format!("{}...", names.join("."));
    Error::of_component(error.kind(), path, error.time(), error.cause().to_owned())
}

impl<M> fmt::Debug for Builder<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("seed", &self.seed)
            .field("replication", &self.replication)
            .field("start", &self.start)
            .finish_non_exhaustive()
    }
}
