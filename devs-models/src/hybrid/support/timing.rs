//! Time advances that agree with the simulation's floating-point clock.

use devs_runtime::{Context, Time};

use super::require;

/// What the clock will really advance by when asked for `delay`, and at least one of its ticks.
///
/// A block that moved its polynomials by the unrounded delay would slip against the clock at large
/// times, and a delay that rounded to nothing would stop time.
#[inline]
pub fn on_clock(now: Time, delay: Time) -> Time {
    let rounded = rounded(now, delay);
    if rounded > 0.0 { rounded } else { tick(now) }
}

/// What the clock will really advance by when asked for `delay`, which may be nothing.
#[inline]
pub fn rounded(now: Time, delay: Time) -> Time {
    (now + delay) - now
}

/// The least time that can pass from `now`.
#[cold]
pub fn tick(now: Time) -> Time {
    now.next_up() - now
}

/// The time from `now` to `due`, or 0 if that has passed.
#[inline]
pub fn until(now: Time, due: Time) -> Time {
    if due > now { due - now } else { 0.0 }
}

/// The times `start + k period`. Each is computed afresh, so rounding does not add up.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Grid {
    start: Time,
    period: Time,
    passed: u64,
}

impl Grid {
    pub fn new(period: Time) -> Self {
        Self { start: 0.0, period, passed: 0 }
    }

    /// Puts the first point at the current time.
    pub fn start(&mut self, cx: &mut Context) {
        require::positive(cx, "period", self.period);
        (self.start, self.passed) = (cx.now(), 0);
    }

    /// The first point that has not been passed.
    #[inline]
    pub fn point(&self) -> Time {
        self.start + self.passed as f64 * self.period
    }

    #[inline]
    pub fn pass(&mut self) {
        self.passed += 1;
    }

    /// The points from the first not passed.
    pub fn points(self) -> impl Iterator<Item = Time> {
        (self.passed..).map(move |passed| Self { passed, ..self }.point())
    }
}
