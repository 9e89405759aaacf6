//! Sound models, for the cases to wire wrongly.

use devs_runtime::prelude::*;

/// A message with `Clone`.
#[derive(Clone)]
pub struct Job {
    /// Its size.
    pub size: usize,
}

/// A message without `Clone`.
pub struct Token;

/// Takes jobs and gives them back.
#[atomic(inputs(job: Job), outputs(done: Job))]
pub struct Server {
    /// Some state.
    pub busy: bool,
}

impl Atomic for Server {}

/// Takes numbers.
#[atomic(inputs(count: u32))]
pub struct Counter;

impl Atomic for Counter {}

/// Passes on messages of any type.
#[atomic(inputs(input: T), outputs(output: T))]
pub struct Relay<T>(pub Option<T>);

impl<T: 'static> Atomic for Relay<T> {}
