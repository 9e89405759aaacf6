//! An axis: where numbers fall on it, and its ticks.

use crate::base::numbers::rounded;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    low: f64,
    high: f64,
    is_logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// The share of the axis left free at each end.
    const MARGIN: f64 = 0.04;

    /// An axis that spans these numbers evenly. Those that are not finite are left out.
    pub(super) fn linear(numbers: impl Iterator<Item = f64>, is_whole: bool) -> Self {
        let (mut low, mut high) = span(numbers);
        let size = low.abs().max(high.abs());
        if high - low <= (size * 1e-9).max(1e-300) {
            let room = if size < 1e-290 || is_whole && size < 10.0 { 1.0 } else { size / 10.0 };
            (low, high) = (low - room, high + room);
        }
        let (width, least) = (high - low, if is_whole { 1.0 } else { 0.0 });
        let power = power_of_ten(libm::log10(width / 8.0).floor() as i32);
        let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
        let step = steps.into_iter().find(|step| width / step <= 8.0).unwrap_or(10.0 * power);
        let (step, margin) = (step.max(least), width * Self::MARGIN);
        let multiples =
            ((low - margin) / step).ceil() as i64..=((high + margin) / step).floor() as i64;
        let ticks = multiples.map(|multiple| tick(multiple as f64 * step)).collect();
        Self { low, high, is_logarithmic: false, ticks }
    }

    /// Logarithmic if the values span two powers of ten and most would crowd at the low end.
    pub(super) fn of_sweep(values: &[f64], is_whole: bool) -> Self {
        let (low, high) = span(values.iter().copied());
        let crowded = values.iter().filter(|&&value| value < high / 5.0).count();
        if !(low > 0.0 && high / low >= 100.0 && 2 * crowded > values.len()) {
            return Self::linear(values.iter().copied(), is_whole);
        }
        let powers = libm::log10(low).ceil() as i32..=libm::log10(high).floor() as i32;
        let stride = powers.clone().count().div_ceil(8);
        let ticks = powers.step_by(stride).map(|power| tick(power_of_ten(power))).collect();
        Self { low, high, is_logarithmic: true, ticks }
    }

    /// The names stand at 0, 1, 2 and so on. Of many, only some are shown.
    pub(super) fn of_names(count: usize, name: impl Fn(usize) -> String) -> Self {
        let ticks = (0..count).step_by(count.div_ceil(40)).map(|i| (i as f64, name(i))).collect();
        Self { low: -0.4, high: count as f64 - 0.6, is_logarithmic: false, ticks }
    }

    pub(super) fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ticks.iter().map(|(_, label)| label.as_str())
    }

    pub(super) fn ticks(&self) -> &[(f64, String)] {
        &self.ticks
    }

    /// The places that cut the axis into equal segments, without its ends.
    pub(crate) fn spread(&self, segments: usize) -> Vec<f64> {
        let (low, high) = (self.scaled(self.low), self.scaled(self.high));
        let places = (1..segments).map(|i| low + (high - low) * i as f64 / segments as f64);
        places.map(|place| if self.is_logarithmic { libm::exp(place) } else { place }).collect()
    }

    fn scaled(&self, number: f64) -> f64 {
        if self.is_logarithmic { libm::log(number) } else { number }
    }

    /// How far along the axis a number lies: from 0 to 1 if it is on the axis.
    pub(super) fn share(&self, number: f64) -> f64 {
        let (low, high) = (self.scaled(self.low), self.scaled(self.high));
        ((self.scaled(number) - low) / (high - low) + Self::MARGIN) / (1.0 + 2.0 * Self::MARGIN)
    }
}

fn span(numbers: impl Iterator<Item = f64>) -> (f64, f64) {
    // Far enough from overflow for any arithmetic on the ends.
    let numbers = numbers.filter(|number| number.is_finite()).map(|n| n.clamp(-1e306, 1e306));
    let span = numbers.map(|n| (n, n)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    span.unwrap_or((0.0, 1.0))
}

fn power_of_ten(power: i32) -> f64 {
    libm::exp10(power.into())
}

fn tick(place: f64) -> (f64, String) {
    (place, rounded(place + 0.0, 12))
}
