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

/// The ports of a step in a line.
#[ports(inputs(job: Job), outputs(done: Job))]
pub struct Stage;

/// Fits [`Stage`].
#[atomic(ports = Stage)]
pub struct Lathe;

impl Atomic for Lathe {}

/// Other ports.
#[ports(inputs(order: u32))]
pub struct Outlet;

/// Fits [`Outlet`].
#[atomic(ports = Outlet)]
pub struct Shop;

impl Atomic for Shop {}

/// Has a port that must be coupled, and methods that are named like those of an array or `Option`.
#[atomic(inputs(job: Job, #[required] ready: ()))]
pub struct Queue(pub Vec<Job>);

impl Atomic for Queue {}

impl Queue {
    /// The number of jobs.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no job.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether there is a job.
    pub fn is_some(&self) -> bool {
        !self.is_empty()
    }
}
