//! Time advances that agree with the simulation's clock, which rounds to floats and to the run's
//! resolution. A tick is the least time that can pass on that clock.

use devs_runtime::{Context, Time, Warnings};

use super::hint::rarely;
use super::require;

/// What the clock will really advance by when asked for `delay`, and at least one tick.
///
/// A block that moved its polynomials by the unrounded delay would slip against the clock, and a
/// delay that rounded to nothing would stop time.
#[inline(always)]
pub fn on_clock(cx: &Context, delay: Time) -> Time {
    let rounded = rounded(cx, delay);
    if rounded > 0.0 { rounded } else { tick(cx) }
}

/// What the clock will really advance by when asked for `delay`, which may be nothing.
#[inline(always)]
pub fn rounded(cx: &Context, delay: Time) -> Time {
    cx.round_time(cx.now() + delay) - cx.now()
}

/// The least time that can pass from now.
#[inline(always)]
pub fn tick(cx: &Context) -> Time {
    rarely();
    let mut delay = float_tick(cx.now());
    while rounded(cx, delay) <= 0.0 {
        delay *= 2.0;
    }
    rounded(cx, delay)
}

/// The least time that could pass from `now` in a run with no resolution.
#[cold]
pub fn float_tick(now: Time) -> Time {
    now.next_up() - now
}

/// Whether the run rounds its times to a resolution.
#[inline(always)]
pub fn has_resolution(cx: &Context) -> bool {
    tick(cx) > float_tick(cx.now())
}

/// The time until the clock shows `due`, or 0 if that has passed.
#[inline(always)]
pub fn until(cx: &Context, due: Time) -> Time {
    let due = cx.round_time(due);
    if due > cx.now() { due - cx.now() } else { 0.0 }
}

/// Refuses a duration that the run's resolution cannot tell from none.
pub fn require_resolved(cx: &mut Context, name: &str, duration: Time) {
    // The margin allows for the rounding of a tick that is a difference of large times.
    if has_resolution(cx) && duration > 0.0 && duration < 0.75 * tick(cx) {
        require::refuse(cx, name, "no shorter than the run's resolution", duration);
    }
}

/// Refuses a resolution so coarse that a step of one tick errs by more than 100 `quanta`.
#[inline(always)]
pub fn require_fine_resolution(cx: &mut Context, quanta: f64) {
    if quanta > 100.0 && has_resolution(cx) {
        cx.fail(
            "the run's resolution is too coarse for this block: the shortest step errs by more \
             than 100 quanta; use a finer resolution or a coarser quantum",
        );
    }
}

/// Notices a block that keeps needing steps shorter than a tick. One such step, as after a jump,
/// does no harm.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ShortSteps {
    /// When the last of them ends.
    end: Time,
    in_a_row: u8,
}

impl ShortSteps {
    const TOO_MANY: u8 = 8;

    /// Notes that the step from now is a whole tick, though the quantum calls for less.
    #[inline(always)]
    pub fn note(&mut self, cx: &Context) {
        let end = cx.round_time(cx.now() + tick(cx));
        if self.in_a_row < Self::TOO_MANY && end != self.end {
            self.in_a_row = if cx.now() == self.end { self.in_a_row + 1 } else { 1 };
            self.end = end;
        }
    }

    /// As [`on_clock`], and notes a delay that is too short for the clock.
    #[inline(always)]
    pub fn on_clock(&mut self, cx: &Context, delay: Time) -> Time {
        let rounded = rounded(cx, delay);
        if rounded > 0.0 {
            return rounded;
        }
        self.note(cx);
        tick(cx)
    }

    /// Fails the run if such steps have kept coming, and the resolution now makes one err by far
    /// too many `quanta`.
    #[inline(always)]
    pub fn limit_error(self, quanta: f64, cx: &mut Context) {
        if self.in_a_row == Self::TOO_MANY {
            require_fine_resolution(cx, quanta);
        }
    }

    pub fn warn(self, warnings: &mut Warnings) {
        if self.in_a_row == Self::TOO_MANY {
            warnings.add(
                "the quantum calls for steps shorter than the clock can take, so the error may be \
                 many quanta; use a finer resolution, a start nearer to time 0, or a coarser quantum",
            );
        }
    }
}

/// Notices state events that follow one another so closely that time all but stands still. Events
/// at one instant are left to the simulation's own limit.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Chatter {
    last: Time,
    in_a_row: u16,
}

impl Chatter {
    const TOO_MANY: u16 = 1000;
    /// Events are close within this share of the time, at which a run takes 10¹² of them to double it.
    const CLOSE: f64 = 1e-12;

    /// Notes an event now, and fails the run if it is one too many.
    #[inline(always)]
    pub fn note(&mut self, cx: &mut Context) {
        let gap = cx.now() - std::mem::replace(&mut self.last, cx.now());
        // A gap of a millionth or more is a late start, and not a pile of events.
        if gap.abs() > (Self::CLOSE * cx.now().abs()).min(1e-6) {
            self.in_a_row = 0;
        } else if gap > 0.0 {
            self.in_a_row = self.in_a_row.saturating_add(1);
            if self.in_a_row > Self::TOO_MANY {
                cx.fail(
                    "events pile up: the block switches back and forth while time all but stands \
                     still; give the loop hysteresis, a delay or a rule for coming to rest",
                );
            }
        }
    }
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

    /// As `start`, for a block that has an event at each point.
    pub fn start_events(&mut self, cx: &mut Context) {
        self.start(cx);
        require_resolved(cx, "period", self.period);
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
