//! One transition of an atomic model, made by a tool that keeps the time and the chance itself.

use std::fmt;

use super::{AnyMail, AtomicNode};
use crate::kernel::clock::{Clock, NextEvent};
use crate::model::context::Probe;
use crate::{Context, Error, Stream, Time};

/// Which of an atomic model's functions a [`Transition`] calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TransitionKind {
    /// `init`.
    Init,
    /// `internal`.
    Internal,
    /// `external`.
    External,
    /// `confluent`.
    Confluent,
}

/// A transition that is due, and that a [`Tool`](super::Tool) must [`make`](Self::make).
pub struct Transition<'a> {
    kind: TransitionKind,
    model: &'a mut dyn AtomicNode,
    inbox: &'a mut dyn AnyMail,
}

impl<'a> Transition<'a> {
    /// A transition of this model, whose input is in `inbox`.
    #[inline]
    pub fn new(
        kind: TransitionKind,
        model: &'a mut dyn AtomicNode,
        inbox: &'a mut dyn AnyMail,
    ) -> Self {
        Self { kind, model, inbox }
    }

    /// Which function is due.
    #[inline]
    #[must_use]
    pub fn kind(&self) -> TransitionKind {
        self.kind
    }

    /// The model, before or after the transition.
    #[inline]
    #[must_use]
    pub fn model(&self) -> &dyn AtomicNode {
        self.model
    }

    /// Calls the function at time `now`. Only `external` is told `elapsed`. Draws come from the
    /// stream, unless a probe answers them.
    ///
    /// It gives the time left to the model's next internal event, whether the model states a time
    /// advance or an event time. It gives `None` if the model has no `external` of its own, so that
    /// its pending event stays as it is.
    ///
    /// # Errors
    /// If the model fails as it would in a simulation. The error's path is empty.
    #[inline]
    pub fn make(
        &mut self,
        now: Time,
        elapsed: Time,
        stream: &mut Stream,
        probe: Option<&mut dyn Probe>,
    ) -> Result<Option<Time>, Error> {
        let mut cx = Context::new(now, stream, None).with_probe(probe.map(|probe| probe as _));
        match self.kind {
            TransitionKind::Init => self.model.init(&mut cx),
            TransitionKind::Internal => self.model.internal(&mut cx),
            TransitionKind::External => self.model.external(elapsed, self.inbox, &mut cx),
            TransitionKind::Confluent => self.model.confluent(self.inbox, &mut cx),
        }
        let ignored = self.kind == TransitionKind::External && cx.input_ignored();
        cx.finish().map_err(|fault| fault.at(now))?;
        if ignored {
            return Ok(None);
        }
        // A simulation's clock knows which times are faults.
        let wish = self.model.next_event();
        let mut clock = Clock { next: now, last: now, stream: stream.clone() };
        clock.schedule(now, wish, None).map_err(|fault| fault.at(now))?;
        Ok(Some(match wish {
            NextEvent::After(advance) => advance,
            NextEvent::At(time) => time - now,
        }))
    }
}

impl fmt::Debug for Transition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transition").field("kind", &self.kind).finish_non_exhaustive()
    }
}
