//! Means and Student-t confidence intervals, in constant memory.

use std::f64::consts::{FRAC_2_PI, SQRT_2};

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

/// The two-sided quantiles of Student's t at one confidence level.
///
/// They use `libm` rather than the system's functions, so that a merge on another machine gives
/// the same bits.
pub(crate) struct Student {
    confidence: f64,
    normal: f64,
    /// By degrees of freedom; 0 until it is needed.
    known: Vec<f64>,
}

impl Student {
    /// From here on the expansion is as good as the series.
    const MANY: u64 = 2000;

    pub(crate) fn new(confidence: f64) -> Self {
        let normal = bisect(40.0, |z| libm::erfc(z / SQRT_2) > 1.0 - confidence);
        Self { confidence, normal, known: vec![0.0; Self::MANY as usize] }
    }

    fn quantile(&mut self, freedom: u64) -> f64 {
        if freedom >= Self::MANY {
            return expansion(self.normal, freedom as f64);
        }
        let known = &mut self.known[freedom as usize];
        if *known == 0.0 {
            let too_narrow = |angle| central_probability(angle, freedom) < self.confidence;
            let angle = bisect(std::f64::consts::FRAC_PI_2, too_narrow);
            *known = (freedom as f64).sqrt() * libm::tan(angle);
        }
        *known
    }
}

/// P(|T| < sqrt(freedom) tan(angle)), which is a finite series for whole degrees of freedom.
fn central_probability(angle: f64, freedom: u64) -> f64 {
    let (sin, cos) = libm::sincos(angle);
    let odd = freedom % 2 == 1;
    let (mut sum, mut term) = (0.0, if odd { cos } else { 1.0 });
    for k in (2 + freedom % 2..=freedom).step_by(2) {
        sum += term;
        term *= cos * cos * (k - 1) as f64 / k as f64;
    }
    if odd { FRAC_2_PI * (angle + sin * sum) } else { sin * sum }
}

/// The Cornish-Fisher expansion of t about the normal quantile `z`.
fn expansion(z: f64, freedom: f64) -> f64 {
    let s = z * z;
    let terms = [
        ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
        (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        (s + 1.0) / 4.0,
    ];
    z * (1.0 + terms.iter().fold(0.0, |sum, term| (sum + term) / freedom))
}

/// The place between 0 and `high` at which `is_below` stops holding.
fn bisect(mut high: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    let mut low = 0.0;
    for _ in 0..64 {
        let middle = (low + high) / 2.0;
        *(if is_below(middle) { &mut low } else { &mut high }) = middle;
    }
    high
}

#[cfg(test)]
mod tests {
    use super::{Student, expansion};

    #[test]
    fn quantiles_are_those_of_the_tables() {
        let table = [
            (0.95, 1, 12.706_204_736),
            (0.95, 2, 4.302_652_730),
            (0.95, 9, 2.262_157_163),
            (0.95, 14, 2.144_786_688),
            (0.95, 1000, 1.962_339_081),
            (0.95, 10_000, 1.960_201_240),
            (0.99, 4, 4.604_094_871),
            (0.90, 29, 1.699_127_027),
        ];
        for (confidence, freedom, expected) in table {
            let quantile = Student::new(confidence).quantile(freedom);
            assert!((quantile - expected).abs() < 1e-8, "{freedom}: {quantile}");
        }
    }

    #[test]
    fn the_series_and_the_expansion_meet() {
        for confidence in [0.5, 0.95, 0.9999] {
            let (mut student, freedom) = (Student::new(confidence), Student::MANY - 1);
            let gap = student.quantile(freedom) - expansion(student.normal, freedom as f64);
            assert!(gap.abs() < 1e-9, "{confidence}: {gap}");
        }
    }
}
