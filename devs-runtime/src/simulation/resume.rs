//! What a snapshot takes from a simulation, and a simulation made of the same again.

use super::engine::{Engine, Kind};
use super::progress::Progress;
use super::{Simulation, algorithm1};
use crate::kernel::clock::Clock;
use crate::kernel::origin::{Setup, Start};
use crate::kernel::stack;
use crate::{Error, Model, Time};

impl<M: Model> Simulation<M> {
    pub(crate) fn clocks(&self) -> Vec<Clock> {
        stack::with_room_for(self.depth, || self.engine.clocks(&self.model))
    }

    pub(crate) fn zero_time_limit(&self) -> u64 {
        self.progress.watchdog.limit
    }

    pub(crate) fn setup(&self) -> Setup {
        self.setup
    }

    /// Gives the simulation, and whether its model has a population.
    pub(crate) fn resume(
        kind: Kind<M>,
        mut model: Box<M>,
        now: Time,
        (setup, zero_time_limit): (Setup, u64),
        clocks: &[Clock],
    ) -> Result<(Self, bool), Error> {
        let start = Start::of_run(now, setup, Some(clocks));
        let engine = Engine::start(kind, &mut *model, &start).map_err(|fault| fault.at(now))?;
        let simulation = Self {
            model,
            engine,
            progress: Progress::new(now, zero_time_limit),
            setup,
            code_with_options: Some(algorithm1::with_options),
            threads: Default::default(),
            depth: start.depth(),
            failure: None,
            in_call: false,
        };
        Ok((simulation, start.has_population()))
    }
}
