//! Result folders.
//!
//! The manifest is written before any work, the journal during it, and all else at the end from
//! those two. Every file but the journal appears whole or not at all, by a rename. So a folder can
//! be resumed whenever its process was stopped.

pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod journal;
pub(crate) mod manifest;
mod replications;
