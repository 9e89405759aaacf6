//! What a snapshot takes from a simulation, and a simulation made of the same again.

use super::engine::{Engine, Kind};
use super::{Progress, Simulation};
use crate::kernel::clock::Clock;
use crate::kernel::origin::Start;
use crate::kernel::stack;
use crate::{Error, Model, Time};

impl<M: Model> Simulation<M> {
    pub(crate) fn clocks(&self) -> Vec<Clock> {
        stack::with_room_for(self.depth, || self.engine.clocks(&self.model))
    }

    pub(crate) fn zero_time_limit(&self) -> u64 {
        self.progress.watchdog.limit
    }

    pub(crate) fn resume(
        kind: Kind<M>,
        mut model: Box<M>,
        now: Time,
        zero_time_limit: u64,
        clocks: &[Clock],
    ) -> Result<Self, Error> {
        let start = Start::resumed(now, clocks);
        let engine = Engine::start(kind, &mut *model, &start).map_err(|fault| fault.at(now))?;
        let progress = Progress::new(now, zero_time_limit);
        Ok(Self { model, engine, progress, depth: start.depth(), failure: None, in_call: false })
    }
}
