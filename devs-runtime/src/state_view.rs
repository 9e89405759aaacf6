//! An atomic model's state as a trace shows it.

/// Takes a model's state in [`Atomic::describe`](crate::Atomic::describe).
#[derive(Debug, Default)]
pub struct StateView {}
