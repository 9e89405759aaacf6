//! Self-contained web pages. Their scripts and styles are in the crate's folder `web/src`.

pub(crate) mod command;
pub(crate) mod document;
