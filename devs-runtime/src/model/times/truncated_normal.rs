//! A normal distribution cut to a range, by the rejection methods of Robert, "Simulation of
//! Truncated Normal Variables". A draw takes a few tries on average, however far out the range is.

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, StandardNormal};

use super::TimeSource;
use crate::{Context, NEVER, Time};

/// Normal durations, drawn again until they lie in a range: by default, until they are not
/// negative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TruncatedNormal {
    mean: Time,
    deviation: Time,
    low: Time,
    high: Time,
}

impl TruncatedNormal {
    /// The mean and standard deviation are those of the normal distribution before it is cut.
    #[must_use]
    pub const fn new(mean: Time, deviation: Time) -> Self {
        Self { mean, deviation, low: 0.0, high: NEVER }
    }

    /// Keeps only durations from `low` to `high`, which may be [`NEVER`].
    #[must_use]
    pub const fn between(self, low: Time, high: Time) -> Self {
        Self { low, high, ..self }
    }

    #[inline]
    fn check(&self, cx: &mut Context) -> bool {
        let Self { mean, deviation, low, high } = *self;
        let can_reach_range = deviation > 0.0 || deviation == 0.0 && (low..=high).contains(&mean);
        let is_finite = mean.is_finite() && deviation.is_finite() && low.is_finite();
        let is_valid = is_finite && can_reach_range && 0.0 <= low && low <= high;
        if !is_valid {
            let need = "a finite mean and deviation that can give a time within 0 <= low <= high";
            cx.refuse_draw("TruncatedNormal", need, &[mean, deviation, low, high]);
        }
        is_valid
    }
}

impl TimeSource for TruncatedNormal {
    #[inline]
    fn draw(&mut self, cx: &mut Context) -> Time {
        if self.check(cx) { cx.duration(&Checked(*self)) } else { NEVER }
    }

    fn check_parameters(&self, cx: &mut Context) {
        self.check(cx);
    }
}

/// A distribution whose parameters are valid, so that its draws end.
struct Checked(TruncatedNormal);

impl Distribution<Time> for Checked {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Time {
        let TruncatedNormal { mean, deviation, low, high } = self.0;
        if deviation == 0.0 {
            return mean;
        }
        let (from, to) = ((low - mean) / deviation, (high - mean) / deviation);
        let width = (high - low) / deviation;
        let value = if from > 0.0 {
            low + deviation * beyond(from, width, rng)
        } else if to < 0.0 {
            high - deviation * beyond(-to, width, rng)
        } else {
            mean + deviation * around_zero(from, to, rng)
        };
        value.clamp(low, high)
    }
}

/// A standard normal number in a range that holds 0.
#[inline]
fn around_zero<R: Rng + ?Sized>(from: f64, to: f64, rng: &mut R) -> f64 {
    loop {
        if to - from >= 1.0 {
            let value = rng.sample(StandardNormal);
            if (from..=to).contains(&value) {
                return value;
            }
        } else {
            let value = from + (to - from) * rng.random::<f64>();
            if accepts(value * value / 2.0, rng) {
                return value;
            }
        }
    }
}

/// By how much a standard normal number exceeds `from`, given that it does so by at most `width`.
fn beyond<R: Rng + ?Sized>(from: f64, width: f64, rng: &mut R) -> f64 {
    // So far out, the excess rounds to nothing, and the square below would overflow.
    if from > 1e150 {
        return 0.0;
    }
    let fall_of_density = |excess: f64| excess * (from + excess / 2.0);
    let rate = f64::midpoint(from, (from * from + 4.0).sqrt());
    loop {
        if fall_of_density(width) <= 1.0 {
            let excess = width * rng.random::<f64>();
            if accepts(fall_of_density(excess), rng) {
                return excess;
            }
        } else {
            let excess = rng.sample::<f64, _>(Exp1) / rate;
            let distance = excess - 1.0 / rate;
            if excess <= width && accepts(distance * distance / 2.0, rng) {
                return excess;
            }
        }
    }
}

/// True with probability `exp(-exponent)`.
fn accepts<R: Rng + ?Sized>(exponent: f64, rng: &mut R) -> bool {
    rng.sample::<f64, _>(Exp1) >= exponent
}
