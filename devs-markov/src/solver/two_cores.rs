//! Shares work between two threads. How it is divided never depends on the machine, so a result is
//! the same to the bit on any number of cores.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

/// A chain of fewer transitions is not worth starting a thread for.
const LEAST_TRANSITIONS: usize = 1 << 17;

/// Nor is a list of fewer numbers.
const LEAST_NUMBERS: usize = 1 << 16;

/// Whether work on a chain of this many transitions should be shared.
pub(crate) fn is_worthwhile(transitions: usize) -> bool {
    transitions >= LEAST_TRANSITIONS
}

/// Runs both functions, in turn where no thread can be started.
pub(crate) fn both<A, B: Send>(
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

/// As [`both`], if a chain of this many transitions is worth it.
pub(crate) fn both_if_large<A, B: Send>(
    transitions: usize,
    first: impl FnOnce() -> A,
    mut second: impl FnMut() -> B + Send,
) -> (A, B) {
    if is_worthwhile(transitions) { both(first, second) } else { (first(), second()) }
}

/// Works on the two halves of a list, each with its positions. A short list is all first half.
pub(super) fn in_halves<N: Send, T: Send>(
    numbers: &mut [N],
    work: impl Fn(Range<usize>, &mut [N]) -> T + Sync,
) -> (T, T) {
    let len = numbers.len();
    if len < LEAST_NUMBERS {
        return (work(0..len, numbers), work(len..len, &mut []));
    }
    let (first, second) = numbers.split_at_mut(len / 2);
    both(|| work(0..len / 2, first), || work(len / 2..len, second))
}
