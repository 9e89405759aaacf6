//! The finite part of an atomic model's state.

/// Takes a model's phase in [`Atomic::phase`](crate::Atomic::phase).
#[derive(Debug, Default)]
pub struct Phase {}
