//! What every other folder needs: errors, limits, and the wording of messages and numbers.

pub(crate) mod checksum;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod names;
pub(crate) mod numbers;
pub(crate) mod panics;
pub(crate) mod printable;
pub(crate) mod wording;
