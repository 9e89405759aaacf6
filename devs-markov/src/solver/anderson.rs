//! Anderson's acceleration of a fixed-point iteration: the next guess is the combination of the
//! last few results whose changes cancel best.

use std::array::from_fn;
use std::iter::zip;

use super::matrix::{FLOOR, normalise};
use super::two_cores::in_halves;

/// Probabilities below this count as if they were this large.
const NEGLIGIBLE: f64 = 1e-20;

/// How many earlier results are combined.
const WINDOW: usize = 6;

/// What is remembered of one state. All is in logarithms, in which no combination is negative.
#[derive(Clone, Copy, Default)]
struct History {
    /// The last result, and the change that it made.
    result: f64,
    change: f64,
    /// The differences between successive results and between their changes, the latest first.
    result_steps: [f32; WINDOW],
    change_steps: [f32; WINDOW],
}

impl History {
    #[inline]
    fn add(&mut self, result: f64, change: f64) {
        let push = |steps: [f32; WINDOW], step: f64| {
            from_fn(|at| if at == 0 { step as f32 } else { steps[at - 1] })
        };
        let result_steps = push(self.result_steps, result - self.result);
        let change_steps = push(self.change_steps, change - self.change);
        *self = Self { result, change, result_steps, change_steps };
    }
}

#[derive(Default)]
pub(super) struct Anderson {
    states: Vec<History>,
}

impl Anderson {
    /// Improves on probabilities, whose logarithms differ by `changes` from the guess that they
    /// came from.
    pub fn improve(&mut self, probabilities: &mut [f64], changes: &[f64]) {
        if self.states.is_empty() {
            let first = |(chance, &change): (&f64, _)| History {
                result: chance.ln(),
                change,
                ..History::default()
            };
            self.states.extend(zip(&*probabilities, changes).map(first));
            return;
        }
        // The normal equations, with the right-hand side in the last column.
        let (mut system, rest) = in_halves(&mut self.states, |positions, states| {
            let mut system = [[0.0; WINDOW + 1]; WINDOW];
            for (state, at) in zip(states, positions) {
                let (chance, change) = (probabilities[at], changes[at]);
                state.add(chance.ln(), change);
                let row: [f64; WINDOW + 1] =
                    from_fn(|at| state.change_steps.get(at).map_or(change, |&step| step.into()));
                let weight = chance / (chance + NEGLIGIBLE);
                for (sums, own) in zip(&mut system, row) {
                    zip(sums, row).for_each(|(sum, other)| *sum += weight * own * other);
                }
            }
            system
        });
        zip(system.as_flattened_mut(), rest.as_flattened()).for_each(|(sum, more)| *sum += more);
        let (factors, states) = (least_squares(system), &self.states);
        correct(probabilities, |at| {
            let terms = zip(factors, states[at].result_steps);
            -terms.map(|(factor, step)| factor * f64::from(step)).sum::<f64>()
        });
    }
}

/// Normalises the new probabilities, replaces each old one by the logarithm of the factor between
/// the two, and gives the largest relative change.
pub(super) fn compare(old: &mut [f64], new: &mut [f64]) -> f64 {
    normalise(new);
    let (first, second) = in_halves(old, |positions, old| {
        let mut change: f64 = 0.0;
        for (before, &after) in zip(old, &new[positions]) {
            change = change.max((after - *before).abs() / after.max(NEGLIGIBLE));
            *before = (after / *before).ln();
        }
        change
    });
    first.max(second)
}

/// Adds to the logarithm of each probability, within limits.
pub(super) fn correct(probabilities: &mut [f64], correction: impl Fn(usize) -> f64 + Sync) {
    in_halves(probabilities, |positions, half| {
        for (probability, at) in zip(half, positions) {
            *probability = (*probability * correction(at).clamp(-2.0, 2.0).exp()).max(FLOOR);
        }
    });
    normalise(probabilities);
}

/// Gauss-Jordan elimination. A step that adds nothing to the newer ones gets the factor 0.
fn least_squares(mut system: [[f64; WINDOW + 1]; WINDOW]) -> [f64; WINDOW] {
    let norms: [f64; WINDOW] = from_fn(|at| system[at][at]);
    for at in 0..WINDOW {
        let pivot = system[at][at];
        let row =
            system[at].map(|entry| if pivot > 1e-10 * norms[at] { entry / pivot } else { 0.0 });
        for other in &mut system {
            let factor = other[at];
            other.iter_mut().zip(row).for_each(|(entry, own)| *entry -= factor * own);
        }
        system[at] = row;
    }
    system.map(|row| row[WINDOW])
}
