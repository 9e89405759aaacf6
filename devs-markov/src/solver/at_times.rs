//! The distribution of a chain at given times, by the cheaper of two methods.

use super::matrix::Matrix;
use super::squaring;
pub(crate) use super::uniformisation::AtTime;
use super::uniformisation::Uniformised;
use crate::error::{Error, ErrorKind};

/// All answers together may hold this many probabilities.
const MAX_PROBABILITIES: usize = 1 << 27;

/// Squaring is not worth avoiding below this much work.
const SMALL_WORK: f64 = 1e8;

/// Refuses a time that is negative, infinite or NaN.
pub(crate) fn check_times(times: &[f64]) -> Result<(), Error> {
    let Some(time) = times.iter().find(|time| !(0.0..f64::INFINITY).contains(*time)) else {
        return Ok(());
    };
    let cause = format_args!("a time must be finite and 0 or more, but is {time}");
    Err(Error::new(ErrorKind::WrongCall, cause))
}

/// The answer for each time, in their order. Work counts multiplications.
pub(crate) fn solve(
    matrix: &Matrix,
    initial: &[(u32, f64)],
    times: &[f64],
    max_work: f64,
) -> Result<Vec<AtTime>, Error> {
    check_times(times)?;
    if times.len().saturating_mul(matrix.len()) > MAX_PROBABILITIES {
        let cause = format!(
            "{} times of {} states each are too many to hold; ask for fewer at once",
            times.len(),
            matrix.len()
        );
        return Err(Error::new(ErrorKind::TooMuchWork, cause));
    }
    let (chain, last) = (Uniformised::new(matrix), times.iter().copied().fold(0.0, f64::max));
    let mut start = vec![0.0; matrix.len()];
    initial.iter().for_each(|&(state, chance)| start[state as usize] += chance);
    let (stepping, squaring) = (chain.work(last), squaring::work(&chain, last, times.len()));

    let answers = if stepping <= squaring.min(max_work) {
        chain.solve(&start, times, f64::INFINITY)
    } else if squaring <= SMALL_WORK.min(max_work) {
        Some(squaring::solve(&chain, &start, times))
    } else if squaring <= max_work {
        let steady = chain.solve(&start, times, squaring);
        steady.or_else(|| Some(squaring::solve(&chain, &start, times)))
    } else {
        chain.solve(&start, times, max_work)
    };
    answers.ok_or_else(|| {
        let cause = format!(
            "time {last} needs about {:.0e} multiplications, above the limit of {max_work:.0e}: the \
             chain has {} states and rates up to {:.3e}, and is not steady early enough; ask for an \
             earlier time or the long run, simulate, or raise the limit on work",
            stepping.min(squaring),
            matrix.len(),
            matrix.exits.iter().copied().fold(0.0, f64::max),
        );
        Error::new(ErrorKind::TooMuchWork, cause)
    })
}
