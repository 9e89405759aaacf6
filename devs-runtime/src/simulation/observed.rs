//! A run under an observer. Outside the time that is traced it runs as if there were none.

use super::progress::{Condition, Listener};
use super::{Attached, Simulation, algorithm1};
use crate::reflect::NodeRef;
use crate::reflect::watcher::Watcher;
use crate::trace::{Observer, Trace, Tracer};
use crate::{Error, ErrorKind, Inputs, Model, Time};

impl<M: Model> Simulation<M> {
    /// Shows `observer` every transition and message. See [`trace`](crate::trace).
    ///
    /// Attaching takes time in proportion to the model's size, so keep the result for many calls.
    pub fn observe<'a>(&'a mut self, observer: &'a mut dyn Observer) -> Attached<'a, M> {
        self.observe_with(&Trace::new(), observer).expect("the default options fit every model")
    }

    /// Shows `observer` the transitions and messages that `trace` selects.
    ///
    /// # Errors
    /// A wrong call, if a path is malformed or matches nothing, or if the times are not in order.
    pub fn observe_with<'a>(
        &'a mut self,
        trace: &Trace,
        observer: &'a mut dyn Observer,
    ) -> Result<Attached<'a, M>, Error> {
        let tracer = Tracer::new(trace, NodeRef::of(self.model()), observer)
            .map_err(|cause| Error::new(ErrorKind::WrongCall, self.now(), cause))?;
        let (from, until) = trace.times();
        let (from, until) = (self.round_time(from), self.round_time(until));
        self.code_with_options = Some(algorithm1::with_options);
        let mut attached = Attached::new(self);
        let reflect: fn(&M) -> NodeRef<'_> = |model| NodeRef::of(model);
        attached.observation =
            Some(Observation { tracer, reflect, from, until, stage: Stage::Before });
        Ok(attached)
    }
}

pub(super) struct Observation<'a, M> {
    tracer: Tracer<'a>,
    /// A function pointer, so that a program with no observer does not compile it.
    reflect: fn(&M) -> NodeRef<'_>,
    from: Time,
    until: Time,
    stage: Stage,
}

/// Where the run is, relative to the time that is traced.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Before,
    During,
    After,
}

impl<M: Model> Observation<'_, M> {
    pub fn is_finished(&self) -> bool {
        self.tracer.is_finished()
    }

    fn watcher(&self) -> Option<&dyn Watcher> {
        (self.stage == Stage::During).then_some(&self.tracer)
    }

    pub fn advance(
        &mut self,
        sim: &mut Simulation<M>,
        horizon: Time,
        condition: impl Condition<M> + Copy,
        listener: Listener<'_, '_, M>,
    ) -> Result<(), Error> {
        self.catch_up(sim)?;
        let horizon = horizon.min(Time::MAX);
        while sim.next_event() <= horizon && !self.is_finished() {
            let next = sim.next_event();
            let reach = match self.stage {
                Stage::Before if next < self.from => horizon.min(self.from.next_down()),
                Stage::Before => {
                    self.begin(sim)?;
                    continue;
                }
                Stage::During if next <= self.until => horizon.min(self.until),
                Stage::During | Stage::After => {
                    self.stage = Stage::After;
                    horizon
                }
            };
            sim.advance(reach, condition, listener, self.watcher())?;
            if sim.next_event() <= reach {
                break;
            }
        }
        Ok(())
    }

    pub fn input(
        &mut self,
        sim: &mut Simulation<M>,
        fill: impl FnOnce(&mut Inputs<M>),
        listener: Listener<'_, '_, M>,
    ) -> Result<(), Error> {
        self.catch_up(sim)?;
        sim.input(fill, listener, self.watcher())
    }

    /// Moves to the stage that the current time falls in.
    fn catch_up(&mut self, sim: &mut Simulation<M>) -> Result<(), Error> {
        sim.check_usable()?;
        if self.stage == Stage::Before && (self.from..=self.until).contains(&sim.now()) {
            self.begin(sim)?;
        }
        if sim.now() > self.until {
            self.stage = Stage::After;
        }
        Ok(())
    }

    /// Shows the states that the trace starts from.
    fn begin(&mut self, sim: &mut Simulation<M>) -> Result<(), Error> {
        let start = self.from.max(sim.now());
        self.stage = Stage::During;
        sim.guarded(|sim| {
            self.tracer.begin(start, (self.reflect)(&sim.model), &sim.engine.clocks(&sim.model));
            Ok(())
        })
    }

    /// Shows the starting states of a run that passes the start of the trace with no event.
    pub fn pass_to(&mut self, sim: &mut Simulation<M>, end: Time) -> Result<(), Error> {
        if self.stage == Stage::Before && self.from <= end && self.from.is_finite() {
            self.begin(sim)?;
        }
        Ok(())
    }
}
