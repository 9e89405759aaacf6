//! Time advances that agree with the simulation's floating-point clock.

use devs_runtime::Time;

/// What the clock will really advance by when asked for `delay`, and at least one of its ticks.
///
/// A block that moved its polynomials by the unrounded delay would slip against the clock at large
/// times, and a delay that rounded to nothing would stop time.
#[inline]
pub fn on_clock(now: Time, delay: Time) -> Time {
    let rounded = (now + delay) - now;
    if rounded > 0.0 { rounded } else { tick(now) }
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
