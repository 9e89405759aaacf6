//! A log of times as a parameter.

use std::fmt;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use devs_runtime::Time;

use crate::Error;

/// The times in a CSV file: finite, 0 or more, and in order. As a parameter it is set to the file's
/// path, and is usually an `Option<Times>`. The file is read once, and a clone shares the times.
///
/// The times belong to the experiment: a result folder made with other times is refused.
#[derive(Clone, Default)]
pub struct Times {
    file: Arc<str>,
    times: Arc<[Time]>,
    checksum: u64,
}

impl Times {
    /// Reads a file as a spreadsheet saves it.
    ///
    /// # Errors
    /// If the file cannot be read, or is wrong or ambiguous. The error names the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let file = path.as_ref().display().to_string();
        let wrong = |cause: &dyn fmt::Display| Error::wrong_call(format!("{file}: {cause}"));
        let text = std::fs::read_to_string(path).map_err(|cause| wrong(&cause))?;
        let times = text.lines().skip(1).map(|line| line.parse().map_err(|cause| wrong(&cause)));
        Ok(Self { times: times.collect::<Result<_, _>>()?, file: file.into(), checksum: 0 })
    }

    /// The times, for a model to keep. Nothing is copied.
    #[must_use]
    pub fn shared(&self) -> Arc<[Time]> {
        Arc::clone(&self.times)
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }
}

impl Deref for Times {
    type Target = [Time];

    fn deref(&self) -> &[Time] {
        &self.times
    }
}

/// Compares the times, wherever their files lie.
impl PartialEq for Times {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
    }
}

impl fmt::Debug for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Times").field("file", &self.file).field("len", &self.len()).finish()
    }
}

/// A manifest holds the file's name and a checksum. That is all that a report needs.
pub(crate) mod stored {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Times;

    #[derive(Serialize, Deserialize)]
    struct Stored {
        file: String,
        checksum: String,
    }

    pub(crate) fn serialize<S: Serializer>(times: &Times, out: S) -> Result<S::Ok, S::Error> {
        let checksum = format!("{:016x}", times.checksum);
        Stored { file: times.file().to_owned(), checksum }.serialize(out)
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Times, D::Error> {
        let Stored { file, checksum } = Stored::deserialize(input)?;
        let checksum = u64::from_str_radix(&checksum, 16).map_err(D::Error::custom)?;
        Ok(Times { file: file.into(), checksum, ..Times::default() })
    }
}
