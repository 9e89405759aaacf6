//! Event times as multiples of a unit.

use super::error::Brief;
use super::time::Time;

/// The number of units up to which the rounding errors of `now + advance` stay below half a unit.
const MOST_UNITS: f64 = (1_u64 << 50) as f64;
/// Up to here a float holds every whole number.
const EXACT: f64 = (1_u64 << 53) as f64;

/// The unit of a run's times, as the fraction `numerator / denominator`.
///
/// With whole terms, a multiple takes one rounded division. Three tenths are then the float of the
/// literal `0.3`, which `3.0 * 0.1` is not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    numerator: f64,
    denominator: f64,
    /// The largest time that can be rounded.
    latest: Time,
}

impl Resolution {
    /// Fails with the reason, unless `unit` is positive and finite.
    pub fn new(unit: Time) -> Result<Self, String> {
        if !(unit.is_normal() && unit > 0.0) {
            return Err(format!(
                "the resolution must be positive and finite, but is {}",
                Brief(unit)
            ));
        }
        // First one part in a whole number, such as 1/60, and then up to six decimal digits.
        let denominators = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(23);
        let fraction = std::iter::once(unit.recip().round())
            .chain(denominators)
            .map(|denominator| ((unit * denominator).round(), denominator))
            .find(|&(numerator, denominator)| numerator < 1e6 && numerator / denominator == unit);
        let (numerator, denominator) = fraction.unwrap_or((unit, 1.0));
        let units = fraction.map_or(MOST_UNITS, |_| MOST_UNITS.min((EXACT / numerator).floor()));
        Ok(Self {
            numerator,
            denominator,
            latest: (units * numerator / denominator).min(Time::MAX),
        })
    }

    /// The unit, as it was given.
    pub fn unit(&self) -> Time {
        self.numerator / self.denominator
    }

    /// The largest time that can be rounded.
    pub fn latest(&self) -> Time {
        self.latest
    }

    /// The nearest multiple. A time too large for that stays as it is, since an event that the run
    /// never reaches does no harm.
    #[inline(never)]
    fn nearest(&self, time: Time) -> Time {
        if time.abs() > self.latest {
            return time;
        }
        if self.numerator == 1.0 {
            return whole(time * self.denominator) / self.denominator;
        }
        whole(time * self.denominator / self.numerator) * self.numerator / self.denominator
    }

    /// Fails with the reason and the way out, if a run cannot be at this finite time.
    pub fn check(&self, time: Time) -> Result<(), String> {
        if time.abs() <= self.latest {
            return Ok(());
        }
        let coarser = (time.abs() / MOST_UNITS).max(self.unit()).log10().floor() + 1.0;
        Err(format!(
            "the time {} is too large for the resolution {}, which holds up to {:.1e}; \
             use a resolution of 1e{coarser} or coarser",
            Brief(time),
            Brief(self.unit()),
            self.latest
        ))
    }
}

/// `f64::round` without its call, and with no -0, for up to [`MOST_UNITS`]. NaN stays NaN.
#[inline(always)]
fn whole(units: f64) -> f64 {
    // With a whole half, the sum for the float just below 0.5 would round up to 1.
    let rounded = (units + 0.5_f64.next_down().copysign(units)) as i64 as f64;
    if units.is_nan() { units } else { rounded }
}

/// The time at which an event that is planned for `time` happens.
#[inline(always)]
pub(crate) fn rounded(time: Time, resolution: Option<&Resolution>) -> Time {
    match resolution {
        Some(resolution) => resolution.nearest(time),
        None => time,
    }
}
