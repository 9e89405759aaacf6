//! What only generated code calls, the compile-time checks included.

pub(crate) mod gate;
pub(crate) mod wiring;
