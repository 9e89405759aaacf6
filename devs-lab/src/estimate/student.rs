//! Quantiles of Student's t distribution.
//!
//! Crates such as `statrs` call the system's mathematical functions, whose last bits differ between
//! machines. These use `libm`, so that a merge on another machine gives the same bytes.

use std::f64::consts::{FRAC_2_PI, SQRT_2};

/// The two-sided quantiles of Student's t at one confidence level.
pub(crate) struct Student {
    confidence: f64,
    normal: f64,
    /// The quantile for each number of degrees of freedom, or 0 until it is needed.
    known: Vec<f64>,
}

impl Student {
    /// From this many degrees of freedom on, the expansion is as good as the series.
    const MANY: u64 = 2000;

    pub(crate) fn new(confidence: f64) -> Self {
        let normal = bisect(40.0, |z| libm::erfc(z / SQRT_2) > 1.0 - confidence);
        Self { confidence, normal, known: vec![0.0; Self::MANY as usize] }
    }

    pub(crate) fn quantile(&mut self, freedom: u64) -> f64 {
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
    pub(crate) fn quantiles_are_those_of_the_tables() {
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
