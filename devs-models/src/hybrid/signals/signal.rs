//! The message that carries a continuous quantity.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use devs_runtime::Time;

/// One piece of a piecewise polynomial: `c0 + c1 t + c2 t²`, where `t` is the time since the
/// message was sent. It holds until the next message on the same port.
///
/// Signals add, subtract and scale, so a coupling can do that on the way.
///
/// ```
/// use devs_models::hybrid::Signal;
///
/// let height = Signal::quadratic(20.0, 0.0, -5.0);
/// assert_eq!(height.after(1.0), Signal::quadratic(15.0, -10.0, -5.0));
/// assert_eq!(format!("{height:?}"), "20.0 - 5.0 t^2");
/// assert_eq!((height * 2.0 + 1.0).value_after(2.0), 1.0);
/// ```
#[derive(Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Signal([f64; 3]);

impl Signal {
    /// What every input is before its first message.
    pub const ZERO: Self = Self([0.0; 3]);

    /// A signal that stays at `value`.
    #[inline]
    #[must_use]
    pub const fn constant(value: f64) -> Self {
        Self([value, 0.0, 0.0])
    }

    /// The signal `value + slope t`.
    #[inline]
    #[must_use]
    pub const fn linear(value: f64, slope: f64) -> Self {
        Self([value, slope, 0.0])
    }

    /// The signal `c0 + c1 t + c2 t²`. Its second derivative is `2 c2`.
    #[inline]
    #[must_use]
    pub const fn quadratic(c0: f64, c1: f64, c2: f64) -> Self {
        Self([c0, c1, c2])
    }

    /// The coefficients, constant term first. The library calls them value, slope and bend.
    #[inline]
    #[must_use]
    pub const fn coefficients(self) -> [f64; 3] {
        self.0
    }

    /// The value when the message was sent.
    #[inline]
    #[must_use]
    pub const fn value(self) -> f64 {
        self.0[0]
    }

    /// The first derivative when the message was sent.
    #[inline]
    #[must_use]
    pub const fn slope(self) -> f64 {
        self.0[1]
    }

    /// The term in t².
    #[inline]
    pub(in crate::hybrid) const fn bend(self) -> f64 {
        self.0[2]
    }

    /// The value `elapsed` later.
    #[inline]
    #[must_use]
    pub const fn value_after(self, elapsed: Time) -> f64 {
        self.after(elapsed).value()
    }

    /// The same curve, with its time counted from `elapsed` later.
    #[inline]
    #[must_use]
    pub const fn after(self, elapsed: Time) -> Self {
        let [c0, c1, c2] = self.0;
        let bend = c2 * elapsed;
        let mean_slope = c1 + bend;
        Self([c0 + mean_slope * elapsed, mean_slope + bend, c2])
    }

    #[inline]
    pub(in crate::hybrid) fn is_constant(self) -> bool {
        self.0[1] == 0.0 && self.0[2] == 0.0
    }

    #[inline]
    pub(in crate::hybrid) fn is_finite(self) -> bool {
        self.0.iter().all(|coefficient| coefficient.is_finite())
    }
}

/// Shows the polynomial, such as `20.0 - 5.0 t^2`.
impl fmt::Debug for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0[0].fmt(f)?;
        for (coefficient, power) in [(self.0[1], " t"), (self.0[2], " t^2")] {
            if coefficient != 0.0 {
                f.write_str(if coefficient < 0.0 { " - " } else { " + " })?;
                coefficient.abs().fmt(f)?;
                f.write_str(power)?;
            }
        }
        Ok(())
    }
}

impl From<f64> for Signal {
    #[inline]
    fn from(value: f64) -> Self {
        Self::constant(value)
    }
}

impl<S: Into<Self>> Add<S> for Signal {
    type Output = Self;

    #[inline]
    fn add(self, other: S) -> Self {
        let (a, b) = (self.0, other.into().0);
        Self([a[0] + b[0], a[1] + b[1], a[2] + b[2]])
    }
}

impl<S: Into<Self>> Sub<S> for Signal {
    type Output = Self;

    #[inline]
    fn sub(self, other: S) -> Self {
        self + -other.into()
    }
}

impl Neg for Signal {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self([-self.0[0], -self.0[1], -self.0[2]])
    }
}

impl Mul<f64> for Signal {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }
}

impl Add<Signal> for f64 {
    type Output = Signal;

    #[inline]
    fn add(self, signal: Signal) -> Signal {
        signal + self
    }
}

impl Sub<Signal> for f64 {
    type Output = Signal;

    #[inline]
    fn sub(self, signal: Signal) -> Signal {
        -signal + self
    }
}

impl Mul<Signal> for f64 {
    type Output = Signal;

    #[inline]
    fn mul(self, signal: Signal) -> Signal {
        signal * self
    }
}
