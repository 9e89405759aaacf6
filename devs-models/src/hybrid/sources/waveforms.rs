//! Signals that are given functions of the simulation's time.

use devs_runtime::prelude::*;

use crate::hybrid::signals::{Quantum, Signal};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{on_clock, until};

/// Sends one value at the start.
#[atomic(outputs(output: Signal))]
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
struct Switch {
    at: Time,
    before: f64,
    after: Signal,
    next: Signal,
    switched: bool,
    timer: Timer,
}

impl Switch {
    fn new(at: Time, before: f64, after: Signal) -> Self {
        Self { at, before, after, next: Signal::ZERO, switched: false, timer: Timer::default() }
    }

    fn start(&mut self, cx: &mut Context) {
        require::finite(cx, "time of the change", self.at);
        require::finite(cx, "value", self.before);
        require::finite(cx, "value", self.after.value());
        require::finite(cx, "slope", self.after.slope());
        self.switched = self.at <= cx.now();
        self.next =
            if self.switched { self.after.after(cx.now() - self.at) } else { self.before.into() };
        self.timer.hold(0.0);
    }

    #[inline]
    fn advance(&mut self, now: Time) {
        self.timer.hold(if self.switched { NEVER } else { until(now, self.at) });
        (self.next, self.switched) = (self.after, true);
    }
}

/// Jumps from one value to another.
#[atomic(outputs(output: Signal))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Step {
    switch: Switch,
}

impl Step {
    /// A signal that is `before` until time `at`, and `after` from then on.
    #[must_use]
    pub fn new(at: Time, before: f64, after: f64) -> Self {
        Self { switch: Switch::new(at, before, after.into()) }
    }
}

/// Stays level, and then changes at a constant rate for ever.
#[atomic(outputs(output: Signal))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ramp {
    switch: Switch,
}

impl Ramp {
    /// A signal that is `initial` until time `at`, and `initial + slope (t - at)` from then on.
    #[must_use]
    pub fn new(at: Time, initial: f64, slope: f64) -> Self {
        Self { switch: Switch::new(at, initial, Signal::linear(initial, slope)) }
    }
}

macro_rules! switching_source {
    ($source:ty) => {
        #[atomic]
        impl Atomic for $source {
            fn init(&mut self, cx: &mut Context) {
                self.switch.start(cx);
            }

            fn time_advance(&self) -> Time {
                self.switch.timer.remaining()
            }

            fn output(&self, y: &mut Outputs<Self>) {
                y.output.send(self.switch.next);
            }

            fn internal(&mut self, cx: &mut Context) {
                self.switch.advance(cx.now());
            }

            fn describe(&self, state: &mut StateView) {
                let Switch { next, timer, .. } = &self.switch;
                state.field("next", (!timer.is_passive()).then_some(next));
            }
        }
    };
}

switching_source!(Step);
switching_source!(Ramp);

/// A sine wave, as parabolas that stay within a quantum of it.
#[atomic(outputs(output: Signal))]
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
        self.timer.hold(on_clock(cx.now(), self.span));
        self.due = cx.now() + self.timer.remaining();
    }

    fn describe(&self, state: &mut StateView) {
        state.field("due", self.due);
    }
}
