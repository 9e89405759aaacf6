//! Summaries of what a model measures, in constant memory.

use devs_runtime::Time;

/// The count, mean, variance and extremes of a series of values.
///
/// A summary that the values do not define, such as the mean of none, is NaN.
///
/// ```
/// let tally = devs_models::statistics::Tally::from_iter([2.0, 4.0, 9.0]);
/// assert_eq!((tally.mean(), tally.variance(), tally.max()), (5.0, 13.0, 9.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tally {
    count: u64,
    /// The first value. Sums about it keep their precision with no division for each value.
    origin: f64,
    sum: f64,
    squares: f64,
    min: f64,
    max: f64,
}

impl Tally {
    /// Adds a value.
    #[inline]
    pub fn record(&mut self, value: f64) {
        if self.count == 0 {
            (self.origin, self.min, self.max) = (value, value, value);
        }
        let offset = value - self.origin;
        self.count += 1;
        self.sum += offset;
        self.squares += offset * offset;
        // One instruction each, where `f64::min` takes four.
        self.min = if self.min < value { self.min } else { value };
        self.max = if self.max > value { self.max } else { value };
    }

    /// Adds all the values of another tally.
    pub fn merge(&mut self, other: &Self) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let shift = other.origin - self.origin;
            let shifted_sum = other.sum + other.count as f64 * shift;
            self.count += other.count;
            self.sum += shifted_sum;
            self.squares += other.squares + shift * (other.sum + shifted_sum);
            self.min = self.min.min(other.min);
            self.max = self.max.max(other.max);
        }
    }

    /// The number of values.
    #[must_use]
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The sum of the values.
    #[must_use]
    pub fn sum(&self) -> f64 {
        self.origin * self.count as f64 + self.sum
    }

    /// The mean of the values.
    #[must_use]
    pub fn mean(&self) -> f64 {
        self.origin + self.sum / self.count as f64
    }

    /// The sample variance, with divisor `count - 1`.
    #[must_use]
    pub fn variance(&self) -> f64 {
        let count = self.count as f64;
        let variance = (self.squares - self.sum * self.sum / count) / (count - 1.0);
        if variance < 0.0 { 0.0 } else { variance }
    }

    /// The square root of the [`variance`](Self::variance).
    #[must_use]
    pub fn deviation(&self) -> f64 {
        self.variance().sqrt()
    }

    /// The least value.
    #[must_use]
    pub fn min(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { self.min }
    }

    /// The greatest value.
    #[must_use]
    pub fn max(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { self.max }
    }
}

impl Extend<f64> for Tally {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.record(value));
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut tally = Self::default();
        tally.extend(values);
        tally
    }
}

impl<'a> std::iter::Sum<&'a Self> for Tally {
    fn sum<I: Iterator<Item = &'a Self>>(tallies: I) -> Self {
        let mut total = Self::default();
        tallies.for_each(|tally| total.merge(tally));
        total
    }
}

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

    /// Forgets the time before `now`, and keeps the value.
    #[inline]
    pub fn reset(&mut self, now: Time) {
        *self = Self::new(now, self.value);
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

/// `part / whole`, and 0 for a part of nothing: no loss without arrivals, no rate without time.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if part == 0.0 { 0.0 } else { part / whole }
}
