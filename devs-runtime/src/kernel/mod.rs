//! What every engine needs: time, paths, faults, clocks and stack room.

pub(crate) mod clock;
pub(crate) mod error;
pub(crate) mod fault;
pub(crate) mod hint;
pub(crate) mod memory;
pub(crate) mod origin;
pub(crate) mod path;
pub(crate) mod resolution;
pub(crate) mod stack;
pub(crate) mod time;
