//! One thing that happened in a run.

use std::fmt::{self, Debug, Display};

use super::{Component, State};
use crate::kernel::error::Brief;
use crate::model::formats::Shown;
use crate::{NEVER, Time};

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// An atomic model's state when the trace starts.
    Initial,
    /// A message that reaches an input port.
    Input,
    /// A message that leaves an output port.
    Output,
    /// An internal transition.
    Internal,
    /// An external transition.
    External,
    /// A confluent transition.
    Confluent,
}

impl EventKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Initial,
        Self::Input,
        Self::Output,
        Self::Internal,
        Self::External,
        Self::Confluent,
    ];

    /// The name in lower case.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Initial => "initial",
            Self::Input => "input",
            Self::Output => "output",
            Self::Internal => "internal",
            Self::External => "external",
            Self::Confluent => "confluent",
        }
    }
}

impl Display for EventKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A message or a transition. Nothing is formatted until it is asked for.
///
/// It displays as one line, such as `2.5 station.server output done = Job(7)`.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    pub(super) time: Time,
    pub(super) component: &'a Component,
    pub(super) kind: EventKind,
    pub(super) detail: Detail<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Detail<'a> {
    Message { port: &'static str, value: Shown<'a> },
    Transition { state: State<'a>, next: Time },
}

impl<'a> Event<'a> {
    /// The simulated time.
    #[must_use]
    pub fn time(&self) -> Time {
        self.time
    }

    /// The model that it happened to.
    #[must_use]
    pub fn component(&self) -> &'a Component {
        self.component
    }

    /// That model's path. The root's is empty.
    #[must_use]
    pub fn path(&self) -> &'a str {
        self.component.path()
    }

    /// What happened.
    #[must_use]
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// A message's port.
    #[must_use]
    pub fn port(&self) -> Option<&'a str> {
        self.as_message().map(|(port, _)| port)
    }

    /// A message, to be formatted. One without `Debug` shows its type's name, as in `<Job>`.
    #[must_use]
    pub fn value(&self) -> Option<impl Debug + use<'a>> {
        self.as_message().map(|(_, value)| value)
    }

    /// The message itself, if it is a `T`.
    #[must_use]
    pub fn message<T: 'static>(&self) -> Option<&'a T> {
        self.as_message()?.1.value.downcast_ref()
    }

    /// The state after a transition, or at the start of the trace.
    #[must_use]
    pub fn state(&self) -> Option<State<'a>> {
        self.as_transition().map(|(state, _)| state)
    }

    /// When that state's time advance runs out. It is [`NEVER`] for a passive state.
    #[must_use]
    pub fn next_event(&self) -> Option<Time> {
        self.as_transition().map(|(_, next)| next)
    }

    fn as_message(&self) -> Option<(&'a str, Shown<'a>)> {
        match self.detail {
            Detail::Message { port, value } => Some((port, value)),
            Detail::Transition { .. } => None,
        }
    }

    fn as_transition(&self) -> Option<(State<'a>, Time)> {
        match self.detail {
            Detail::Message { .. } => None,
            Detail::Transition { state, next } => Some((state, next)),
        }
    }
}

impl Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = if self.path().is_empty() { "(root)" } else { self.path() };
        write!(f, "{} {path} {} ", Brief(self.time), self.kind)?;
        match self.detail {
            Detail::Message { port, value } => write!(f, "{port} = {value:?}"),
            Detail::Transition { state, next: NEVER } => write!(f, "{state} passive"),
            Detail::Transition { state, next } => write!(f, "{state} next {}", Brief(next)),
        }
    }
}

impl Debug for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Event({self})")
    }
}
