//! Long times in a small chain, however stiff.
//!
//! Uniformisation gives the matrix of transition probabilities over a short step, and each squaring
//! doubles the step. The work so grows with the logarithm of the time. Rows are scaled back to a
//! sum of 1, which keeps rounding from doubling too.

use super::matrix::normalise;
use super::uniformisation::{AtTime, TINY, Uniformised};

/// A larger chain's matrices would take too much memory.
const MAX_STATES: usize = 4096;

/// The matrix stops changing once the step is long beside the slowest rate. For an estimate of the
/// work, that is taken to be within this many squarings.
const USUAL_SQUARINGS: f64 = 100.0;

/// The work for `count` times up to `last`. A dense multiplication counts for less than a sparse one.
pub(super) fn work(chain: &Uniformised<'_>, last: f64, count: usize) -> f64 {
    let (states, count) = (chain.matrix.len() as f64, count as f64);
    let squarings = (chain.rate * last).log2().clamp(1.0, USUAL_SQUARINGS);
    let work =
        squarings * states.powi(2) * (states + count) / 4.0 + states * chain.work(1.0 / chain.rate);
    if chain.matrix.len() > MAX_STATES { f64::INFINITY } else { work }
}

pub(super) fn solve(chain: &Uniformised<'_>, start: &[f64], times: &[f64]) -> Vec<AtTime> {
    let short = |start: &[f64], times: &[f64]| {
        chain.solve(start, times, f64::INFINITY).expect("there is no limit on the work")
    };
    // A power of two, so that each time is exactly a remainder and a sum of doubled steps.
    let mut step = (1.0 / chain.rate).log2().floor().exp2();
    let mut answers = short(start, &Vec::from_iter(times.iter().map(|time| time % step)));
    // The time spent in each state during the first step.
    let mut spent = short(start, &[step]).remove(0).occupancies;
    let from = |state| {
        let start = Vec::from_iter((0..start.len()).map(|other| f64::from(other == state)));
        short(&start, &[step]).remove(0).probabilities
    };
    let mut rows: Vec<Vec<f64>> = (0..start.len()).map(from).collect();
    let mut error_bound = 256.0 * f64::EPSILON;
    let mut is_steady = false;
    while times.iter().any(|&time| time >= step) {
        for (answer, time) in answers.iter_mut().zip(times) {
            if (time / step).floor() % 2.0 == 1.0 {
                answer.probabilities = product(&answer.probabilities, &rows);
                answer.occupancies = spent_after(&spent, &answer.occupancies, &rows);
                answer.error_bound += error_bound;
            }
        }
        (spent, step) = (spent_after(&spent, &spent, &rows), 2.0 * step);
        if !is_steady {
            let mut squared: Vec<Vec<f64>> = rows.iter().map(|row| product(row, &rows)).collect();
            squared.iter_mut().for_each(|row| normalise(row));
            let mut pairs = rows.iter().flatten().zip(squared.iter().flatten());
            is_steady = pairs.all(|(old, new)| (old - new).abs() <= 1e-14 * new);
            rows = squared;
            error_bound += f64::EPSILON * start.len() as f64;
        }
    }
    answers
}

/// The time spent in each state during one step and a further stretch, given that for the step and
/// for such a stretch from the start. Powers of one matrix commute, so the step can be taken last.
fn spent_after(in_step: &[f64], in_stretch: &[f64], rows: &[Vec<f64>]) -> Vec<f64> {
    product(in_stretch, rows).into_iter().zip(in_step).map(|(later, first)| later + first).collect()
}

fn product(vector: &[f64], rows: &[Vec<f64>]) -> Vec<f64> {
    let mut sums = vec![0.0; vector.len()];
    for (&factor, row) in vector.iter().zip(rows).filter(|&(&factor, _)| factor > 0.0) {
        sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
    }
    // The vector may hold times, whose total can be of any size.
    let negligible = TINY * vector.iter().sum::<f64>();
    sums.iter_mut().filter(|sum| **sum < negligible).for_each(|sum| *sum = 0.0);
    sums
}
