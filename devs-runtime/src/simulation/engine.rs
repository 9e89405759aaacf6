//! The choice between the two engines.

use std::marker::PhantomData;

#[cfg(feature = "interpreter")]
use super::interpreted::{Describe, Interpreted};
use super::{Listener, Progress, Stop, algorithm1};
use crate::composition::{Form, State};
#[cfg(feature = "interpreter")]
use crate::interpreter::Interpreter;
use crate::kernel::clock::{Clock, ClockWalk};
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Start;
use crate::kernel::path::Segment;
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
                let interpreter = Interpreter::start(root, start.origin(), false)?;
                Self::Interpreted(Box::new(Interpreted { interpreter, describe }))
            }
        })
    }

    /// An engine of the same kind that goes on from these clocks, for this model or its clone.
    pub fn resumed(&self, model: &mut M, now: Time, clocks: &[Clock]) -> Outcome<Self> {
        let start = Start::resumed(now, clocks);
        match self {
            Self::Composed(_) => Self::start(Kind::composed(), model, &start),
            #[cfg(feature = "interpreter")]
            Self::Interpreted(old) => {
                let mut engine = Self::start(Kind::Interpreted(old.describe), model, &start)?;
                if let Self::Interpreted(new) = &mut engine {
                    new.interpreter.set_counts(old.interpreter.counts());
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

    /// Makes events up to a finite `horizon`, while `proceed` holds.
    pub fn run(
        &mut self,
        model: &mut M,
        progress: &mut Progress,
        horizon: Time,
        proceed: impl FnMut(&M) -> bool,
        listener: Listener<'_, '_, M>,
    ) -> Outcome<Stop> {
        match self {
            Self::Composed(state) => {
                algorithm1::run(model, state, progress, horizon, proceed, listener)
            }
            #[cfg(feature = "interpreter")]
            Self::Interpreted(engine) => {
                engine.run(model, progress, horizon, proceed, listener, None)
            }
        }
    }

    pub fn input(
        &mut self,
        model: &mut M,
        now: Time,
        x: M::Inputs,
        listener: Listener<'_, '_, M>,
    ) -> Outcome {
        match self {
            Self::Composed(state) => algorithm1::input(model, state, now, x, listener),
            #[cfg(feature = "interpreter")]
            Self::Interpreted(engine) => engine.input(model, now, x, listener, None),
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
