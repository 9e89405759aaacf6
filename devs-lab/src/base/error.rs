//! Why an experiment was refused, or could not finish.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, RefUnwindSafe};
use std::sync::Arc;

/// A wrong call, or work that could not be finished. Its text names the cause.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// A report, held without its type: reports are built on code that needs errors.
    results: Option<Arc<AssertUnwindSafe<Box<dyn Any + Send + Sync>>>>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option, a file or a folder was wrong, and no work was done. Exit status 2.
    WrongCall,
    /// The work failed, or its results could not be written. Exit status 1.
    Failed,
}

impl Error {
    pub(crate) fn wrong_call(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::WrongCall, message: message.into(), results: None }
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Failed, message: message.into(), results: None }
    }

    /// Adds the results of the work that did not fail.
    pub(crate) fn with_results(self, results: impl Any + Send + Sync + RefUnwindSafe) -> Self {
        Self { results: Some(Arc::new(AssertUnwindSafe(Box::new(results)))), ..self }
    }

    pub(crate) fn results<T: Any>(&self) -> Option<&T> {
        self.results.as_ref()?.0.downcast_ref()
    }

    /// What kind of error this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// `main` and `unwrap` print this form, so it reads as a sentence too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({:?})", self.kind)
    }
}

impl std::error::Error for Error {}
