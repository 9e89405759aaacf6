//! The usual families of continuous durations. `rand_distr` does the sampling.

use rand_distr::num_traits::Float;

use super::{TimeSource, is_positive, is_range};
use crate::{Context, NEVER, Time};

/// Durations between two bounds, with a peak at the most likely one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Triangular {
    low: Time,
    mode: Time,
    high: Time,
}

impl Triangular {
    /// Durations from `low` to `high`, most likely near `mode`.
    #[must_use]
    pub const fn new(low: Time, mode: Time, high: Time) -> Self {
        Self { low, mode, high }
    }

    #[inline]
    fn sampler(&self, cx: &mut Context) -> Option<rand_distr::Triangular<Time>> {
        let Self { low, mode, high } = *self;
        let sampler = rand_distr::Triangular::new(low, high, mode).ok();
        let need = "finite times with 0 <= low <= mode <= high";
        or_refuse(
            sampler.filter(|_| is_range(low, high)),
            "Triangular",
            need,
            [low, mode, high],
            cx,
        )
    }
}

/// Durations whose logarithm is normal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LogNormal {
    mu: f64,
    sigma: f64,
    /// The constructor's arguments, for an error to show.
    given: [f64; 2],
}

impl LogNormal {
    /// Durations that themselves have this mean and standard deviation.
    #[must_use]
    pub fn with_mean(mean: Time, deviation: Time) -> Self {
        // `Float` computes as the samplers do, with the same bits on every platform.
        let variance = Float::ln_1p((deviation / mean) * (deviation / mean));
        let (mu, sigma) = (Float::ln(mean) - variance / 2.0, variance.sqrt());
        let sigma = if deviation < 0.0 { deviation } else { sigma };
        Self { mu, sigma, given: [mean, deviation] }
    }

    /// Durations whose logarithm has mean `mu` and standard deviation `sigma`.
    #[must_use]
    pub const fn from_logarithm(mu: f64, sigma: f64) -> Self {
        Self { mu, sigma, given: [mu, sigma] }
    }

    #[inline]
    fn sampler(&self, cx: &mut Context) -> Option<rand_distr::LogNormal<Time>> {
        let sampler = rand_distr::LogNormal::new(self.mu, self.sigma).ok();
        let sampler = sampler.filter(|_| self.mu.is_finite() && self.sigma >= 0.0);
        let need = "a finite mean above 0 and a finite deviation of 0 or more";
        or_refuse(sampler, "LogNormal", need, self.given, cx)
    }
}

/// Durations that are the sum of several equal exponential stages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Erlang {
    stages: u32,
    rate: f64,
}

impl Erlang {
    /// Durations of `stages` stages, each of which ends at `rate`.
    #[must_use]
    pub const fn new(stages: u32, rate: f64) -> Self {
        Self { stages, rate }
    }

    /// Durations of `stages` stages that take `mean` in all.
    #[must_use]
    pub const fn with_mean(stages: u32, mean: Time) -> Self {
        Self { stages, rate: stages as f64 / mean }
    }

    #[inline]
    fn sampler(&self, cx: &mut Context) -> Option<rand_distr::Gamma<Time>> {
        let stages = f64::from(self.stages);
        let need = "at least one stage and a finite rate above 0";
        or_refuse(gamma(stages, 1.0 / self.rate), "Erlang", need, [stages, self.rate], cx)
    }
}

/// Durations with a gamma distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Gamma {
    shape: f64,
    scale: Time,
}

impl Gamma {
    /// Durations of mean `shape * scale`.
    #[must_use]
    pub const fn new(shape: f64, scale: Time) -> Self {
        Self { shape, scale }
    }

    /// Durations of this mean and standard deviation.
    #[must_use]
    pub const fn with_mean(mean: Time, deviation: Time) -> Self {
        // The shape keeps the sign of the deviation, so that a negative one is refused.
        let ratio = mean / deviation;
        Self { shape: ratio * ratio.abs(), scale: deviation * deviation / mean }
    }

    #[inline]
    fn sampler(&self, cx: &mut Context) -> Option<rand_distr::Gamma<Time>> {
        let Self { shape, scale } = *self;
        let need = "a finite shape and scale above 0";
        or_refuse(gamma(shape, scale), "Gamma", need, [shape, scale], cx)
    }
}

#[inline]
fn gamma(shape: f64, scale: Time) -> Option<rand_distr::Gamma<Time>> {
    rand_distr::Gamma::new(shape, scale).ok().filter(|_| is_positive(shape) && is_positive(scale))
}

/// Lifetimes that outlast `t` with probability `exp(-(t / scale)^shape)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Weibull {
    scale: Time,
    shape: f64,
}

impl Weibull {
    /// The scale comes first, as in `rand_distr` and Python. A shape above 1 means wear.
    #[must_use]
    pub const fn new(scale: Time, shape: f64) -> Self {
        Self { scale, shape }
    }

    #[inline]
    fn sampler(&self, cx: &mut Context) -> Option<rand_distr::Weibull<Time>> {
        let Self { scale, shape } = *self;
        let sampler = rand_distr::Weibull::new(scale, shape).ok();
        let sampler = sampler.filter(|_| is_positive(scale) && is_positive(shape));
        or_refuse(sampler, "Weibull", "a finite scale and shape above 0", [scale, shape], cx)
    }
}

/// Passes a sampler on, or fails the run if the parameters gave none.
#[inline]
fn or_refuse<S, const N: usize>(
    sampler: Option<S>,
    name: &str,
    need: &str,
    given: [f64; N],
    cx: &mut Context,
) -> Option<S> {
    if sampler.is_none() {
        cx.refuse_draw(name, need, &given);
    }
    sampler
}

/// Implements [`TimeSource`] by the type's `sampler`. The members of a family that are exponential
/// are drawn as such, so that Markov analysis can see them.
macro_rules! time_sources {
    ($($family:ident $(is exponential if $shape:ident is $one:literal, at $rate:expr)?;)*) => {$(
        impl TimeSource for $family {
            #[inline]
            fn draw(&mut self, cx: &mut Context) -> Time {
                let Some(sampler) = self.sampler(cx) else { return NEVER };
                $(if self.$shape == $one {
                    let rate: fn(&Self) -> f64 = $rate;
                    return cx.exponential(rate(self));
                })?
                cx.duration(&sampler)
            }

            fn check_parameters(&self, cx: &mut Context) {
                self.sampler(cx);
            }
        }
    )*};
}

time_sources! {
    Triangular;
    LogNormal;
    Erlang is exponential if stages is 1, at |erlang| erlang.rate;
    Gamma is exponential if shape is 1.0, at |gamma| 1.0 / gamma.scale;
    Weibull is exponential if shape is 1.0, at |weibull| 1.0 / weibull.scale;
}
