//! The mean of a level over time.

use devs_runtime::Time;

/// The time-weighted average of a value that changes in steps. The default is 0 from time 0.
///
/// ```
/// use devs_models::statistics::TimeAverage;
///
/// let mut length = TimeAverage::default();
/// length.set(1.0, 4.0); // from time 1 the value is 4
/// length.set(3.0, 1.0);
/// assert_eq!(length.mean(5.0), (4.0 * 2.0 + 1.0 * 2.0) / 5.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TimeAverage {
    start: Time,
    changed: Time,
    value: f64,
    /// The integral from `start` to `changed`.
    area: f64,
}

impl TimeAverage {
    /// An average that starts at `now` with this value.
    #[must_use]
    pub const fn new(now: Time, value: f64) -> Self {
        Self { start: now, changed: now, value, area: 0.0 }
    }

    /// Changes the value from `now` on.
    #[inline]
    pub fn set(&mut self, now: Time, value: f64) {
        self.area = self.integral(now);
        (self.changed, self.value) = (now, value);
    }

    /// Raises the value by `step` from `now` on, or lowers it if `step` is negative.
    #[inline]
    pub fn change(&mut self, now: Time, step: f64) {
        self.set(now, self.value + step);
    }

    /// Forgets the time before `now`, and keeps the value.
    #[inline]
    pub fn reset(&mut self, now: Time) {
        *self = Self::new(now, self.value);
    }

    /// Adds a level that was measured from the same start, so that this becomes their sum.
    pub(crate) fn add(&mut self, other: &Self) {
        let changed = self.changed.max(other.changed);
        self.area = self.integral(changed) + other.integral(changed);
        (self.changed, self.value) = (changed, self.value + other.value);
    }

    /// The time of the last `set` or `reset`.
    #[inline]
    pub(crate) fn changed(&self) -> Time {
        self.changed
    }

    /// The present value.
    #[must_use]
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The integral of the value up to `now`.
    #[inline]
    #[must_use]
    pub fn integral(&self, now: Time) -> f64 {
        self.area + self.value * (now - self.changed)
    }

    /// The average up to `now`, or the present value if no time has passed.
    #[must_use]
    pub fn mean(&self, now: Time) -> f64 {
        if now == self.start { self.value } else { self.integral(now) / (now - self.start) }
    }
}
