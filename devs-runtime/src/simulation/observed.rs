//! A run under an observer.
//!
//! Composed code has no hooks. So for the time that is traced, the clocks move to an interpreter
//! that opens every component, and afterwards they move back to the simulation's own engine.

use super::engine::{Engine, Kind};
use super::interpreted::{Describe, Interpreted};
use super::{Attached, Listener, Simulation};
use crate::interpreter::Interpreter;
use crate::kernel::origin::Start;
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
        let describe = Describe::<M>::new();
        let tracer = Tracer::new(trace, (describe.shared)(&self.model), observer)
            .map_err(|cause| Error::new(ErrorKind::WrongCall, self.now(), cause))?;
        let (from, until) = trace.times();
        let mut attached = Attached::new(self);
        attached.observation =
            Some(Observation { tracer, describe, from, until, stage: Stage::Before });
        Ok(attached)
    }
}

pub(super) struct Observation<'a, M> {
    tracer: Tracer<'a>,
    describe: Describe<M>,
    from: Time,
    until: Time,
    stage: Stage,
}

/// Where the run is, relative to the time that is traced.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Before,
    During { was_composed: bool },
    After,
}

impl<M: Model> Observation<'_, M> {
    pub fn is_finished(&self) -> bool {
        self.tracer.is_finished()
    }

    pub fn advance(
        &mut self,
        sim: &mut Simulation<M>,
        horizon: Time,
        proceed: impl Fn(&M) -> bool + Copy,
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
                Stage::During { .. } if next <= self.until => horizon.min(self.until),
                Stage::During { .. } | Stage::After => {
                    self.end(sim);
                    horizon
                }
            };
            if let Stage::During { .. } = self.stage {
                let finished = self.tracer.finished_flag();
                let proceed = |model: &M| !finished.get() && proceed(model);
                let stop = sim.guarded(|Simulation { model, engine, progress, .. }| {
                    let tracer = Some(&mut self.tracer as _);
                    interpreted(engine).run(model, progress, reach, proceed, listener, tracer)
                })?;
                sim.conclude(stop)?;
            } else {
                // With `proceed` as it came, this shares the composed loop of a plain run.
                sim.advance(reach, proceed, listener)?;
            }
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
        let traced = matches!(self.stage, Stage::During { .. });
        sim.input(fill, |engine, model, now, x| {
            if traced {
                interpreted(engine).input(model, now, x, listener, Some(&mut self.tracer))
            } else {
                engine.input(model, now, x, listener)
            }
        })
    }

    /// Moves to the stage that the current time falls in.
    fn catch_up(&mut self, sim: &mut Simulation<M>) -> Result<(), Error> {
        sim.check_usable()?;
        if self.stage == Stage::Before && (self.from..=self.until).contains(&sim.now()) {
            self.begin(sim)?;
        }
        if sim.now() > self.until {
            self.end(sim);
        }
        Ok(())
    }

    /// Hands the run to the interpreter, and shows the states that the trace starts from.
    fn begin(&mut self, sim: &mut Simulation<M>) -> Result<(), Error> {
        let (describe, tracer) = (self.describe, &mut self.tracer);
        let start = self.from.max(sim.now());
        let counts = sim.message_counts();
        sim.guarded(|sim| {
            let clocks = sim.engine.clocks(&sim.model);
            let resumed = Start::resumed(sim.progress.now, &clocks);
            let root = (describe.exclusive)(&mut sim.model);
            let mut interpreter = Interpreter::start(root, resumed.origin(), true)?;
            interpreter.set_counts(counts.unwrap_or_default());
            tracer.begin(start, (describe.shared)(&sim.model), &interpreter.paths(), &clocks);
            sim.engine = Engine::Interpreted(Box::new(Interpreted { interpreter, describe }));
            Ok(())
        })?;
        self.stage = Stage::During { was_composed: counts.is_none() };
        Ok(())
    }

    /// Hands the run back. A run that has failed stays as it is, and keeps its error.
    pub fn end(&mut self, sim: &mut Simulation<M>) {
        let stage = std::mem::replace(&mut self.stage, Stage::After);
        let Stage::During { was_composed } = stage else { return };
        let _ = sim.guarded(|sim| {
            let (now, clocks) = (sim.progress.now, sim.engine.clocks(&sim.model));
            sim.engine = if was_composed {
                let start = Start::resumed(now, &clocks);
                Engine::start(Kind::composed(), &mut *sim.model, &start)?
            } else {
                sim.engine.resumed(&mut sim.model, now, &clocks)?
            };
            Ok(())
        });
    }

    /// Shows the starting states of a run that passes the start of the trace with no event.
    pub fn pass_to(&mut self, sim: &mut Simulation<M>, end: Time) -> Result<(), Error> {
        if self.stage == Stage::Before && self.from <= end && self.from.is_finite() {
            self.begin(sim)?;
        }
        Ok(())
    }
}

fn interpreted<M: Model>(engine: &mut Engine<M>) -> &mut Interpreted<M> {
    match engine {
        Engine::Interpreted(engine) => engine,
        Engine::Composed(_) => unreachable!("the traced time is interpreted"),
    }
}
