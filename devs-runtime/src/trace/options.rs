//! What to trace.

use std::fmt::{self, Debug};

use super::EventKind;
use crate::model::formats::Formats;
use crate::{NEVER, Time};

/// Chooses the events that an observer is shown, for
/// [`Simulation::observe_with`](crate::Simulation::observe_with). The default is all of them.
///
/// ```
/// use devs_runtime::trace::{EventKind, Trace};
///
/// let trace = Trace::new()
///     .path("stations[..].sender")
///     .path("medium:busy")
///     .kinds([EventKind::Input, EventKind::Output])
///     .from(100.0)
///     .until(101.0);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Trace {
    pub(super) paths: Vec<String>,
    pub(super) kinds: Vec<EventKind>,
    pub(super) formats: Formats,
    from: Time,
    until: Time,
}

impl Trace {
    /// Every event of every component.
    pub fn new() -> Self {
        Self {
            paths: Vec::new(),
            kinds: EventKind::ALL.to_vec(),
            formats: Formats::default(),
            from: Time::NEG_INFINITY,
            until: NEVER,
        }
    }

    /// Traces what matches this pattern or another that is given, and nothing else.
    ///
    /// | Pattern | Matches |
    /// |---|---|
    /// | `stations[2].sender` | That component, and all inside it. |
    /// | `stations`, `stations[..]` | Every element. |
    /// | `*.sender` | `*` is any one component. |
    /// | `**.sender` | `**` is any number of components, even none. |
    /// | `medium:busy`, `medium:*` | That component's port, or all its ports. |
    /// | `:done` | A port of the root. |
    pub fn path(mut self, pattern: impl Into<String>) -> Self {
        self.paths.push(pattern.into());
        self
    }

    /// Traces only these kinds of event.
    pub fn kinds(self, kinds: impl IntoIterator<Item = EventKind>) -> Self {
        Self { kinds: kinds.into_iter().collect(), ..self }
    }

    /// Starts with the events at this time. Until then the run has its full speed.
    pub fn from(self, time: Time) -> Self {
        Self { from: time, ..self }
    }

    /// Ends with the events at this time. Afterwards the run has its full speed.
    pub fn until(self, time: Time) -> Self {
        Self { until: time, ..self }
    }

    /// Shows values of type `T` through `Debug`, where generic code hides that it has it.
    pub fn debug<T: Debug + 'static>(mut self) -> Self {
        self.formats.add::<T>();
        self
    }

    pub(crate) fn times(&self) -> (Time, Time) {
        (self.from, self.until)
    }
}

impl Default for Trace {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace")
            .field("paths", &self.paths)
            .field("kinds", &self.kinds)
            .field("from", &self.from)
            .field("until", &self.until)
            .finish_non_exhaustive()
    }
}
