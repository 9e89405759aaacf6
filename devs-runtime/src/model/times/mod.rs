//! Sources of durations, for blocks that work with any distribution.
//!
//! All can be saved in a snapshot. A bad parameter fails the run with the path of the block that
//! holds the source: at the start if the block calls [`TimeSource::check_parameters`], and else
//! at the first draw.
//!
//! ```
//! use devs_runtime::rand_distr::Pareto;
//! use devs_runtime::times::{Empirical, Exponential, LogNormal, Sampled, TimeSource, Uniform};
//!
//! fn service_time(_: impl TimeSource) {}
//!
//! service_time(2.5);
//! service_time(Exponential::new(0.4));
//! service_time(Uniform::new(2.0, 3.0));
//! service_time(LogNormal::with_mean(2.5, 0.8));
//! service_time(Empirical::new([2.1, 2.4, 3.0]));
//! service_time(Sampled(Pareto::new(1.5, 2.5)?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod continuous;
mod discrete;
mod truncated_normal;

use rand_distr::Distribution;

pub use self::continuous::{Erlang, Gamma, LogNormal, Triangular, Weibull};
pub use self::discrete::{Empirical, WholeNumbers};
pub use self::truncated_normal::TruncatedNormal;
use crate::{Context, NEVER, Time};

/// Gives a block its next duration. A plain [`Time`] is a constant one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a source of durations",
    note = "a constant needs a point, as in `4.0`; the others are in `devs_runtime::times`"
)]
pub trait TimeSource {
    /// The next duration, drawn from the calling component's stream.
    fn draw(&mut self, cx: &mut Context) -> Time;

    /// When the last duration ends, if the source knows that as a point in time. A block then
    /// meets it to the bit, where adding the duration to the present time could round.
    #[inline(always)]
    fn ends_at(&self) -> Option<Time> {
        None
    }

    /// Fails the run if no duration can be drawn with these parameters. A block calls it in
    /// `init`, so that a mistake shows before the run. It draws nothing.
    #[inline]
    fn check_parameters(&self, cx: &mut Context) {
        let _ = cx;
    }
}

/// Whether a number is above 0 and finite.
#[inline]
fn is_positive(number: f64) -> bool {
    number > 0.0 && number < NEVER
}

/// Whether the bounds are finite and in order, and admit no negative duration.
#[inline]
fn is_range(low: Time, high: Time) -> bool {
    0.0 <= low && low <= high && high < NEVER
}

impl TimeSource for Time {
    #[inline(always)]
    fn draw(&mut self, _: &mut Context) -> Time {
        *self
    }

    fn check_parameters(&self, cx: &mut Context) {
        if self.is_nan() || *self < 0.0 {
            cx.refuse_draw("Time", "a duration of 0 or more", &[*self]);
        }
    }
}

impl<S: TimeSource + ?Sized> TimeSource for Box<S> {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        (**self).draw(cx)
    }

    #[inline(always)]
    fn ends_at(&self) -> Option<Time> {
        (**self).ends_at()
    }

    fn check_parameters(&self, cx: &mut Context) {
        (**self).check_parameters(cx);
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

    fn check_parameters(&self, cx: &mut Context) {
        if self.rate.is_nan() || self.rate < 0.0 {
            cx.refuse_draw("exponential", "a rate of 0 or more", &[self.rate]);
        }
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

    fn check_parameters(&self, cx: &mut Context) {
        if !is_range(self.low, self.high) {
            let need = "finite bounds with 0 <= low <= high";
            cx.refuse_draw("uniform", need, &[self.low, self.high]);
        }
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
