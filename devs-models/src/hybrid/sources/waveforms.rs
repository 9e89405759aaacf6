//! Signals that are given functions of the simulation's time.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use crate::hybrid::signals::{Quantum, Signal, SignalSource};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{ShortSteps, require_fine_resolution, tick, until};

/// Sends one value at the start.
#[atomic(ports = SignalSource)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Constant {
    value: f64,
    sent: bool,
}

impl Constant {
    /// A signal that is always `value`.
    #[must_use]
    pub fn new(value: f64) -> Self {
        Self { value, sent: false }
    }
}

#[atomic]
impl Atomic for Constant {
    fn init(&mut self, cx: &mut Context) {
        require::finite(cx, "value", self.value);
        self.sent = false;
    }

    fn time_advance(&self) -> Time {
        if self.sent { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(Signal::constant(self.value));
    }

    fn internal(&mut self, _: &mut Context) {
        self.sent = true;
    }

    fn describe(&self, state: &mut StateView) {
        state.field("value", self.value);
    }
}

/// A constant that gives way to another signal at a set time.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Change {
    at: Time,
    before: f64,
    after: Signal,
    next: Signal,
    switched: bool,
    timer: Timer,
}

impl Change {
    fn new(at: Time, before: f64, after: Signal) -> Self {
        Self { at, before, after, next: Signal::ZERO, switched: false, timer: Timer::default() }
    }

    fn start(&mut self, cx: &mut Context) {
        require::finite(cx, "time of the change", self.at);
        require::finite(cx, "value", self.before);
        require::finite(cx, "value", self.after.value());
        require::finite(cx, "slope", self.after.slope());
        self.switched = cx.round_time(self.at) <= cx.now();
        self.next = if self.switched {
            self.after.after(cx.now() - cx.round_time(self.at))
        } else {
            self.before.into()
        };
        self.timer.hold(0.0);
    }

    #[inline(always)]
    fn advance(&mut self, cx: &Context) {
        self.timer.hold(if self.switched { NEVER } else { until(cx, self.at) });
        (self.next, self.switched) = (self.after, true);
    }
}

/// Jumps from one value to another.
#[atomic(ports = SignalSource)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Step {
    #[cfg_attr(feature = "serde", serde(rename = "switch"))]
    change: Change,
}

impl Step {
    /// A signal that is `before` until time `at`, and `after` from then on.
    #[must_use]
    pub fn new(at: Time, before: f64, after: f64) -> Self {
        Self { change: Change::new(at, before, after.into()) }
    }
}

/// Stays level, and then changes at a constant rate for ever.
#[atomic(ports = SignalSource)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ramp {
    #[cfg_attr(feature = "serde", serde(rename = "switch"))]
    change: Change,
}

impl Ramp {
    /// A signal that is `initial` until time `at`, and `initial + slope (t - at)` from then on.
    #[must_use]
    pub fn new(at: Time, initial: f64, slope: f64) -> Self {
        Self { change: Change::new(at, initial, Signal::linear(initial, slope)) }
    }
}

macro_rules! changing_source {
    ($source:ty) => {
        #[atomic]
        impl Atomic for $source {
            fn init(&mut self, cx: &mut Context) {
                self.change.start(cx);
            }

            fn time_advance(&self) -> Time {
                self.change.timer.remaining()
            }

            fn event_time(&self) -> Option<Time> {
                let awaits_change = self.time_advance() > 0.0 && !self.change.timer.is_passive();
                awaits_change.then_some(self.change.at)
            }

            fn output(&self, y: &mut Outputs<Self>) {
                y.output.send(self.change.next);
            }

            fn internal(&mut self, cx: &mut Context) {
                self.change.advance(cx);
            }

            fn describe(&self, state: &mut StateView) {
                let Change { next, timer, .. } = &self.change;
                state.field("next", (!timer.is_passive()).then_some(next));
            }
        }
    };
}

changing_source!(Step);
changing_source!(Ramp);

/// A sine wave, as parabolas that stay within a quantum of it.
#[atomic(ports = SignalSource)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sine {
    amplitude: f64,
    /// In radians per unit of time.
    pulsation: f64,
    phase: f64,
    quantum: Quantum,
    /// How long each parabola holds.
    span: Time,
    due: Time,
    timer: Timer,
    #[cfg_attr(feature = "serde", serde(default))]
    short_steps: ShortSteps,
}

impl Sine {
    /// The signal `amplitude sin(2π frequency t)`.
    #[must_use]
    pub fn new(amplitude: f64, frequency: f64) -> Self {
        Self {
            amplitude,
            pulsation: std::f64::consts::TAU * frequency,
            phase: 0.0,
            quantum: Quantum::default(),
            span: 0.0,
            due: 0.0,
            short_steps: ShortSteps::default(),
            timer: Timer::default(),
        }
    }

    /// Sets the angle at time 0, in radians.
    #[must_use]
    pub fn phase(self, phase: f64) -> Self {
        Self { phase, ..self }
    }

    /// Sets the quantum. Its relative part is a share of the amplitude.
    #[must_use]
    pub fn quantum(self, quantum: Quantum) -> Self {
        Self { quantum, ..self }
    }
}

#[atomic]
impl Atomic for Sine {
    fn init(&mut self, cx: &mut Context) {
        require::finite(cx, "amplitude", self.amplitude);
        require::finite(cx, "frequency", self.pulsation);
        require::finite(cx, "phase", self.phase);
        self.quantum.check(cx);
        // Taylor's remainder is at most amplitude (pulsation t)³ / 6.
        let share = self.quantum.at(self.amplitude) / self.amplitude.abs();
        self.span = (6.0 * share).cbrt() / self.pulsation.abs();
        require_fine_resolution(cx, (tick(cx) / self.span).powi(3));
        self.due = cx.now();
        self.timer.hold(0.0);
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        let rate = self.pulsation;
        let (sin, cos) = (rate * self.due + self.phase).sin_cos();
        y.output
            .send(Signal::quadratic(sin, rate * cos, -0.5 * rate * rate * sin) * self.amplitude);
    }

    fn internal(&mut self, cx: &mut Context) {
        self.timer.hold(self.short_steps.on_clock(cx, self.span));
        self.due = cx.round_time(cx.now() + self.timer.remaining());
    }

    fn warnings(&self, warnings: &mut Warnings) {
        self.short_steps.warn(warnings);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("due", self.due);
    }
}
