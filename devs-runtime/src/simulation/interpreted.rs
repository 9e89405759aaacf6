//! A simulation's calls, as the interpreter carries them out.

use std::mem::take;

use super::progress::{Condition, Listener, Progress, Stop, Watched};
use crate::interpreter::Interpreter;
use crate::kernel::fault::Outcome;
use crate::message::mail::{AnyMail, typed};
use crate::reflect::step::{Options, Work};
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, Time};

/// Function pointers, so that a program that never interprets a model does not compile its
/// description.
pub(crate) struct Describe<M> {
    pub shared: fn(&M) -> NodeRef<'_>,
    pub exclusive: fn(&mut M) -> NodeMut<'_>,
}

impl<M: Model> Describe<M> {
    pub fn new() -> Self {
        Self { shared: |model| NodeRef::of(model), exclusive: |model| NodeMut::of(model) }
    }
}

impl<M> Clone for Describe<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Describe<M> {}

pub(super) struct Interpreted<M> {
    pub interpreter: Interpreter,
    pub describe: Describe<M>,
}

impl<M: Model> Interpreted<M> {
    pub fn run(
        &mut self,
        model: &mut M,
        progress: &mut Progress,
        (horizon, mut condition): (Time, Watched<'_, M>),
        listener: Listener<'_, '_, M>,
        options: &Options<'_>,
    ) -> Outcome<Stop> {
        let (work, describe) = (Work::default(), self.describe.exclusive);
        self.interpreter.run(model, describe, &work, options, |running, model| {
            while running.next() <= horizon && condition.holds(model) {
                let now = running.next();
                progress.now = now;
                running.step(describe(model), &mut |y| tell::<M>(listener, now, y))?;
                if progress.watchdog.tick(now, running.next(), work.transitions.take()) {
                    return Ok(Stop::Stalled);
                }
            }
            Ok(Stop::Finished)
        })
    }

    pub fn input(
        &mut self,
        model: &mut M,
        (now, x): (Time, M::Inputs),
        listener: Listener<'_, '_, M>,
        options: &Options<'_>,
    ) -> Outcome {
        let describe = self.describe.exclusive;
        self.interpreter.run(model, describe, &Work::default(), options, |running, model| {
            *typed(running.inbox()) = x;
            running.input(describe(model), now, &mut |y| tell::<M>(listener, now, y))
        })
    }
}

fn tell<M: Model>(listener: Listener<'_, '_, M>, now: Time, y: &mut dyn AnyMail) {
    if let Some(listener) = listener {
        listener(now, take(typed(y)));
    }
}
