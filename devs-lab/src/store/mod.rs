//! Result folders.
//!
//! The manifest is written before any work, the journal and the remarks during it, and all else at
//! the end from those. Every other file appears whole or not at all, by a rename. So a folder can
//! be resumed whenever its process was stopped.

pub(crate) mod build;
pub(crate) mod claim;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod growth;
pub(crate) mod journal;
pub(crate) mod manifest;
mod remarks;
mod replications;
