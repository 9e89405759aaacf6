//! Durations that come from a list: whole numbers, and observed values.

use rand::{Rng, RngExt};
use rand_distr::Distribution;

use super::{TimeSource, is_positive};
use crate::{Context, NEVER, Time};

/// Whole numbers from one bound to another, both included and all equally likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WholeNumbers {
    low: u32,
    high: u32,
}

impl WholeNumbers {
    /// The numbers `low`, `low + 1` and so on up to `high`.
    #[must_use]
    pub const fn new(low: u32, high: u32) -> Self {
        Self { low, high }
    }
}

impl TimeSource for WholeNumbers {
    #[inline]
    fn draw(&mut self, cx: &mut Context) -> Time {
        let Ok(numbers) = rand_distr::Uniform::new_inclusive(self.low, self.high) else {
            self.check_parameters(cx);
            return NEVER;
        };
        cx.duration(&numbers.map(Time::from))
    }

    fn check_parameters(&self, cx: &mut Context) {
        if self.low > self.high {
            cx.refuse_draw("WholeNumbers", "low <= high", &[self.low.into(), self.high.into()]);
        }
    }
}

/// Durations drawn from observed values, or from a table of values and weights. A draw takes
/// O(log n).
///
/// ```
/// use devs_runtime::times::Empirical;
///
/// let observed = Empirical::new([4.2, 3.1, 7.5, 3.3]);
/// let with_the_values_between = Empirical::interpolated([4.2, 3.1, 7.5, 3.3]);
/// let mostly_short = Empirical::weighted([(2.0, 0.9), (30.0, 0.1)]);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Empirical(Table);

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Table {
    /// Each value with the sum of the weights up to and including its own.
    Steps(Vec<(Time, f64)>),
    /// Values in rising order, with the same chance for each gap between two.
    Gaps(Vec<Time>),
    /// The numbers that were wrong, or none if there was nothing to draw.
    Invalid(Vec<f64>),
}

impl Empirical {
    /// Each of the values is equally likely.
    #[must_use]
    pub fn new(values: impl IntoIterator<Item = Time>) -> Self {
        Self::weighted(values.into_iter().map(|value| (value, 1.0)))
    }

    /// Pairs of a value and its weight. The weights need not sum to 1.
    #[must_use]
    pub fn weighted(table: impl IntoIterator<Item = (Time, f64)>) -> Self {
        let (mut steps, mut total) = (Vec::new(), 0.0);
        for (value, weight) in table {
            total += weight;
            if !(value >= 0.0 && weight >= 0.0 && total.is_finite()) {
                return Self(Table::Invalid(vec![value, weight]));
            }
            if weight > 0.0 {
                steps.push((value, total));
            }
        }
        Self(if is_positive(total) { Table::Steps(steps) } else { Table::Invalid(Vec::new()) })
    }

    /// Any duration from the least of the values to the greatest. The distribution function runs
    /// straight from each value to the next.
    #[must_use]
    pub fn interpolated(values: impl IntoIterator<Item = Time>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_by(Time::total_cmp);
        let wrong = values.iter().copied().find(|value| !(0.0..NEVER).contains(value));
        if wrong.is_some() || values.is_empty() {
            return Self(Table::Invalid(Vec::from_iter(wrong)));
        }
        Self(Table::Gaps(values))
    }
}

impl Distribution<Time> for Table {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Time {
        let unit = rng.random::<f64>();
        match self {
            Self::Steps(steps) => steps.split_last().map_or(NEVER, |(&(_, total), others)| {
                steps[others.partition_point(|&(_, reached)| reached <= unit * total)].0
            }),
            Self::Gaps(values) => values.split_last().map_or(NEVER, |(&last, others)| {
                let position = unit * others.len() as f64;
                match values[position as usize..] {
                    [from, to, ..] => from + (to - from) * position.fract(),
                    _ => last,
                }
            }),
            Self::Invalid(_) => NEVER,
        }
    }
}

impl TimeSource for Empirical {
    #[inline]
    fn draw(&mut self, cx: &mut Context) -> Time {
        self.check_parameters(cx);
        cx.duration(&self.0)
    }

    #[inline]
    fn check_parameters(&self, cx: &mut Context) {
        if let Table::Invalid(wrong) = &self.0 {
            let need = "values and finite weights of 0 or more, with a weight above 0";
            cx.refuse_draw("Empirical", need, wrong);
        }
    }
}
