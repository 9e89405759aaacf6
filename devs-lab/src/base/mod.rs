//! What every other folder needs: errors, limits and the wording of messages.

pub(crate) mod checksum;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod names;
pub(crate) mod panics;
