//! The options of a run, and its start.

use std::fmt;

use super::engine::{Engine, Kind};
use super::legitimacy::DEFAULT_LIMIT;
use super::{Progress, Simulation};
use crate::kernel::error::Brief;
use crate::kernel::origin::Start;
use crate::{Error, ErrorKind, Model, Time};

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
}

impl<M: Model> Builder<M> {
    #[inline(always)]
    pub(super) fn new(model: Box<M>) -> Self {
        Self { model, seed: 0, replication: 0, start: 0.0, zero_time_limit: DEFAULT_LIMIT }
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

    /// How many steps may follow one another with time standing still before the run fails as
    /// not legitimate. The default is ten million.
    ///
    /// As a step of many components takes long, the run also fails after twenty times as many
    /// transitions at one instant, or 200 million if that is more. `u64::MAX` turns both off.
    pub fn zero_time_limit(self, steps: u64) -> Self {
        Self { zero_time_limit: steps, ..self }
    }

    /// Initialises the model for the composed engine.
    ///
    /// # Errors
    /// If the start time is not finite, the model is too deep, or a component starts with a fault.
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
        let Self { mut model, seed, replication, start, zero_time_limit } = self;
        if !start.is_finite() {
            let cause = format!("the start time must be finite, but is {}", Brief(start));
            return Err(Error::new(ErrorKind::WrongCall, start, cause));
        }
        // Turns -0 into 0.
        let now = start + 0.0;
        let start = Start::fresh(now, seed, replication);
        match Engine::start(kind, &mut model, &start) {
            Ok(engine) => Ok(Simulation {
                model,
                engine,
                progress: Progress::new(now, zero_time_limit),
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
