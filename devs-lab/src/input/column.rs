//! The numbers that a parameter takes from a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::checksum;
use crate::base::error::Error;
use crate::base::wording::one_line;
use crate::input::file_name::FileName;

/// One column of a file. A clone shares the numbers.
#[derive(Clone, Default)]
pub struct Column {
    /// The file's name as the user gave it, with its options.
    pub(crate) file: Arc<str>,
    pub(crate) numbers: Arc<[f64]>,
    pub(crate) checksum: u64,
    /// What the user should know of how the file was read.
    pub(crate) notes: Arc<[String]>,
}

impl Column {
    /// `read` gives the numbers, and may add notes.
    pub(crate) fn read(
        name: &Path,
        read: impl FnOnce(&FileName<'_>, &mut Vec<String>) -> Result<Vec<f64>, String>,
    ) -> Result<Self, Error> {
        let (parts, mut notes) = (FileName::split(name), Vec::new());
        let in_file = |text: &String| format!("{}: {text}", parts.path.display());
        let numbers =
            read(&parts, &mut notes).map_err(|cause| Error::wrong_call(in_file(&cause)))?;
        Ok(Self {
            file: name.display().to_string().into(),
            checksum: checksum::of_words(numbers.iter().map(|number| number.to_bits())),
            numbers: numbers.into(),
            notes: notes.iter().map(|note| one_line(&in_file(note))).collect(),
        })
    }

    pub(crate) fn debug(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name).field("file", &self.file).field("len", &self.numbers.len()).finish()
    }
}

/// Compares the numbers, wherever their files lie.
impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.debug("Column", f)
    }
}

/// What a manifest holds of a column. A report does not need the numbers.
#[derive(Serialize, Deserialize)]
struct Stored {
    file: String,
    checksum: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

impl Serialize for Column {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let checksum = format!("{:016x}", self.checksum);
        Stored { file: self.file.to_string(), checksum, notes: self.notes.to_vec() }.serialize(out)
    }
}

impl<'a> Deserialize<'a> for Column {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Self, D::Error> {
        let Stored { file, checksum, notes } = Stored::deserialize(input)?;
        let checksum = u64::from_str_radix(&checksum, 16).map_err(serde::de::Error::custom)?;
        Ok(Self { file: file.into(), checksum, notes: notes.into(), numbers: Arc::default() })
    }
}
