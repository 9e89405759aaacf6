//! The moments and extremes of a series of values.

/// The count, mean, variance and extremes of a series of values.
///
/// ```
/// let tally = devs_models::statistics::Tally::from_iter([2.0, 4.0, 9.0]);
/// assert_eq!((tally.mean(), tally.variance(), tally.max()), (5.0, 13.0, 9.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tally {
    count: u64,
    /// A finite number near the mean. Sums of the offsets from it keep their digits, and need no
    /// division for each value.
    origin: f64,
    /// The sum of the offsets.
    sum: f64,
    /// The sum of their squares. It is NaN exactly if a value was, as squares never cancel.
    squares: f64,
    min: f64,
    max: f64,
}

impl Tally {
    /// Adds a value.
    #[inline]
    pub fn record(&mut self, value: f64) {
        // The origin is placed at the first value, and checked whenever the count has doubled.
        if self.count & self.count.wrapping_sub(1) == 0 {
            self.place_origin(value);
        }
        // A new extreme soon becomes rare, so a branch is quicker than `min` and `max`.
        if value < self.min {
            rarely();
            self.min = value;
        }
        if value > self.max {
            rarely();
            self.max = value;
        }
        let offset = value - self.origin;
        self.count += 1;
        self.sum += offset;
        self.squares += offset * offset;
    }

    /// Adds all the values of another tally.
    pub fn merge(&mut self, other: &Self) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let mut other = *other;
            // The origin of a much smaller part may be far from the mean of both.
            if other.count / 256 > self.count {
                std::mem::swap(self, &mut other);
            }
            other.move_origin(self.origin);
            self.count += other.count;
            self.sum += other.sum;
            self.squares += other.squares;
            self.min = self.min.min(other.min);
            self.max = self.max.max(other.max);
            self.keep_origin_near_mean();
        }
    }

    #[cold]
    #[inline(never)]
    fn place_origin(&mut self, value: f64) {
        if self.count == 0 {
            self.origin = if value.is_finite() { value } else { 0.0 };
            (self.min, self.max) = (value, value);
        } else {
            self.keep_origin_near_mean();
        }
    }

    /// Moves an origin that is more than 16 deviations from the mean. Until the count has
    /// doubled, the variance then loses at most ten bits to cancellation, whatever values come.
    /// An ordinary first value stays the origin, so means equal those in stored results to the bit.
    fn keep_origin_near_mean(&mut self) {
        let mean_offset = self.sum / self.count as f64;
        if self.sum * mean_offset > self.squares * (256.0 / 257.0) {
            self.move_origin(self.origin + mean_offset);
        }
    }

    fn move_origin(&mut self, origin: f64) {
        let shift = self.origin - origin;
        let sum = self.sum + self.count as f64 * shift;
        if self.squares.is_finite() {
            self.squares += shift * (self.sum + sum);
        }
        (self.origin, self.sum) = (origin, sum);
    }

    fn has_extremes(&self) -> bool {
        self.count > 0 && !self.squares.is_nan()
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
        if self.has_extremes() { self.min } else { f64::NAN }
    }

    /// The greatest value.
    #[must_use]
    pub fn max(&self) -> f64 {
        if self.has_extremes() { self.max } else { f64::NAN }
    }
}

/// Tells the compiler that the branch which calls it is seldom taken.
#[cold]
#[inline(always)]
fn rarely() {}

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
