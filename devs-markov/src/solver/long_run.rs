//! The long-run distribution of a sparse chain.
//!
//! Each closed class is solved alone, and weighted by the chance of ending in it. No method here
//! subtracts one rate from another. An LU factorisation would, and so loses the slow transitions
//! of a stiff chain; it also fills in on large chains.

use super::classes::{self, TRANSIENT};
use super::elimination::{self, Envelope};
use super::matrix::{Matrix, normalise};
use super::multilevel;
use crate::error::{Error, ErrorKind};

/// The largest residual that is accepted.
const MAX_RESIDUAL: f64 = 1e-9;

pub(crate) struct Distribution {
    pub probabilities: Vec<f64>,
    /// The closed class of each state.
    pub classes: Vec<u32>,
    /// The chance of ending in each closed class.
    pub class_weights: Vec<f64>,
    pub residual: f64,
}

/// The share of time in each state, from these starting states with these probabilities.
pub(crate) fn solve(matrix: &Matrix, initial: &[(u32, f64)]) -> Result<Distribution, Error> {
    let (classes, count) = classes::closed_classes(matrix);
    let class_weights =
        if count == 1 { vec![1.0] } else { absorption(matrix, &classes, count, initial)? };

    let probabilities = if count == 1 && !classes.contains(&TRANSIENT) {
        irreducible(matrix)?
    } else {
        class_by_class(matrix, &classes, &class_weights)?
    };
    let residual = matrix.residual(&probabilities);
    if residual <= MAX_RESIDUAL {
        return Ok(Distribution { probabilities, classes, class_weights, residual });
    }
    let cause =
        format_args!("the solution's residual is {residual:e}, above the {MAX_RESIDUAL:e} allowed");
    Err(Error::new(ErrorKind::NotConverged, cause))
}

fn class_by_class(matrix: &Matrix, classes: &[u32], weights: &[f64]) -> Result<Vec<f64>, Error> {
    let mut members = vec![Vec::new(); weights.len()];
    let mut places = vec![0; matrix.len()];
    for (state, &class) in classes.iter().enumerate().filter(|&(_, &class)| class != TRANSIENT) {
        places[state] = members[class as usize].len() as u32;
        members[class as usize].push(state as u32);
    }
    let mut probabilities = vec![0.0; matrix.len()];
    for (members, &weight) in members.iter().zip(weights).filter(|&(_, &weight)| weight > 0.0) {
        let class = Matrix::new(members.len(), |entry| {
            for (to, &state) in (0..).zip(members) {
                let inside =
                    matrix.column(state as usize).filter(|&(from, _)| classes[from] != TRANSIENT);
                inside.for_each(|(from, rate)| entry(places[from], to, rate));
            }
        });
        for (&state, probability) in members.iter().zip(irreducible(&class)?) {
            probabilities[state as usize] = weight * probability;
        }
    }
    Ok(probabilities)
}

/// The chance of ending in each closed class. If each class were one state that leads back to the
/// start at rate 1, these chances would be in proportion to the time spent in those states.
pub(super) fn absorption(
    matrix: &Matrix,
    classes: &[u32],
    count: usize,
    initial: &[(u32, f64)],
) -> Result<Vec<f64>, Error> {
    let start = count as u32;
    let mut last = start;
    let place = |&class: &u32| {
        last += u32::from(class == TRANSIENT);
        if class == TRANSIENT { last } else { class }
    };
    let places: Vec<u32> = classes.iter().map(place).collect();
    let renewing = Matrix::new(last as usize + 1, |entry| {
        (0..start).for_each(|class| entry(class, start, 1.0));
        initial.iter().for_each(|&(state, chance)| entry(start, places[state as usize], chance));
        // Time does not matter here, and the chain of jumps is less stiff.
        matrix.entries().for_each(|(from, to, rate)| {
            entry(places[from], places[to], rate / matrix.exits[from])
        });
    });
    let mut weights = solve(&renewing, &[])?.probabilities;
    weights.truncate(count);
    normalise(&mut weights);
    Ok(weights)
}

/// Eliminates where that is cheap, and otherwise iterates.
fn irreducible(matrix: &Matrix) -> Result<Vec<f64>, Error> {
    if elimination::is_too_wide(matrix) {
        return multilevel::solve(matrix);
    }
    let envelope = Envelope::new(matrix);
    if envelope.fits(5e8 + 1e3 * matrix.len() as f64) {
        return Ok(envelope.solve(matrix));
    }
    multilevel::solve(matrix)
        .or_else(|error| if envelope.fits(1e11) { Ok(envelope.solve(matrix)) } else { Err(error) })
}
