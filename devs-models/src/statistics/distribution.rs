//! Percentiles, shares and histograms in bounded memory.
//!
//! The bins are logarithmic, as in Masson, Rim and Lee's DDSketch. The crates that implement that
//! sketch do not keep small samples and repeated values exact, which counts and waits of 0 need.

use std::collections::BTreeMap;
use std::fmt;

/// Bins widen while there are more than this many.
const MOST_BINS: usize = 4096;
/// The widest bins keep 7 of a float's 52 bits of fraction, and so span less than 1/128 of a value.
const MOST_DROPPED_BITS: u32 = 45;

/// The distribution of a series of values: its percentiles, shares under a limit and histogram.
///
/// It is exact up to 4,096 different values, however often each occurs. With more, near values
/// share a bin. A quantile is then within 0.8% of the exact one, and a share is the exact one for
/// a limit within 0.8% of the one given. Memory grows by at most 128 bins for each doubling from
/// the least size to the greatest, and not with the number of values.
///
/// ```
/// use devs_models::statistics::Distribution;
///
/// let waits = Distribution::from_iter([0.0, 0.0, 1.5, 2.0, 7.0]);
/// assert_eq!((waits.quantile(0.5), waits.quantile(0.95)), (1.5, 7.0));
/// assert_eq!((waits.share_below(2.0), waits.share_at_most(2.0)), (0.6, 0.8));
/// assert_eq!(waits.histogram(&[0.0, 1.0, 10.0]), [0.4, 0.6]);
/// ```
#[derive(Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Distribution {
    /// The bins, each under the leading bits that its values share.
    bins: BTreeMap<i64, Bin>,
    /// How many of a value's last bits have no say in its bin.
    dropped_bits: u32,
    /// The weight of the values that were NaN.
    undefined: f64,
}

/// Near values. Those at its two ends are exact, and the others count as evenly spread.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Bin {
    low: f64,
    high: f64,
    /// The weight of the values that equal `low`.
    at_low: f64,
    between: f64,
    /// The weight of those that equal `high`. It is 0 if `high` equals `low`.
    at_high: f64,
}

impl Bin {
    fn weight(&self) -> f64 {
        self.at_low + self.between + self.at_high
    }

    fn add(&mut self, value: f64, weight: f64) {
        if value == self.low {
            self.at_low += weight;
        } else if value == self.high {
            self.at_high += weight;
        } else if value > self.high {
            self.between += self.at_high;
            (self.high, self.at_high) = (value, weight);
        } else if value > self.low {
            self.between += weight;
        } else {
            *if self.low == self.high { &mut self.at_high } else { &mut self.between } +=
                self.at_low;
            (self.low, self.at_low) = (value, weight);
        }
    }

    fn merge(&mut self, other: &Self) {
        self.add(other.low, other.at_low);
        self.add(other.high, other.at_high);
        self.between += other.between;
    }

    fn weight_under(&self, limit: f64, inclusive: bool) -> f64 {
        let counts = |value: f64| value < limit || inclusive && value == limit;
        if counts(self.high) {
            self.weight()
        } else if counts(self.low) {
            self.at_low + self.between * ((limit - self.low) / (self.high - self.low))
        } else {
            0.0
        }
    }
}

impl Distribution {
    /// Adds a value.
    pub fn record(&mut self, value: f64) {
        self.record_weighted(value, 1.0);
    }

    /// Adds a value that counts `weight` times. A weight that is negative or not finite has the
    /// effect of a NaN.
    pub fn record_weighted(&mut self, value: f64, weight: f64) {
        if value.is_nan() || !(0.0..f64::INFINITY).contains(&weight) {
            self.undefined += if weight > 0.0 { weight } else { 1.0 };
        } else if weight > 0.0 {
            // Adding 0 turns -0 into 0.
            let value = value + 0.0;
            let empty = Bin { low: value, high: value, at_low: 0.0, between: 0.0, at_high: 0.0 };
            self.bins.entry(self.key(value)).or_insert(empty).add(value, weight);
            self.limit_bins();
        }
    }

    /// Adds all the values of another distribution. The error is that of one that had them all.
    pub fn merge(&mut self, other: &Self) {
        self.widen(other.dropped_bits);
        other.bins.values().for_each(|bin| self.insert(bin));
        self.undefined += other.undefined;
        self.limit_bins();
    }

    /// The number of values, or the sum of their weights.
    #[must_use]
    pub fn weight(&self) -> f64 {
        self.bins.values().fold(self.undefined, |sum, bin| sum + bin.weight())
    }

    /// The [`weight`](Self::weight) of the values that are less than `limit`.
    #[must_use]
    pub fn weight_below(&self, limit: f64) -> f64 {
        if self.undefined > 0.0 { f64::NAN } else { self.weight_under(limit, false) }
    }

    /// Whether every value still has a bin to itself.
    #[must_use]
    pub fn is_exact(&self) -> bool {
        self.dropped_bits == 0
    }

    /// The least value that this share of the values do not exceed: 0.5 gives the median, and 0.95
    /// the 95th percentile.
    ///
    /// # Panics
    /// If the share is not from 0 to 1.
    #[must_use]
    #[track_caller]
    pub fn quantile(&self, share: f64) -> f64 {
        assert!(
            (0.0..=1.0).contains(&share),
            "`quantile` takes a share from 0 to 1, such as 0.95, but got {share}"
        );
        let (total, mut below) = (self.defined_weight(), 0.0);
        // Shares are compared, not weights: 7.0 / 100.0 is 0.07, but 0.07 * 100.0 is not 7.
        let reaches = |weight: f64| weight / total >= share;
        for bin in self.bins.values() {
            if reaches(below + bin.at_low) {
                return bin.low;
            }
            if reaches(below + bin.weight()) {
                let part = (share * total - below - bin.at_low) / bin.between;
                let inside = bin.low + part.max(0.0) * (bin.high - bin.low);
                return if part < 1.0 && bin.between > 0.0 { inside } else { bin.high };
            }
            below += bin.weight();
        }
        f64::NAN
    }

    /// The share of the values that are less than `limit`.
    #[must_use]
    pub fn share_below(&self, limit: f64) -> f64 {
        self.share_under(limit, false)
    }

    /// The share of the values that do not exceed `limit`.
    #[must_use]
    pub fn share_at_most(&self, limit: f64) -> f64 {
        self.share_under(limit, true)
    }

    /// For each two neighbouring edges, the share of all values from the first up to, but not at,
    /// the second.
    ///
    /// # Panics
    /// If the edges are not in ascending order.
    #[must_use]
    #[track_caller]
    pub fn histogram(&self, edges: &[f64]) -> Vec<f64> {
        assert!(edges.is_sorted(), "the edges of a histogram must ascend, but are {edges:?}");
        let below = Vec::from_iter(edges.iter().map(|&edge| self.weight_under(edge, false)));
        let total = self.defined_weight();
        below.windows(2).map(|pair| (pair[1] - pair[0]) / total).collect()
    }

    fn share_under(&self, limit: f64, inclusive: bool) -> f64 {
        self.weight_under(limit, inclusive) / self.defined_weight()
    }

    fn weight_under(&self, limit: f64, inclusive: bool) -> f64 {
        let none = if limit.is_nan() { limit } else { 0.0 };
        self.bins.values().fold(none, |sum, bin| sum + bin.weight_under(limit, inclusive))
    }

    /// The weight, or NaN if a value was.
    fn defined_weight(&self) -> f64 {
        if self.undefined > 0.0 { f64::NAN } else { self.weight() }
    }

    /// A number that ascends with the value. Negative values have negative keys.
    fn key(&self, value: f64) -> i64 {
        let size = (value.abs().to_bits() >> self.dropped_bits) as i64;
        if value < 0.0 { !size } else { size }
    }

    fn insert(&mut self, bin: &Bin) {
        self.bins.entry(self.key(bin.low)).and_modify(|own| own.merge(bin)).or_insert(*bin);
    }

    fn limit_bins(&mut self) {
        while self.bins.len() > MOST_BINS && self.dropped_bits < MOST_DROPPED_BITS {
            // Bins stay apart until the highest bit in which their keys differ is dropped.
            let pairs = self.bins.keys().zip(self.bins.keys().skip(1));
            let mut gaps = Vec::from_iter(pairs.map(|(a, b)| 64 - (a ^ b).leading_zeros()));
            let (_, &mut bits, _) = gaps.select_nth_unstable(self.bins.len() - MOST_BINS * 3 / 4);
            self.widen((self.dropped_bits + bits).min(MOST_DROPPED_BITS));
        }
    }

    fn widen(&mut self, dropped_bits: u32) {
        if dropped_bits > self.dropped_bits {
            self.dropped_bits = dropped_bits;
            std::mem::take(&mut self.bins).values().for_each(|bin| self.insert(bin));
        }
    }
}

impl Extend<f64> for Distribution {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.record(value));
    }
}

impl FromIterator<f64> for Distribution {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut distribution = Self::default();
        distribution.extend(values);
        distribution
    }
}

impl<'a> std::iter::Sum<&'a Self> for Distribution {
    fn sum<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total.merge(part));
        total
    }
}

/// Shows the quartiles, as there may be thousands of bins.
impl fmt::Debug for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Distribution")
            .field("weight", &self.weight())
            .field("quartiles", &[0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.quantile(share)))
            .finish_non_exhaustive()
    }
}
