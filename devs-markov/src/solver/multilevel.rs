//! Multilevel aggregation, for chains too wide to eliminate.
//!
//! A Gauss-Seidel sweep settles the proportions among neighbours. A smaller chain of groups, solved
//! in the same way, then moves probability over long distances and across slow transitions.

use super::aggregates::Aggregates;
use super::anderson::{Anderson, compare, correct};
use super::elimination::Envelope;
use super::matrix::{FLOOR, Matrix};
use super::sweeps::Direction::{Backwards, Forwards};
use super::sweeps::{guess, sweep};
use crate::error::{Error, ErrorKind};

/// A way to iterate.
struct Tactic {
    /// Groups that move as one fall short of a smooth change, so this share is added to it.
    overshoot: f64,
    accelerated: bool,
    /// It is given up after this many cycles that fail to halve the change.
    patience: usize,
}

/// From the fastest to the steadiest. Overshooting suits chains that diffuse, and upsets those
/// that drift.
const TACTICS: [Tactic; 3] = [
    Tactic { overshoot: 0.5, accelerated: true, patience: 12 },
    Tactic { overshoot: 0.0, accelerated: true, patience: 80 },
    Tactic { overshoot: 0.0, accelerated: false, patience: 250 },
];

/// A chain of this size is eliminated.
const SMALLEST: usize = 48;

/// The iteration ends when a cycle changes no probability by more than this share of itself.
const TOLERANCE: f64 = 1e-10;

pub(super) fn solve(matrix: &Matrix) -> Result<Vec<f64>, Error> {
    TACTICS.iter().find_map(|tactic| iterate(matrix, tactic)).ok_or_else(|| {
        let cause = format!("the solver does not converge on a chain of {} states", matrix.len());
        Error::new(ErrorKind::NotConverged, cause)
    })
}

fn iterate(matrix: &Matrix, tactic: &Tactic) -> Option<Vec<f64>> {
    let mut probabilities = guess(matrix, TOLERANCE / 2.0);
    let (mut levels, mut anderson) = (Vec::new(), Anderson::default());
    let (mut regroup_at, mut best, mut best_at) = (0, f64::INFINITY, 0);
    for count in 0.. {
        // Groups follow the flows, which are only guessed at first.
        if count == regroup_at {
            levels.clear();
            anderson = Anderson::default();
            levels = group(matrix, &probabilities);
            regroup_at += (3 * count).clamp(3, 60);
        }
        let mut changes = probabilities.clone();
        cycle(
            matrix,
            &mut probabilities,
            &mut levels,
            matrix.sources.len() as f64,
            tactic.overshoot,
        );
        let change = compare(&mut changes, &mut probabilities);
        if change <= TOLERANCE {
            return Some(probabilities).filter(|all| all.iter().all(|one| one.is_finite()));
        } else if change < best / 2.0 {
            (best, best_at) = (change, count);
        } else if count > best_at + tactic.patience {
            break;
        }
        if tactic.accelerated {
            anderson.improve(&mut probabilities, &changes);
        } else {
            // Stopping short ends any oscillation.
            correct(&mut probabilities, |state| -0.2 * changes[state]);
        }
    }
    None
}

fn group(matrix: &Matrix, probabilities: &[f64]) -> Vec<Aggregates> {
    let mut levels = vec![Aggregates::new(matrix, probabilities)];
    while let Some(last) = levels.last().filter(|last| last.matrix.len() > SMALLEST) {
        levels.push(Aggregates::new(&last.matrix, &last.masses));
    }
    levels
}

/// `allowance` is the number of transitions that the next level may visit.
fn cycle(
    matrix: &Matrix,
    probabilities: &mut [f64],
    levels: &mut [Aggregates],
    allowance: f64,
    overshoot: f64,
) {
    let Some((level, deeper)) = levels.split_first_mut() else {
        let total: f64 = probabilities.iter().sum();
        let solved = Envelope::new(matrix).solve(matrix);
        probabilities.iter_mut().zip(solved).for_each(|(old, new)| *old = (total * new).max(FLOOR));
        return;
    };
    sweep(matrix, probabilities, &[Forwards, Backwards, Forwards], 1.0);
    level.update(matrix, probabilities);
    let mut factors = level.masses.clone();
    let twice = !deeper.is_empty() && 2.0 * level.matrix.sources.len() as f64 <= allowance;
    let visits = 1 + u8::from(twice);
    for _ in 0..visits {
        cycle(&level.matrix, &mut factors, deeper, 0.9 * allowance / f64::from(visits), overshoot);
    }
    for (factor, mass) in factors.iter_mut().zip(&level.masses) {
        let ratio = *factor / mass;
        *factor = ratio * (1.0 + 2.0 * overshoot * (ratio - 1.0) / (ratio + 1.0)).max(0.5);
    }
    for (probability, &group) in probabilities.iter_mut().zip(&level.groups) {
        *probability *= factors[group as usize];
    }
    sweep(matrix, probabilities, &[Backwards], 1.0);
}
