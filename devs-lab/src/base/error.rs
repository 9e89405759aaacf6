//! Why an experiment was refused, or could not finish.

use std::fmt;

use crate::Report;

/// A wrong call, or work that could not be finished. Its text names the cause.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    report: Option<Box<Report>>,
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
        Self { kind: ErrorKind::WrongCall, message: message.into(), report: None }
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Failed, message: message.into(), report: None }
    }

    pub(crate) fn with_report(self, report: Report) -> Self {
        Self { report: Some(Box::new(report)), ..self }
    }

    /// If only some replications failed: the report of the others, with the
    /// [failures](Report::failures).
    #[must_use]
    pub fn report(&self) -> Option<&Report> {
        self.report.as_deref()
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
