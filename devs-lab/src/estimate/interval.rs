//! Means and Student-t confidence intervals, in constant memory.

use crate::estimate::student::Student;

/// A metric's mean over the replications of one point.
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

    /// As a share of the mean. `None` if there is no value, and nothing to be precise about.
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
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Leaves out a value that is not finite.
    pub(crate) fn add(&mut self, value: f64) {
        if value.is_finite() {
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
        let mean = if self.count == 0 { f64::NAN } else { self.mean };
        Estimate { mean, half_width, replications: self.count, exact }
    }
}
