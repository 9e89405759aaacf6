//! Gauss-Seidel sweeps, which balance each state's outflow with its inflow in turn.

use std::ops::Range;

use super::anderson::{Anderson, compare};
use super::matrix::{FLOOR, Matrix};
use super::two_cores;

/// The sweeps between two of Anderson's corrections. States are numbered as they were found, so
/// most of the flow goes forwards.
const ROUND: [Direction; 8] = {
    use Direction::{Backwards, Forwards};
    [Forwards, Forwards, Forwards, Backwards, Forwards, Forwards, Forwards, Backwards]
};

/// How far a sweep moves a state, where 1 is to its balance. Going beyond that halves the work on
/// most chains and upsets some, so the second takes over if the first stalls.
const RELAXATIONS: [f64; 2] = [1.2, 1.0];

/// Sweeps that stall at a larger change have not found the shape of the distribution, and leave a
/// rougher start for other methods than a single sweep does.
const HOPELESS: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// A guess by sweeps alone, which are cheap and all that a chain needs if it mixes fast. They go on
/// while a round at least halves the change, down to `tolerance`. They cannot see a slow transition,
/// so a small change is no proof.
pub(super) fn guess(matrix: &Matrix, tolerance: f64) -> Vec<f64> {
    let mut probabilities = vec![1.0 / matrix.len() as f64; matrix.len()];
    for relaxation in RELAXATIONS {
        let (mut anderson, mut last) = (Anderson::default(), f64::INFINITY);
        for count in 0.. {
            let mut changes = probabilities.clone();
            sweep(matrix, &mut probabilities, &ROUND, relaxation);
            let change = compare(&mut changes, &mut probabilities);
            if change <= tolerance {
                return probabilities;
            }
            let has_stalled = count > 1 && change >= last / 2.0;
            if has_stalled && change > HOPELESS {
                probabilities.fill(1.0 / matrix.len() as f64);
                sweep(matrix, &mut probabilities, &[Direction::Forwards], 1.0);
                return probabilities;
            } else if has_stalled || !change.is_finite() {
                break;
            }
            last = change;
            anderson.improve(&mut probabilities, &changes);
        }
    }
    probabilities
}

/// Moves each state towards its balance, once in each of these directions. A large chain is swept in
/// two halves at once. Each sees the other as it was before the sweep.
pub(super) fn sweep(
    matrix: &Matrix,
    probabilities: &mut [f64],
    ways: &[Direction],
    relaxation: f64,
) {
    let len = matrix.len();
    if !two_cores::is_worthwhile(matrix.sources.len()) {
        return ways.iter().for_each(|&way| relax(matrix, probabilities, 0..len, way, relaxation));
    }
    let middle = matrix.starts.partition_point(|&start| start < matrix.sources.len() / 2);
    let mut copy = probabilities.to_vec();
    for &way in ways {
        two_cores::both(
            || relax(matrix, probabilities, 0..middle, way, relaxation),
            || relax(matrix, &mut copy, middle..len, way, relaxation),
        );
        copy[..middle].copy_from_slice(&probabilities[..middle]);
        probabilities[middle..].copy_from_slice(&copy[middle..]);
    }
}

fn relax(
    matrix: &Matrix,
    probabilities: &mut [f64],
    states: Range<usize>,
    way: Direction,
    relaxation: f64,
) {
    // One loop for both directions lets the compiler inline its body.
    let (first, stride) = match way {
        Direction::Forwards => (states.start, 1),
        Direction::Backwards => (states.end.wrapping_sub(1), usize::MAX),
    };
    for count in 0..states.len() {
        let state = first.wrapping_add(count.wrapping_mul(stride));
        let balanced = matrix.inflow(state, probabilities) / matrix.exits[state];
        let moved = relaxation * balanced - (relaxation - 1.0) * probabilities[state];
        // Going beyond a balance far below must not make a probability negative.
        let new = if moved > 0.5 * balanced { moved } else { 0.5 * balanced };
        probabilities[state] = if new > FLOOR { new.min(1.0 / FLOOR.sqrt()) } else { FLOOR };
    }
}
