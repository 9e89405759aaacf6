//! The choice between the two engines.

use std::marker::PhantomData;

use super::algorithm1::{self, CodeWithOptions};
#[cfg(feature = "interpreter")]
use super::interpreted::{Describe, Interpreted};
use super::progress::{Condition, Listener, Progress, Stop, Watched};
use crate::composition::{Form, State};
#[cfg(feature = "interpreter")]
use crate::interpreter::Interpreter;
use crate::kernel::clock::{Clock, ClockWalk};
use crate::kernel::fault::Outcome;
use crate::kernel::origin::{Setup, Start};
use crate::kernel::path::Segment;
use crate::reflect::step::{Options, Plain};
use crate::{Model, Time};

pub(crate) enum Kind<M> {
    Composed(PhantomData<fn(M)>),
    #[cfg(feature = "interpreter")]
    Interpreted(Describe<M>),
}

impl<M: Model> Kind<M> {
    pub fn composed() -> Self {
        Self::Composed(PhantomData)
    }

    #[cfg(feature = "interpreter")]
    pub fn interpreted() -> Self {
        Self::Interpreted(Describe::new())
    }
}

pub(super) enum Engine<M: Model> {
    Composed(Box<State<M>>),
    #[cfg(feature = "interpreter")]
    Interpreted(Box<Interpreted<M>>),
}

impl<M: Model> Engine<M> {
    pub fn start<'a>(kind: Kind<M>, model: &mut M, start: &'a Start<'a>) -> Outcome<Self> {
        Ok(match kind {
            Kind::Composed(_) => Self::Composed(Box::new(M::Form::start(model, start.origin())?)),
            #[cfg(feature = "interpreter")]
            Kind::Interpreted(describe) => {
                let root = (describe.exclusive)(model);
                let interpreter = Interpreter::start(root, start.origin())?;
                Self::Interpreted(Box::new(Interpreted { interpreter, describe }))
            }
        })
    }

    /// An engine of the same kind that goes on from these clocks, for this model or its clone.
    pub fn resumed(
        &self,
        model: &mut M,
        now: Time,
        setup: Setup,
        clocks: &[Clock],
    ) -> Outcome<Self> {
        let start = Start::of_run(now, setup, Some(clocks));
        match self {
            Self::Composed(_) => Self::start(Kind::composed(), model, &start),
            #[cfg(feature = "interpreter")]
            Self::Interpreted(old) => {
                let mut engine = Self::start(Kind::Interpreted(old.describe), model, &start)?;
                if let Self::Interpreted(new) = &mut engine {
                    new.interpreter.counts = old.interpreter.counts;
                }
                Ok(engine)
            }
        }
    }

    pub fn next(&self) -> Time {
        match self {
            Self::Composed(state) => M::Form::next(state),
            #[cfg(feature = "interpreter")]
            Self::Interpreted(engine) => engine.interpreter.next(),
        }
    }

    /// Makes events up to a finite `horizon`, while the condition holds. `code` is there if the run
    /// has options.
    pub fn run(
        &mut self,
        model: &mut M,
        progress: &mut Progress,
        (horizon, mut condition): (Time, impl Condition<M>),
        listener: Listener<'_, '_, M>,
        (options, code): (&Options<'_>, Option<CodeWithOptions<M>>),
    ) -> Outcome<Stop> {
        let code = code.filter(|_| !options.is_plain());
        if let (Self::Composed(state), None) = (&mut *self, code) {
            return algorithm1::run(model, state, progress, (horizon, condition), listener, Plain);
        }
        let is_asked = !condition.always_holds();
        let mut holds = |model: &M| condition.holds(model);
        let finished = options.watcher.map(|watcher| watcher.finished());
        let until = (horizon, Watched { condition: is_asked.then_some(&mut holds), finished });
        match (self, code) {
            (Self::Composed(state), Some(code)) => {
                code().run(model, state, progress, until, listener, options)
            }
            (Self::Composed(_), None) => unreachable!("a plain run has returned above"),
            #[cfg(feature = "interpreter")]
            (Self::Interpreted(engine), _) => engine.run(model, progress, until, listener, options),
        }
    }

    pub fn input(
        &mut self,
        model: &mut M,
        x: (Time, M::Inputs),
        listener: Listener<'_, '_, M>,
        (options, code): (&Options<'_>, Option<CodeWithOptions<M>>),
    ) -> Outcome {
        match (self, code.filter(|_| !options.is_plain())) {
            (Self::Composed(state), None) => algorithm1::input(model, state, x, listener, Plain),
            (Self::Composed(state), Some(code)) => code().input(model, state, x, listener, options),
            #[cfg(feature = "interpreter")]
            (Self::Interpreted(engine), _) => engine.input(model, x, listener, options),
        }
    }

    /// Shows each atomic component's path and clock, depth first.
    #[cfg_attr(not(feature = "interpreter"), allow(unused_variables))]
    pub fn walk(&self, model: &M, visit: &mut dyn FnMut(&[Segment], &Clock)) {
        let walk = &mut ClockWalk::new(visit);
        match self {
            Self::Composed(state) => M::Form::walk(model, state, walk),
            #[cfg(feature = "interpreter")]
            Self::Interpreted(engine) => {
                engine.interpreter.walk((engine.describe.shared)(model), walk)
            }
        }
    }

    pub fn clocks(&self, model: &M) -> Vec<Clock> {
        let mut clocks = Vec::new();
        self.walk(model, &mut |_, clock| clocks.push(clock.clone()));
        clocks
    }
}
