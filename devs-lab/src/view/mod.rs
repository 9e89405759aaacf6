//! Records one run, and writes it as a page to step through.

mod column;
mod components;
pub(crate) mod page;
pub(crate) mod recorder;
mod recording;
