//! The chance and the mean time of reaching a state that is never left.

use super::classes::closed_classes;
use super::long_run::{absorption, solve};
use super::matrix::{Matrix, sum};
use crate::error::Error;

/// The chance and the mean time, which is infinite unless the state is sure to be reached. Every
/// state can be reached from the initial ones.
pub(crate) fn chance_and_mean(
    matrix: &Matrix,
    initial: &[(u32, f64)],
    target: usize,
) -> Result<(f64, f64), Error> {
    let (classes, count) = closed_classes(matrix);
    if count > 1 {
        let chances = absorption(matrix, &classes, count, initial)?;
        return Ok((chances[classes[target] as usize], f64::INFINITY));
    }
    // Let the target lead back to the start after a stay. The mean passage is then to that stay as
    // the time outside the target is to the time in it. The longest stay of any state is a fit one.
    let slowest = matrix.exits.iter().copied().filter(|&exit| exit > 0.0).reduce(f64::min);
    let rate = slowest.unwrap_or(1.0);
    let renewing = Matrix::new(matrix.len(), |entry| {
        matrix.entries().for_each(|(from, to, rate)| entry(from as u32, to as u32, rate));
        initial.iter().for_each(|&(state, chance)| entry(target as u32, state, chance * rate));
    });
    let mut shares = solve(&renewing, initial)?.probabilities;
    let inside = std::mem::take(&mut shares[target]);
    Ok((1.0, sum(&shares) / inside.abs() / rate))
}
