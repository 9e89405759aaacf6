//! Means and Student-t confidence intervals, in constant memory.

use crate::estimate::student::Student;

/// A mean over the replications of one point, with its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) mean: f64,
    pub(crate) half_width: Option<f64>,
    pub(crate) replications: u64,
    pub(crate) exact: Option<f64>,
}

impl Estimate {
    /// The mean, or NaN if no replication gave a value.
    #[must_use]
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The ends of the confidence interval, which takes two replications or more.
    #[must_use]
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.half_width.map(|half| (self.mean - half, self.mean + half))
    }

    /// How many replications gave a value.
    #[must_use]
    pub fn replications(&self) -> u64 {
        self.replications
    }

    /// The [exact value](crate::Study::exact), where the study gives one.
    #[must_use]
    pub fn exact(&self) -> Option<f64> {
        self.exact
    }

    /// The interval's half-width as a share of the mean, or `None` if there is no value.
    pub(crate) fn relative_half_width(&self) -> Option<f64> {
        match self.half_width {
            Some(0.0) => Some(0.0),
            Some(half) => Some(half / self.mean.abs()),
            None => (self.replications == 1).then_some(f64::INFINITY),
        }
    }
}

/// Welford's running mean and sum of squared deviations. Its last bits depend on the order of the
/// values, so they are always added by replication number.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    count: u64,
    /// What is taken from each value first, so that a large offset costs the variance no digits.
    origin: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Leaves out a value that is not finite.
    pub(crate) fn add(&mut self, value: f64) {
        if value.is_finite() {
            // The first value that differs from the others shows whether they share an offset.
            let is_offset = (value - self.mean).abs() < 1e-4 * self.mean.abs();
            if self.squares == 0.0 && self.origin == 0.0 && value != self.mean && is_offset {
                (self.origin, self.mean) = (self.mean, 0.0);
            }
            let value = value - self.origin;
            self.count += 1;
            let deviation = value - self.mean;
            self.mean += deviation / self.count as f64;
            self.squares += deviation * (value - self.mean);
        }
    }

    pub(crate) fn estimate(&self, student: &mut Student, exact: Option<f64>) -> Estimate {
        let count = self.count as f64;
        let half_width = (self.count > 1).then(|| {
            student.quantile(self.count - 1) * (self.squares / (count - 1.0) / count).sqrt()
        });
        let mean = if self.count == 0 { f64::NAN } else { self.origin + self.mean };
        Estimate { mean, half_width, replications: self.count, exact }
    }
}

/// A part's share of a whole, both summed over the replications.
///
/// The values within a run are not independent, so the interval is that of a ratio of two means: it
/// comes from how far each replication's part is from the share of its own whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    part: Moments,
    whole: Moments,
    rest: Moments,
}

impl Share {
    /// Leaves out a replication whose whole is not finite.
    pub(crate) fn add(&mut self, part: f64, whole: f64) {
        if whole.is_finite() {
            self.part.add(part);
            self.whole.add(whole);
            self.rest.add(whole - part);
        }
    }

    pub(crate) fn estimate(&self, student: &mut Student) -> Estimate {
        let Self { part, whole, rest } = self;
        let size = whole.origin + whole.mean;
        let share = (part.origin + part.mean) / size;
        // The squares of `part - share * whole`, whose mean is 0.
        let squares = (1.0 - share) * (part.squares - share * whole.squares) + share * rest.squares;
        let squares = squares.max(0.0) / (size * size);
        let count = if share.is_finite() { whole.count } else { 0 };
        Moments { count, origin: 0.0, mean: share, squares }.estimate(student, None)
    }
}
