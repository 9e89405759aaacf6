//! Finds the end of a warm-up by MSER-5.
//!
//! The rule is White's ("An Effective Truncation Heuristic for Bias Reduction in Simulation
//! Output"): of a series in batches of five, drop the start that leaves the least standard error of
//! the mean. It always has an answer, so a second step asks whether the rest has settled.

/// How many windows a pilot run is cut into.
pub(crate) const WINDOWS: u32 = 250;
const BATCH: usize = 5;
const BATCHES: usize = WINDOWS as usize / BATCH;
/// With fewer batches that have values, the series says nothing.
const FEWEST_BATCHES: usize = 10;
/// The last batches always have a small error by chance, so no truncation leaves fewer.
const TAIL: usize = 5;
/// Above this correlation of neighbouring batches within the runs, a run spans too few of the
/// model's own slow changes to tell a level from a drift.
const MOST_CORRELATION: f64 = 0.7;
/// Above this correlation with time, what is left still drifts.
const MOST_DRIFT: f64 = 0.6;
/// Changes below this share of the series' range count as none, so that a decay with no noise ends.
const NEGLIGIBLE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// The windows before this one are the warm-up.
    SettlesAt(usize),
    Unsettled,
    TooFewValues,
}

/// Judges a metric's value in each window of each run. Values that are not finite are left out.
pub(crate) fn judge(runs: &[Vec<f64>]) -> Verdict {
    let in_batch = |run: &[f64], batch: usize| finite_mean(&run[batch * BATCH..][..BATCH]);
    let across_runs =
        |batch| finite_mean(&runs.iter().map(|run| in_batch(run, batch)).collect::<Vec<_>>());
    let means = (0..BATCHES).map(|batch| (batch, across_runs(batch)));
    let (batches, means): (Vec<usize>, Vec<f64>) =
        means.filter(|(_, mean)| mean.is_finite()).unzip();
    if means.len() < FEWEST_BATCHES {
        return Verdict::TooFewValues;
    }
    let (low, high) = means.iter().fold((f64::MAX, f64::MIN), |(l, h), &m| (l.min(m), h.max(m)));
    if high - low <= 1e-9 * high.abs() {
        return Verdict::SettlesAt(0);
    }
    let scaled = |value: f64| (value - low) / (high - low);
    let means: Vec<f64> = means.into_iter().map(scaled).collect();

    let error = |dropped: usize| variance(&means[dropped..]) / (means.len() - dropped) as f64;
    let best = |most: usize| (0..=most).min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(0);
    let half = batches.iter().rposition(|batch| 2 * batch <= BATCHES).unwrap_or(0);
    let most = means.len() - TAIL;
    let dropped = best(half.min(most));

    let (batches, rest) = (&batches[dropped..], &means[dropped..]);
    let time: Vec<f64> = batches.iter().map(|&batch| batch as f64).collect();
    let drift = covariance(rest, &time) / (variance(rest) * variance(&time)).sqrt();
    let (mut together, mut apart) = (0.0, 0.0);
    for run in runs {
        let own = batches.iter().map(|&batch| scaled(in_batch(run, batch)));
        let own: Vec<f64> = own.filter(|mean| mean.is_finite()).collect();
        if own.len() >= TAIL {
            let (earlier, later) = (&own[..own.len() - 1], &own[1..]);
            together += covariance(earlier, later);
            apart += (variance(earlier) * variance(later)).sqrt();
        }
    }
    let drifts = best(most) > dropped && drift.abs() > MOST_DRIFT;
    if drifts || together > MOST_CORRELATION * apart || 2 * batches[0] > BATCHES {
        Verdict::Unsettled
    } else {
        Verdict::SettlesAt(if dropped == 0 { 0 } else { batches[0] * BATCH })
    }
}

/// The mean of the finite values, or NaN if there are none.
fn finite_mean(values: &[f64]) -> f64 {
    let finite = values.iter().filter(|value| value.is_finite());
    finite.clone().sum::<f64>() / finite.count() as f64
}

/// It is never below that of a [`NEGLIGIBLE`] noise.
fn variance(values: &[f64]) -> f64 {
    covariance(values, values) + NEGLIGIBLE * NEGLIGIBLE
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (finite_mean(a), finite_mean(b));
    a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / a.len() as f64
}
