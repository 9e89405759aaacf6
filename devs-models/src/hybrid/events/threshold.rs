//! State events: the instants at which a signal passes a level.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use super::pile_up::PileUp;
use crate::hybrid::roots;
use crate::hybrid::signals::Signal;
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{Chatter, rounded};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Side {
    Below,
    Above,
}

/// Reports each time its input passes a level, at the root of the input's polynomial.
///
/// A jump over the level is a crossing; touching it is not. Rises and falls alternate. The input's
/// value at the instant it first comes says which side it starts on. If it starts on the level, or
/// between two levels, the first one it passes is reported.
///
/// If crossings pile up, as those of a ball that never comes to rest, the run fails before the
/// input can slip through the level unreported.
///
/// ```
/// use devs_models::hybrid::{Signal, Threshold};
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Threshold::new(0.0)).build()?;
/// sim.inject(|x| x.input.send(Signal::quadratic(20.0, 0.0, -5.0)))?;
/// assert_eq!(sim.next_event(), 2.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(
    inputs(input: Signal),
    outputs(
        /// The input, as it goes above the level.
        rising: Signal,
        /// The input, as it goes below the level.
        falling: Signal,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Threshold {
    low: f64,
    high: f64,
    input: Signal,
    side: Option<Side>,
    /// The side that the input will be on when the timer expires.
    heading: Side,
    /// When the first input came.
    began: Option<Time>,
    /// Whether a crossing was ever reported. Unlike the count, it outlasts a warm-up.
    crossed: bool,
    timer: Timer,
    crossings: u64,
    #[cfg_attr(feature = "serde", serde(default))]
    pile_up: PileUp,
    #[cfg_attr(feature = "serde", serde(default))]
    chatter: Chatter,
}

impl Threshold {
    /// A detector of one level.
    #[must_use]
    pub fn new(level: f64) -> Self {
        Self::between(level, level)
    }

    /// A detector with hysteresis: it reports rising above `high`, and falling below `low`.
    ///
    /// A quantised signal jumps by up to a quantum, and can so pass one level three times where the
    /// true signal passes it once. Levels two quanta apart prevent that.
    #[must_use]
    pub fn between(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            input: Signal::ZERO,
            side: None,
            heading: Side::Below,
            began: None,
            crossed: false,
            timer: Timer::default(),
            crossings: 0,
            pile_up: PileUp::default(),
            chatter: Chatter::default(),
        }
    }

    /// How many crossings it has reported, in both directions.
    #[must_use]
    pub fn crossings(&self) -> u64 {
        self.crossings
    }

    /// How far a signal is past the level that was crossed last.
    #[inline(always)]
    fn depth(&self, signal: Signal) -> Signal {
        if self.side == Some(Side::Above) { signal - self.high } else { self.low - signal }
    }

    #[inline(always)]
    fn schedule(&mut self, cx: &Context) {
        let unless_on = |side, signal, level| {
            if self.side == Some(side) { NEVER } else { exceeds(signal, level, cx) }
        };
        let rise = unless_on(Side::Above, self.input, self.high);
        let fall = unless_on(Side::Below, -self.input, -self.low);
        self.heading = if rise < fall { Side::Above } else { Side::Below };
        self.timer.hold(self.pile_up.schedule(self.depth(self.input), rise.min(fall), cx));
    }
}

/// How long until `signal` goes above `level`.
#[inline(always)]
fn exceeds(signal: Signal, level: f64, cx: &Context) -> Time {
    let [value, slope, bend] = signal.coefficients();
    // A signal that has just fallen through the level may come again, rounded to just above it.
    // Under a resolution its fall may also have been reported up to half a tick early.
    let gap = level - value;
    let is_above = gap < 0.0
        && (slope >= 0.0
            || (-gap > 4.0 * f64::EPSILON * (level.abs() - slope * cx.now().abs())
                && rounded(cx, gap / slope) > 0.0));
    if is_above { 0.0 } else { roots::climbs(gap.max(0.0), slope, bend) }
}

#[atomic]
impl Atomic for Threshold {
    fn init(&mut self, cx: &mut Context) {
        require::finite(cx, "level", self.low);
        require::finite(cx, "level", self.high);
        if self.low > self.high {
            let (low, high) = (self.low, self.high);
            cx.fail(format_args!("the low level, {low:?}, is above the high level, {high:?}"));
        }
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        let signal = self.input.after(self.timer.remaining());
        match self.heading {
            _ if self.pile_up.has_alarm() => {}
            Side::Above => y.rising.send(signal),
            Side::Below => y.falling.send(signal),
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.pile_up.follow(self.depth(self.input), self.timer.remaining());
        self.input = self.input.after(self.timer.remaining());
        if self.pile_up.has_alarm() {
            self.pile_up.raise_alarm(cx);
            return self.schedule(cx);
        }
        self.chatter.note(cx);
        let [value, slope, bend] = self.input.coefficients();
        // Rounding may have left the value short of the level.
        let value = match self.heading {
            Side::Above => value.max(self.high),
            Side::Below => value.min(self.low),
        };
        self.input = Signal::quadratic(value, slope, bend);
        (self.side, self.crossed) = (Some(self.heading), true);
        self.pile_up.cross(self.depth(self.input), self.high - self.low, cx.now());
        self.crossings += 1;
        self.schedule(cx);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        let Some(&input) = x.input.last() else { return self.timer.resume(elapsed) };
        if !input.is_finite() {
            return cx.fail(not_finite(input));
        }
        // An alarm that is due stays due, or a busy input could put it off for ever.
        if elapsed >= self.timer.remaining() {
            self.pile_up.raise_alarm(cx);
        }
        self.pile_up.replace(self.depth(self.input), elapsed, self.depth(input), cx.now());
        self.input = input;
        if !self.crossed && *self.began.get_or_insert(cx.now()) == cx.now() {
            let above = (input.value() > self.high).then_some(Side::Above);
            self.side = above.or((input.value() < self.low).then_some(Side::Below));
            self.pile_up.start(cx.now());
        }
        self.schedule(cx);
    }

    fn reset_statistics(&mut self, _: Time) {
        self.crossings = 0;
    }

    fn warnings(&self, warnings: &mut Warnings) {
        warnings.if_loose("input", "no crossing is ever reported");
        self.pile_up.warn(warnings);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("input", self.input).field("side", self.side);
        state.field("crossings", self.crossings);
    }
}

#[cold]
fn not_finite(input: Signal) -> String {
    format!("the input {input:?} is not finite")
}
