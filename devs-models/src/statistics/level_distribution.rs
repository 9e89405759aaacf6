//! The distribution of a level over time.

use devs_runtime::Time;

use super::Distribution;

/// How long a value that changes in steps stays at each level. The default is 0 from time 0.
///
/// ```
/// use devs_models::statistics::LevelDistribution;
///
/// let mut length = LevelDistribution::default();
/// length.set(1.0, 4.0); // from time 1 the value is 4
/// length.set(3.0, 1.0);
/// let length = length.until(10.0);
/// assert_eq!((length.share_at_most(1.0), length.quantile(0.9)), (0.8, 4.0));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LevelDistribution {
    changed: Time,
    value: f64,
    /// The levels up to `changed`.
    past: Distribution,
}

impl LevelDistribution {
    /// A level that starts at `now` with this value.
    #[must_use]
    pub fn new(now: Time, value: f64) -> Self {
        Self { changed: now, value, past: Distribution::default() }
    }

    /// Changes the value from `now` on.
    pub fn set(&mut self, now: Time, value: f64) {
        if value != self.value {
            self.past.record_weighted(self.value, now - self.changed);
            (self.changed, self.value) = (now, value);
        }
    }

    /// Forgets the time before `now`, and keeps the value.
    pub fn reset(&mut self, now: Time) {
        *self = Self::new(now, self.value);
    }

    /// The present value.
    #[must_use]
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The levels up to `now`, each weighted by the time for which it held.
    #[must_use]
    pub fn until(&self, now: Time) -> Distribution {
        let mut levels = self.past.clone();
        levels.record_weighted(self.value, now - self.changed);
        levels
    }
}
