//! Blocks that only watch a signal. They schedule no event, so they never keep a run going.

use devs_runtime::prelude::*;

use crate::hybrid::signals::{Signal, SignalMeter};
use crate::hybrid::support::hint::rarely;
use crate::hybrid::support::timing::{Grid, has_resolution};

/// The exact integral of the square of its input: the usual cost of an error signal.
///
/// An input that is NaN for any length of time makes the integral and the mean NaN, until the end
/// of a warm-up.
///
/// ```
/// use devs_models::hybrid::{Signal, SquareIntegral};
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(SquareIntegral::new()).build()?;
/// sim.inject(|x| x.input.send(Signal::linear(0.0, 1.0)))?;
/// sim.run_until(3.0)?;
/// assert_eq!((sim.model().integral(sim.now()), sim.model().mean(sim.now())), (9.0, 3.0));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SignalMeter)]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SquareIntegral {
    input: Signal,
    /// The time from which `input` counts.
    since: Time,
    start: Time,
    /// The integral from `start` to `since`.
    total: f64,
}

impl SquareIntegral {
    /// An integral that starts at 0.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The integral from the start, or the end of the warm-up, to `now`.
    #[inline]
    #[must_use]
    pub fn integral(&self, now: Time) -> f64 {
        let span = now - self.since;
        if span == 0.0 {
            // An input that held for no time adds nothing, even if it is not finite.
            rarely();
            return self.total;
        }
        // In Legendre polynomials the integral is a sum of squares, so nothing cancels.
        let half = 0.5 * span;
        let [middle, slope, bend] = self.input.after(half).coefficients();
        let (linear, quadratic) = (slope * half, bend * half * half / 3.0);
        let mean = middle + quadratic;
        self.total + span * (mean * mean + linear * linear / 3.0 + 0.8 * quadratic * quadratic)
    }

    /// The time average of the square over the same interval: NaN if no time has passed.
    #[must_use]
    pub fn mean(&self, now: Time) -> f64 {
        self.integral(now) / (now - self.start)
    }
}

#[atomic]
impl Atomic for SquareIntegral {
    fn init(&mut self, cx: &mut Context) {
        (self.start, self.since) = (cx.now(), cx.now());
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        let Some(&input) = x.input.last() else { return };
        self.total = self.integral(cx.now());
        (self.input, self.since) = (input, cx.now());
    }

    fn reset_statistics(&mut self, now: Time) {
        let input = self.input.after(now - self.since);
        *self = Self { input, since: now, start: now, total: 0.0 };
    }

    fn describe(&self, state: &mut StateView) {
        state.field("input", self.input).field("integral", self.total);
    }
}

/// Keeps the value of its input at the start and after every period, for plotting. At a jump it
/// keeps the value after the jump.
///
/// ```
/// use devs_models::hybrid::{Signal, SignalRecorder};
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(SignalRecorder::every(0.5)).build()?;
/// sim.inject(|x| x.input.send(Signal::linear(1.0, 2.0)))?;
/// sim.run_until(1.0)?;
/// let samples: Vec<_> = sim.model().samples(sim.now()).collect();
/// assert_eq!(samples, [(0.0, 1.0), (0.5, 2.0), (1.0, 3.0)]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SignalMeter)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SignalRecorder {
    grid: Grid,
    input: Signal,
    /// The time from which `input` counts.
    since: Time,
    /// The samples of earlier pieces.
    kept: Vec<(Time, f64)>,
    /// Whether the run has a resolution, so that times which differ by rounding are the same.
    #[cfg_attr(feature = "serde", serde(default))]
    rounds: bool,
}

impl SignalRecorder {
    /// A recorder with this time between samples.
    #[must_use]
    pub fn every(period: Time) -> Self {
        let grid = Grid::new(period);
        Self { grid, input: Signal::ZERO, since: 0.0, kept: Vec::new(), rounds: false }
    }

    /// Each time and value from the start, or the end of the warm-up, up to and including `now`.
    pub fn samples(&self, now: Time) -> impl Iterator<Item = (Time, f64)> {
        let latest = self
            .grid
            .points()
            .map(move |time| self.sample(self.tied(self.tied(time, self.since), now)));
        self.kept.iter().copied().chain(latest).take_while(move |&(time, _)| time <= now)
    }

    /// `event` if the run takes `time` for the same instant, and else `time`.
    #[inline]
    fn tied(&self, time: Time, event: Time) -> Time {
        let same = self.rounds && (time - event).abs() <= 4.0 * f64::EPSILON * event.abs();
        if same { event } else { time }
    }

    #[inline]
    fn sample(&self, time: Time) -> (Time, f64) {
        (time, self.input.value_after(time - self.since))
    }
}

#[atomic]
impl Atomic for SignalRecorder {
    fn init(&mut self, cx: &mut Context) {
        self.grid.start(cx);
        (self.since, self.rounds) = (cx.now(), has_resolution(cx));
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        let Some(&input) = x.input.last() else { return };
        while self.tied(self.grid.point(), cx.now()) < cx.now() {
            self.kept.push(self.sample(self.tied(self.grid.point(), self.since)));
            self.grid.pass();
        }
        (self.input, self.since) = (input, cx.now());
    }

    fn reset_statistics(&mut self, now: Time) {
        self.kept.clear();
        while self.tied(self.grid.point(), now) < now {
            self.grid.pass();
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.field("input", self.input).field("samples", self.kept.len());
    }
}
