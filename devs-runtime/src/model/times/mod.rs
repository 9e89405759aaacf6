//! Sources of durations, for blocks that work with any distribution.
//!
//! ```
//! use devs_runtime::rand_distr::Weibull;
//! use devs_runtime::times::{Exponential, Sampled, TimeSource, Uniform};
//!
//! fn service_time(_: impl TimeSource) {}
//!
//! service_time(2.5);
//! service_time(Exponential::new(0.4));
//! service_time(Uniform::new(2.0, 3.0));
//! service_time(Sampled(Weibull::new(2.8, 1.5)?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rand_distr::Distribution;

use crate::{Context, Time};

/// Gives a block its next duration. A plain [`Time`] is a constant one.
pub trait TimeSource {
    /// The next duration, drawn from the calling component's stream.
    fn draw(&mut self, cx: &mut Context) -> Time;
}

impl TimeSource for Time {
    #[inline(always)]
    fn draw(&mut self, _: &mut Context) -> Time {
        *self
    }
}

impl<S: TimeSource + ?Sized> TimeSource for Box<S> {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        (**self).draw(cx)
    }
}

/// Exponential durations, which Markov analysis can see.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Exponential {
    rate: f64,
}

impl Exponential {
    /// Durations of mean `1 / rate`. Rate 0 means never.
    #[must_use]
    pub const fn new(rate: f64) -> Self {
        Self { rate }
    }

    /// Durations of the given mean.
    #[must_use]
    pub const fn with_mean(mean: Time) -> Self {
        Self { rate: 1.0 / mean }
    }

    /// Events per unit of time.
    #[must_use]
    pub const fn rate(&self) -> f64 {
        self.rate
    }
}

impl TimeSource for Exponential {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        cx.exponential(self.rate)
    }
}

/// Durations spread evenly over an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Uniform {
    low: Time,
    high: Time,
}

impl Uniform {
    /// Durations from `low` to `high`.
    #[must_use]
    pub const fn new(low: Time, high: Time) -> Self {
        Self { low, high }
    }
}

impl TimeSource for Uniform {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        cx.uniform(self.low, self.high)
    }
}

/// Durations from any distribution of [`rand_distr`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Sampled<D>(pub D);

impl<D: Distribution<Time>> TimeSource for Sampled<D> {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        cx.duration(&self.0)
    }
}
