//! Why a simulation failed, or refused a call.

use std::fmt;

use crate::Time;

/// A fault in a run, or a wrong call.
///
/// After a fault the simulation has failed: its model stays readable, and later runs return the
/// same error. After an [`ErrorKind::WrongCall`] nothing has changed.
///
/// ```
/// use devs_runtime::{ErrorKind, prelude::*};
///
/// #[atomic]
/// struct Backwards;
///
/// impl Atomic for Backwards {
///     fn time_advance(&self) -> Time {
///         -1.0
///     }
/// }
///
/// #[coupled]
/// struct Top {
///     clock: Backwards,
/// }
///
/// let error = Simulation::builder(Top { clock: Backwards }).build().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::TimeAdvance);
/// assert_eq!((error.path(), error.time()), (Some("clock"), 0.0));
/// assert_eq!(
///     error.to_string(),
///     "`clock` at time 0: the time advance is negative (-1.0); it must be 0 or more, or NEVER"
/// );
/// ```
#[derive(Clone, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq)]
struct Details {
    kind: ErrorKind,
    path: Option<String>,
    time: Time,
    cause: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A time advance was negative or NaN, or `reset_statistics` changed it.
    TimeAdvance,
    /// A draw had a bad parameter.
    Distribution,
    /// A coupling's index was outside its array, or named the sender.
    Routing,
    /// A SELECT function returned a position outside its list.
    Select,
    /// Time stopped advancing: the model is not legitimate.
    Illegitimate,
    /// The model is nested deeper than [`MAX_DEPTH`](crate::MAX_DEPTH).
    TooDeep,
    /// A model called [`Context::fail`](crate::Context::fail).
    Model,
    /// An earlier call panicked partway through a step.
    Panicked,
    /// An argument was wrong. Nothing has changed, and the simulation can go on.
    WrongCall,
    /// The next event is at a time too large for the run's resolution.
    Resolution,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, time: Time, cause: String) -> Self {
        Self(Box::new(Details { kind, path: None, time, cause }))
    }

    pub(crate) fn of_component(kind: ErrorKind, path: String, time: Time, cause: String) -> Self {
        Self(Box::new(Details { kind, path: Some(path), time, cause }))
    }

    /// What kind of error this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The component at fault, such as `stations[2].sender`, if there is one. The root's path is
    /// empty.
    #[must_use]
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The simulated time of the error.
    #[must_use]
    pub fn time(&self) -> Time {
        self.0.time
    }

    /// The cause, without the path and the time.
    #[must_use]
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (time, cause) = (Brief(self.time()), self.cause());
        match self.path() {
            Some(path) => write!(f, "{} at time {time}: {cause}", Component(path)),
            None if self.kind() == ErrorKind::WrongCall => f.write_str(cause),
            None => write!(f, "at time {time}: {cause}"),
        }
    }
}

/// `main` and `unwrap` print this form, so it reads as a sentence too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({:?})", self.kind())
    }
}

impl std::error::Error for Error {}

/// A path in a sentence.
pub(crate) struct Component<'a>(pub &'a str);

impl fmt::Display for Component<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            "" => f.write_str("the root model"),
            path => write!(f, "`{path}`"),
        }
    }
}

/// A time in a sentence: exact, with an exponent where plain digits would run on.
pub(crate) struct Brief(pub Time);

impl fmt::Display for Brief {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-6..1e21).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}
