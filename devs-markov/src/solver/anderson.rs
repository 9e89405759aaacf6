//! Anderson's acceleration of a fixed-point iteration: the next guess is the combination of the
//! last few results whose changes cancel best.

use std::collections::VecDeque;
use std::iter::zip;

use super::matrix::{FLOOR, normalise};
use super::two_cores::in_halves;

/// Probabilities below this count as if they were this large.
const NEGLIGIBLE: f64 = 1e-20;

/// How many earlier results are combined.
const WINDOW: usize = 6;

#[derive(Default)]
pub(crate) struct Anderson {
    /// The last result, and the change that it made.
    last: Option<(Vec<f64>, Vec<f64>)>,
    /// The differences between successive results, and between their changes.
    steps: VecDeque<(Vec<f32>, Vec<f32>)>,
}

impl Anderson {
    /// What to add to `result`, which differs by `change` from the guess that it came from. Each
    /// entry's square counts by its weight.
    pub fn correction(&mut self, result: Vec<f64>, change: Vec<f64>, weights: &[f64]) -> Vec<f64> {
        if let Some((last_result, last_change)) = self.last.take() {
            let difference = |new: &[f64], old: &[f64]| {
                new.iter().zip(old).map(|(new, old)| (new - old) as f32).collect()
            };
            self.steps.truncate(WINDOW - 1);
            self.steps
                .push_front((difference(&result, &last_result), difference(&change, &last_change)));
        }
        let (steps, mut correction) = (&self.steps, vec![0.0; result.len()]);
        // The normal equations, with the right-hand side in the last column.
        let (mut system, rest) = in_halves(&mut correction, |positions, _| {
            let (mut system, mut row) = ([[0.0; WINDOW + 1]; WINDOW], [0.0; WINDOW + 1]);
            for at in positions {
                row.iter_mut().zip(steps).for_each(|(entry, step)| *entry = f64::from(step.1[at]));
                row[WINDOW] = change[at];
                for (sums, own) in system.iter_mut().zip(row) {
                    let weighted = weights[at] * own;
                    sums.iter_mut().zip(row).for_each(|(sum, other)| *sum += weighted * other);
                }
            }
            system
        });
        zip(system.as_flattened_mut(), rest.as_flattened()).for_each(|(sum, more)| *sum += more);
        let factors = least_squares(system, steps.len());
        in_halves(&mut correction, |positions, sums| {
            for (factor, (step, _)) in zip(factors, steps) {
                zip(&mut *sums, &step[positions.clone()])
                    .for_each(|(sum, &step)| *sum -= factor * f64::from(step));
            }
        });
        self.last = Some((result, change));
        correction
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

/// Anderson's correction of the logarithms, in which no combination is negative.
pub(super) fn accelerated(
    anderson: &mut Anderson,
    probabilities: &[f64],
    changes: Vec<f64>,
) -> Vec<f64> {
    let mut logarithms = probabilities.to_vec();
    in_halves(&mut logarithms, |_, half| half.iter_mut().for_each(|chance| *chance = chance.ln()));
    let weights = probabilities.iter().map(|chance| chance / (chance + NEGLIGIBLE));
    anderson.correction(logarithms, changes, &Vec::from_iter(weights))
}

pub(super) fn correct(probabilities: &mut [f64], logarithms: Vec<f64>) {
    in_halves(probabilities, |positions, half| {
        for (probability, correction) in zip(half, &logarithms[positions]) {
            *probability = (*probability * correction.clamp(-2.0, 2.0).exp()).max(FLOOR);
        }
    });
    normalise(probabilities);
}

/// Gauss-Jordan elimination. A step that adds nothing to the newer ones gets the factor 0.
fn least_squares(mut system: [[f64; WINDOW + 1]; WINDOW], count: usize) -> [f64; WINDOW] {
    let norms: [f64; WINDOW] = std::array::from_fn(|at| system[at][at]);
    for at in 0..count {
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
