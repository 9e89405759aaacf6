//! The small parts of a station. Each keeps one kind of state, and can be read and tested alone.
//!
//! A job inside has a slot, by whose number the parts refer to it.

pub(super) mod breakdowns;
pub(super) mod crew;
pub(super) mod heap;
pub(super) mod line;
pub(super) mod measures;
pub(super) mod services;
pub(super) mod slots;
pub(super) mod timing;
