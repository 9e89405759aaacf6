//! Shares work between two threads. How it is divided never depends on the machine, so a result is
//! the same to the bit on any number of cores.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

use super::matrix::Matrix;

/// A chain of fewer transitions is not worth starting a thread for.
const LEAST_TRANSITIONS: usize = 1 << 17;

/// Whether work on this chain should be shared.
pub(super) fn is_worthwhile(matrix: &Matrix) -> bool {
    matrix.sources.len() >= LEAST_TRANSITIONS
}

/// Runs both functions, in turn where no thread can be started.
pub(super) fn both<A, B: Send>(
    first: impl FnOnce() -> A,
    second: impl FnMut() -> B + Send,
) -> (A, B) {
    let second = Mutex::new(second);
    let second = || second.lock().expect("it runs only once")();
    thread::scope(|scope| match thread::Builder::new().spawn_scoped(scope, second) {
        Ok(other) => (first(), other.join().unwrap_or_else(|panic| resume_unwind(panic))),
        Err(_) => (first(), second()),
    })
}
