//! Summaries of what a model measures, in bounded memory.
//!
//! | | Of values | Of a level over time |
//! |---|---|---|
//! | Means | [`Tally`] | [`TimeAverage`] |
//! | Percentiles, shares and histograms | [`Distribution`] | [`LevelDistribution`] |
//!
//! A summary that the values do not define, such as the mean of none, is NaN. One NaN among the
//! values makes every summary of them NaN, apart from their count, until they are reset.

mod distribution;
mod level_distribution;
mod tally;
mod time_average;

pub use self::distribution::Distribution;
pub use self::level_distribution::LevelDistribution;
pub use self::tally::Tally;
pub use self::time_average::TimeAverage;

/// `part / whole`, and 0 for a part of nothing: no loss without arrivals, no rate without time.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if part == 0.0 { 0.0 } else { part / whole }
}
