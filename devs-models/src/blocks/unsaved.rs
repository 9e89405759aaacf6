//! The user's code inside a block.

use std::fmt;

/// A closure, or a value of a type that the block does not know. Saving it fails with the way out.
#[derive(Clone)]
pub(super) struct Unsaved<F> {
    pub code: F,
    /// What it is, and what to use in a run that must be saved.
    advice: &'static str,
}

impl<F> Unsaved<F> {
    pub fn new(code: F, advice: &'static str) -> Self {
        Self { code, advice }
    }
}

impl<F> fmt::Debug for Unsaved<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, _) = self.advice.split_once(';').unwrap_or((self.advice, ""));
        write!(f, "<{what}>")
    }
}

#[cfg(feature = "serde")]
impl<F> serde::Serialize for Unsaved<F> {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom(format_args!("a snapshot cannot hold {}", self.advice)))
    }
}

#[cfg(feature = "serde")]
impl<'de, F> serde::Deserialize<'de> for Unsaved<F> {
    fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom("a snapshot cannot hold code"))
    }
}
