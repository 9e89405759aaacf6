//! The steps of an integrator that has an implicit method, or limits, or both.

use devs_runtime::{Context, NEVER, Time};

use super::implicit::Diagonal;
use super::limits::Limits;
use super::method::Method;
use crate::hybrid::roots::{self, Cubic};
use crate::hybrid::signals::{Quantum, Signal};
use crate::hybrid::support::timing::Chatter;

/// A state and its output, counted from one time, and the size of the quantum between them.
#[derive(Clone, Copy)]
pub struct Curves {
    pub state: Cubic,
    pub output: Signal,
    pub width: f64,
}

impl Curves {
    /// The state less the output.
    #[inline(always)]
    pub fn drift(&self) -> Cubic {
        let ([x0, x1, x2, x3], [q0, q1, q2]) = (self.state, self.output.coefficients());
        [x0 - q0, x1 - q1, x2 - q2, x3]
    }

    /// When the drift reaches the quantum, if it is finite.
    #[inline(always)]
    pub fn exact_delay(&self) -> Option<Time> {
        let drift = self.drift();
        let finite = (drift[0] + drift[1] + (drift[2] + drift[3])).is_finite();
        if finite { Some(roots::leaves_band(drift, self.width)) } else { None }
    }
}

/// What such an integrator keeps beside its curves.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct General {
    pub method: Method,
    pub limits: Option<Limits>,
    /// What the next step will send, unless an input comes first.
    pub next_output: Signal,
    diagonal: Diagonal,
    /// The longest that the output may still hold, however small the drift.
    lasts: Time,
    /// Whether the last step was a restart. The next is then explicit, and measures the diagonal.
    restarted: bool,
    chatter: Chatter,
}

impl General {
    pub fn new(method: Method, limits: Option<Limits>) -> Self {
        Self {
            method,
            limits,
            next_output: Signal::ZERO,
            diagonal: Diagonal::default(),
            lasts: NEVER,
            restarted: true,
            chatter: Chatter::default(),
        }
    }

    #[inline(always)]
    pub fn check(&self, initial: f64, cx: &mut Context) {
        if let Some(Limits { low, high, .. }) = self.limits
            && !(low <= initial && initial <= high && low < high)
        {
            cx.fail(format_args!(
                "the limits must be a low one and a higher one with the initial state, \
                 {initial:?}, between them, but are {low:?} and {high:?}"
            ));
        }
    }

    /// Fails the run if arrivals at the limits and departures from them pile up.
    #[inline(always)]
    pub fn check_chatter(&mut self, cx: &mut Context) {
        if self.limits.is_some_and(|limits| limits.is_due()) {
            self.chatter.note(cx);
        }
    }

    /// The terms of a state that the explicit method of the same order sends.
    pub fn taylor(&self, [x0, x1, x2, _]: Cubic) -> Signal {
        let mut terms = [x0, x1, x2];
        terms[self.method.order()..].fill(0.0);
        Signal::quadratic(terms[0], terms[1], terms[2])
    }

    /// The curves after a step that comes `elapsed` after the last transition, given those just
    /// before it. The first output after a restart has the state's own value, so that a reset
    /// arrives as it was given.
    pub fn step(
        &mut self,
        old: Curves,
        elapsed: Time,
        quantum: Quantum,
        restarts: bool,
        now: Time,
    ) -> Curves {
        let mut state = old.state;
        if let Some(limits) = &mut self.limits {
            state = limits.step(elapsed, state);
        }
        let width = quantum.at(state[0]);
        let before = Curves { state, output: old.output, width };
        let inside = |value| self.limits.is_none_or(|limits| limits.has_inside(value));
        let mut output = self.taylor(state);
        self.lasts = NEVER;
        if restarts || !self.method.is_implicit() || !inside(state[0]) {
            self.diagonal.interrupt();
        } else {
            let chosen =
                self.diagonal.output(self.method.order(), before.output, before.drift(), width);
            (output, self.lasts) = chosen
                .filter(|(chosen, _)| !self.restarted && inside(chosen.value()))
                .unwrap_or((output, NEVER));
            let jump = output.value() - before.output.value();
            self.diagonal.output_jumped(jump, width, state[1], now);
        }
        self.restarted = restarts;
        Curves { output, ..before }
    }

    /// The state after an input, given what it would be with no limits. `replans` says that the
    /// step that was planned no longer stands.
    pub fn input(
        &mut self,
        state: Cubic,
        elapsed: Time,
        derivative: Option<Signal>,
        replans: bool,
        now: Time,
    ) -> Cubic {
        self.lasts -= elapsed;
        if let Some(derivative) = derivative {
            self.diagonal.derivative_changed(derivative.value(), now);
        }
        let Some(limits) = &mut self.limits else { return state };
        if replans {
            limits.cancel();
        }
        limits.input(elapsed, state, derivative)
    }

    /// The time to the next step, or NaN if the state is not finite.
    pub fn delay(&mut self, curves: Curves) -> Time {
        match (curves.exact_delay().map(|delay| delay.min(self.lasts)), &mut self.limits) {
            (None, _) => Time::NAN,
            (Some(delay), None) => delay,
            (Some(delay), Some(limits)) => limits.plan(delay, curves.state, curves.output),
        }
    }
}
