//! Simulated time.

/// A point in simulated time, or a duration. Whole numbers are exact up to 2^53.
pub type Time = f64;

/// The time advance of a passive model.
pub const NEVER: Time = f64::INFINITY;

/// The time left until a model's next internal event: DEVS's sigma. It starts passive.
///
/// ```
/// use devs_runtime::Timer;
///
/// let mut timer = Timer::default();
/// timer.hold(5.0);
/// timer.resume(2.0); // in `external`, with the elapsed time
/// assert_eq!(timer.remaining(), 3.0); // in `time_advance`
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Timer(Time);

impl Timer {
    /// A timer that expires after `delay`.
    #[inline]
    #[must_use]
    pub const fn new(delay: Time) -> Self {
        Self(delay)
    }

    /// Schedules the next internal event `delay` from now.
    #[inline]
    pub const fn hold(&mut self, delay: Time) {
        self.0 = delay;
    }

    /// Cancels the pending event.
    #[inline]
    pub const fn passivate(&mut self) {
        self.0 = NEVER;
    }

    /// Keeps the pending event at its time, after an input that came `elapsed` into the wait.
    #[inline]
    pub const fn resume(&mut self, elapsed: Time) {
        self.0 -= elapsed;
    }

    /// The time advance.
    #[inline]
    #[must_use]
    pub const fn remaining(&self) -> Time {
        self.0
    }

    /// Whether no event is pending.
    #[inline]
    #[must_use]
    pub const fn is_passive(&self) -> bool {
        self.0 == NEVER
    }
}

impl Default for Timer {
    #[inline]
    fn default() -> Self {
        Self(NEVER)
    }
}

/// The earlier of two times. Neither is NaN, so this is one instruction where `f64::min` is four.
#[inline(always)]
#[must_use]
pub fn earlier(a: Time, b: Time) -> Time {
    if a < b { a } else { b }
}
