//! Anderson's acceleration of a fixed-point iteration: the next guess is the combination of the
//! last few results whose changes cancel best.

use std::collections::VecDeque;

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
        let count = self.steps.len();
        // The normal equations, with the right-hand side in the last column.
        let mut system = [[0.0; WINDOW + 1]; WINDOW];
        let mut row = [0.0; WINDOW + 1];
        for (at, &weight) in weights.iter().enumerate() {
            row.iter_mut()
                .zip(&self.steps)
                .for_each(|(entry, step)| *entry = f64::from(step.1[at]));
            row[WINDOW] = change[at];
            for (sums, own) in system.iter_mut().zip(row) {
                sums.iter_mut().zip(row).for_each(|(sum, other)| *sum += weight * own * other);
            }
        }
        let mut correction = vec![0.0; result.len()];
        for (factor, (step, _)) in least_squares(system, count).into_iter().zip(&self.steps) {
            correction
                .iter_mut()
                .zip(step)
                .for_each(|(sum, &step)| *sum -= factor * f64::from(step));
        }
        self.last = Some((result, change));
        correction
    }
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
