//! Why a snapshot could not be taken, or was refused.

use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};

/// A snapshot that cannot be saved or restored. Its text gives the file, if any, and the reason.
pub struct Error {
    kind: ErrorKind,
    cause: String,
    file: Option<PathBuf>,
    io_kind: Option<io::ErrorKind>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be read or written.
    Io,
    /// The simulation has failed, or the model would not come back as it is.
    Unsavable,
    /// The bytes do not start as a snapshot does.
    NotASnapshot,
    /// The end is missing.
    Truncated,
    /// The bytes are not those that were written.
    Altered,
    /// A later release wrote it, in a format that this one does not know.
    Version,
    /// It was taken of another model, or of another version of this one.
    OtherModel,
}

const MISFIT: &str = "the snapshot does not fit this model: ";

impl Error {
    pub(super) fn new(kind: ErrorKind, cause: String) -> Self {
        Self { kind, cause, file: None, io_kind: None }
    }

    pub(super) fn io(what: &str, cause: io::Error) -> Self {
        let io_kind = Some(cause.kind());
        Self { io_kind, ..Self::new(ErrorKind::Io, format!("{what}: {cause}")) }
    }

    pub(super) fn unsavable(cause: impl Display) -> Self {
        Self::new(ErrorKind::Unsavable, format!("the model cannot be saved: {cause}"))
    }

    pub(super) fn malformed(cause: impl Display) -> Self {
        Self::new(ErrorKind::Altered, format!("the snapshot has been altered: {cause}"))
    }

    pub(super) fn other_model(cause: impl Display) -> Self {
        Self::new(ErrorKind::OtherModel, format!("{MISFIT}{cause}"))
    }

    /// The same refusal, when it is met while saving.
    pub(super) fn while_saving(self) -> Self {
        let cause = self.cause.strip_prefix(MISFIT).unwrap_or(&self.cause);
        Self::unsavable(format_args!("it would not be restored: {cause}"))
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..self }
    }

    /// What kind of error this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For [`ErrorKind::Io`], what the system said. `NotFound` tells a first run from a later one.
    #[must_use]
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        f.write_str(&self.cause)
    }
}

/// `main` and `unwrap` print this form, so it reads as a sentence too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({:?})", self.kind)
    }
}

impl std::error::Error for Error {}
