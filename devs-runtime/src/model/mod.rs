//! What a modeller writes against: `Atomic`, `Context`, timers, durations, phases and SELECT.

pub(crate) mod agenda;
pub(crate) mod atomic;
pub(crate) mod context;
pub(crate) mod formats;
pub(crate) mod phase;
pub(crate) mod ports;
pub(crate) mod select;
pub(crate) mod state_view;
pub mod times;
pub(crate) mod warnings;
