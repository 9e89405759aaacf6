//! Self-contained web pages. Their scripts and styles are in the crate's folder `web/src`.

pub(crate) mod command;
pub(crate) mod distinct;
pub(crate) mod document;
pub(crate) mod report;
