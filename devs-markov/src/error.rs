//! Why a model cannot be analysed.

use std::fmt::{self, Display};

/// A refusal to analyse a model, with the component at fault and the reason.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    path: Option<String>,
    cause: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A delay is not 0, `NEVER`, one exponential draw or the remainder of one.
    NotExponential,
    /// The outcomes of a draw cannot be listed.
    NotEnumerable,
    /// The model can enter a cycle of zero-time states that has no exit.
    ZeroTimeCycle,
    /// There are more states than [`Analysis::max_states`](crate::Analysis::max_states).
    TooManyStates,
    /// Two states with the same phases behave differently.
    IncompletePhase,
    /// A reachable transition has a fault that would also end a simulation.
    Model,
    /// The couplings do not fit the classes of the decomposition.
    Coupling,
    /// An iteration did not reach the accuracy that it must.
    NotConverged,
    /// An argument was wrong, such as the name of a port.
    WrongCall,
    /// The answer at a time needs more than [`Analysis::max_work`](crate::Analysis::max_work).
    TooMuchWork,
    /// The model has a `Population` or an `AnyModel`.
    Unsupported,
    /// A rate was asked of a solution that gives [only states](crate::Solution::states_only).
    StatesOnly,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Display) -> Self {
        Self(Box::new(Details { kind, path: None, cause: cause.to_string() }))
    }

    pub(crate) fn at(kind: ErrorKind, path: &str, cause: impl Display) -> Self {
        Self(Box::new(Details { kind, path: Some(path.to_owned()), cause: cause.to_string() }))
    }

    /// The same error with more said about its cause.
    pub(crate) fn noting(mut self, note: &str) -> Self {
        self.0.cause += note;
        self
    }

    /// What kind of error this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The component at fault, such as `station.buffer`, if there is one. The root's path is empty.
    #[must_use]
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The reason, without the path.
    #[must_use]
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

/// A fault that would also end a simulation.
impl From<devs_runtime::Error> for Error {
    fn from(error: devs_runtime::Error) -> Self {
        let (path, cause) = (error.path().map(str::to_owned), error.cause().to_owned());
        Self(Box::new(Details { kind: ErrorKind::Model, path, cause }))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path() {
            Some("") => write!(f, "cannot analyse the root model: {}", self.cause()),
            Some(path) => write!(f, "cannot analyse `{path}`: {}", self.cause()),
            None => f.write_str(self.cause()),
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
