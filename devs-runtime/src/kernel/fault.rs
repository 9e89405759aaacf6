//! A fault on its way up the hierarchy. Its path is put together as it goes, so a run without
//! faults keeps no names.

use std::fmt::Display;

use crate::kernel::path::{Segment, path_text};
use crate::{Error, ErrorKind, Time};

/// What a transition comes to. It is one word wide.
pub type Outcome<T = ()> = Result<T, Fault>;

/// Success, under a name that no user's `Ok` can shadow.
pub const DONE: Outcome = Ok(());

/// An [`Error`] that has not yet reached the root.
#[derive(Debug)]
pub struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    /// Innermost first.
    path: Vec<Segment>,
}

impl Fault {
    /// A fault of the component at hand.
    #[cold]
    #[inline(never)]
    pub fn new(kind: ErrorKind, cause: impl Display) -> Self {
        Self(Box::new(Details { kind, cause: cause.to_string(), path: Vec::new() }))
    }

    /// A time advance that is negative or NaN.
    #[cold]
    #[inline(never)]
    pub fn time_advance(value: Time) -> Self {
        let flaw = if value.is_nan() { "NaN".to_owned() } else { format!("negative ({value:?})") };
        let cause = format_args!("the time advance is {flaw}; it must be 0 or more, or NEVER");
        Self::new(ErrorKind::TimeAdvance, cause)
    }

    /// The same fault, seen from the parent of the component that has it.
    #[cold]
    #[inline(never)]
    #[must_use]
    pub fn within(mut self, name: &'static str, index: Option<usize>) -> Self {
        self.0.path.push(Segment { name, index });
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn first(earlier: Option<Self>, later: Self) -> Self {
        earlier.unwrap_or(later)
    }

    /// The error that the user sees, once the fault has reached the root.
    pub fn at(self, time: Time) -> Error {
        let Details { kind, cause, path } = *self.0;
        Error::of_component(kind, path_text(path.iter().rev()), time, cause)
    }
}
