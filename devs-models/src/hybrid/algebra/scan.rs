//! Where a [`Function`](super::function::Function) looks for narrow pulses.
//!
//! A few points can show that a parabola fits a smooth formula, but not that no pulse lies between
//! them. So the block also tests each piece at evenly spaced points. Their spacing is the least
//! that any of these rules gives:
//!
//! 1. No input moves by more than a thousandth of the range that it has covered.
//! 2. A clock moves by no more than 10⁻⁵ of its range. A clock is an input that has kept one slope
//!    for long and is reaching new values, so the cost grows only with the logarithm of its range.
//! 3. Once a pulse has been found, four points fit into it. This catches its repetitions however
//!    far the clock has run, and is relaxed if none comes.
//!
//! The block warns when it has reason to think that these are not enough.

use devs_runtime::{NEVER, Time, Warnings};

use crate::hybrid::roots;
use crate::hybrid::signals::Signal;

const COARSE: f64 = 1e-3;
const FINE: f64 = 1e-5;
/// The share of its range that an input covers at one slope before it counts as a clock.
const CLOCK_SHARE: f64 = 0.125;

/// What an input has done while it moved.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct History {
    least: f64,
    most: f64,
    slope: f64,
    /// The value at which it took that slope.
    origin: f64,
    /// Whether that is the only slope it has had.
    steady: bool,
}

/// The narrowest pulse of late.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Pulse {
    time: Time,
    width: Time,
}

/// What the block has learnt about its inputs and its formula.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Scan<const N: usize> {
    #[cfg_attr(feature = "serde", serde(with = "crate::hybrid::support::arrays"))]
    inputs: [Option<History>; N],
    pulse: Option<Pulse>,
    last_jump: Option<Time>,
    has_clock: bool,
    /// Whether an input has been a clock from its start, and so probably stands for the time.
    has_time: bool,
    /// The first input that may stand for the time. An equation's own state does not.
    first_outside: usize,
    /// Whether the result has ever changed while the inputs moved.
    varied: bool,
    /// Whether a pulse was found that could as well have fallen between two points.
    found_by_luck: bool,
    /// When an input first moved.
    began: Option<Time>,
    /// The shortest pulse that is to be expected: one unit of time, or the shortest so far. The time
    /// between two jumps counts as a pulse, and so does the time before the first.
    briefest: Time,
    /// The time from which the formula has been tested at gaps longer than `briefest`.
    outrun: Option<Time>,
}

impl<const N: usize> Default for Scan<N> {
    fn default() -> Self {
        Self {
            inputs: [None; N],
            pulse: None,
            last_jump: None,
            has_clock: false,
            has_time: false,
            first_outside: 0,
            varied: false,
            found_by_luck: false,
            began: None,
            briefest: 1.0,
            outrun: None,
        }
    }
}

impl<const N: usize> Scan<N> {
    /// The scan of an equation's derivative, whose input 0 is the state.
    pub fn of_equation() -> Self {
        Self { first_outside: 1, ..Self::default() }
    }

    /// Takes note of where the inputs are now.
    pub fn visit(&mut self, inputs: [Signal; N]) {
        for (history, input) in self.inputs.iter_mut().zip(inputs) {
            if !input.is_constant() {
                let [value, slope, bend] = input.coefficients();
                let first =
                    History { least: value, most: value, slope, origin: value, steady: true };
                let history = history.get_or_insert(first);
                (history.least, history.most) = (history.least.min(value), history.most.max(value));
                if bend != 0.0 || slope != history.slope {
                    (history.slope, history.origin, history.steady) = (slope, value, false);
                }
            }
        }
    }

    /// The position, history and signal of each input that moves.
    fn moving(&self, inputs: [Signal; N]) -> impl Iterator<Item = (usize, History, Signal)> {
        let moving = inputs.into_iter().enumerate().filter(|(_, input)| !input.is_constant());
        moving.filter_map(|(position, input)| Some((position, self.inputs[position]?, input)))
    }

    /// Shortens `span` so that no input moves by more than its range, or than `least` at its value.
    pub fn bound(&self, inputs: [Signal; N], span: Time, least: impl Fn(f64) -> f64) -> Time {
        self.moving(inputs).fold(span, |span, (_, history, input)| {
            let [value, slope, bend] = input.coefficients();
            let allowed = (history.most - history.least).max(least(value));
            if (slope.abs() + bend.abs() * span) * span <= allowed {
                return span;
            }
            span.min(roots::leaves_band([0.0, slope, bend, 0.0], allowed))
        })
    }

    /// The time between test points for the next `span`. An input that is no clock need not be
    /// followed more closely than `least_move`.
    pub fn spacing(&mut self, inputs: [Signal; N], span: Time, least_move: f64, now: Time) -> Time {
        let mut spacing = self.pulse_spacing(now);
        let (mut has_clock, mut has_time) = (false, false);
        for (position, history, input) in self.moving(inputs) {
            let end = input.after(span);
            let range = history.most.max(end.value()) - history.least.min(end.value());
            let is_clock = input.bend() == 0.0
                && !(history.least..=history.most).contains(&end.value())
                && (history.steady
                    || (input.value() - history.origin).abs()
                        >= (CLOCK_SHARE * range).max(least_move / COARSE));
            let mut movement = (COARSE * range).max(least_move);
            if is_clock {
                movement = (COARSE * range).min((FINE * range).max(0.1 * least_move));
                if range > 100.0 * least_move {
                    has_clock = true;
                    has_time |= history.steady && position >= self.first_outside;
                }
            }
            spacing = spacing.min(movement / input.slope().abs().max(end.slope().abs()));
        }
        self.has_clock |= has_clock;
        self.has_time |= has_time;
        self.began.get_or_insert(now);
        if has_time && spacing.min(0.25 * span) > self.briefest {
            self.outrun.get_or_insert(now);
        }
        spacing
    }

    fn pulse_spacing(&self, now: Time) -> Time {
        self.pulse.map_or(NEVER, |pulse| (0.25 * pulse.width).max(FINE * (now - pulse.time)))
    }

    pub fn note_variation(&mut self) {
        self.varied = true;
    }

    /// Notes a pulse that lasted for about `points` test points.
    pub fn note_pulse(&mut self, points: u32, spacing: Time, now: Time) {
        self.found_by_luck |= points <= 1;
        self.briefest = self.briefest.min(f64::from(points) * spacing);
        self.note_width(f64::from(points) * spacing, now);
    }

    /// Notes a jump of the result. Two of them, more than `least_gap` apart, make a pulse.
    pub fn note_jump(&mut self, least_gap: Time, now: Time) {
        self.varied = true;
        if let Some(last) = self.last_jump.or(self.began).filter(|last| now - last > least_gap) {
            self.briefest = self.briefest.min(now - last);
        }
        if let Some(last) = self.last_jump.replace(now)
            && now - last > least_gap
            && self.has_clock
        {
            self.note_width(now - last, now);
        }
    }

    fn note_width(&mut self, width: Time, now: Time) {
        // The same pulse may measure up to twice as wide, and must still renew the rule.
        let current = 4.0 * self.pulse_spacing(now);
        if width <= 2.0 * current {
            self.pulse = Some(Pulse { time: now, width: width.min(current) });
        }
    }

    pub fn warn(&self, has_max_step: bool, warnings: &mut Warnings) {
        if self.found_by_luck {
            warnings.add(
                "the formula has a pulse no wider than the gap between the points that are tested, \
                 so others may have been missed; give a `max_step` below the width of a pulse",
            );
        } else if let Some(time) = self.outrun.filter(|_| !has_max_step) {
            warnings.add(format_args!(
                "since about time {time:.1e} the formula is tested at gaps of more than {:.1e}, so \
                 a pulse that short can be missed; give a `max_step` below the width of a pulse, or \
                 call `smooth` if there is none",
                self.briefest,
            ));
        } else if self.has_time && !self.varied && !has_max_step {
            warnings.add(
                "the formula never changed while an input ran on, but a pulse narrower than 1e-5 \
                 of that input's range can be missed; give a `max_step` below the width of a \
                 pulse, or call `smooth` if there is none",
            );
        }
    }
}
