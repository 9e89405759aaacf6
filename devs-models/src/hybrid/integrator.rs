//! Quantised-state integration (Kofman's QSS1, QSS2 and QSS3).
//!
//! The state `x` is the exact integral of the input, a cubic. The output `q` is the Taylor
//! polynomial of `x` at the last step, cut to as many terms as the order. The next step comes when
//! `x` and `q` are a quantum apart, or for QSS3 at least 98% of one.

use devs_runtime::prelude::*;

use super::roots::{self, Cubic, quick};
use super::timing::on_clock;
use super::{Quantum, Signal, require};

/// How often the output may be corrected at the instant of a start or a reset. Around a feedback
/// loop the corrections need not converge.
const CORRECTIONS: u8 = 8;

/// How an [`Integrator`] quantises its state. A higher order takes fewer steps for one quantum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// Order 1: the output is piecewise constant.
    Qss1,
    /// Order 2: the output is piecewise linear.
    Qss2,
    /// Order 3: the output is piecewise quadratic.
    #[default]
    Qss3,
}

/// A quantised-state integrator of order 1, 2 or 3, whose state can be reset.
///
/// Its output stays within a quantum of its state. It is passive while the output follows the
/// state exactly, as it does at rest. Integrators of different orders can be coupled.
///
/// ```
/// use devs_models::hybrid::{Gain, Integrator, Quantum};
/// use devs_runtime::prelude::*;
///
/// /// x' = -x
/// #[coupled(couplings(x.output -> rate.input, rate.output -> x.derivative))]
/// struct Decay {
///     x: Integrator,
///     rate: Gain,
/// }
///
/// let x = Integrator::new(1.0).quantum(Quantum::absolute(1e-6));
/// let mut sim = Simulation::builder(Decay { x, rate: Gain::new(-1.0) }).build()?;
/// sim.run_until(2.0)?;
/// assert!((sim.model().x.value(sim.now()) - f64::exp(-2.0)).abs() < 1e-6);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(
    inputs(
        /// The rate of change of the state.
        derivative: Signal,
        /// A new state, which is sent on at once.
        reset: f64,
    ),
    outputs(
        /// The quantised state.
        output: Signal,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Integrator {
    method: Method,
    quantum: Quantum,
    /// The time from which `state` and `quantised` count.
    since: Time,
    state: Cubic,
    quantised: Signal,
    /// The size of the quantum at the last step.
    width: f64,
    /// The time of the start or the last reset, and the corrections left for that instant.
    restart: (Time, u8),
    timer: Timer,
    steps: u64,
}

impl Integrator {
    /// A QSS3 integrator that starts at `initial`, with the default quantum.
    #[must_use]
    pub fn new(initial: f64) -> Self {
        Self {
            method: Method::default(),
            quantum: Quantum::default(),
            since: 0.0,
            state: [initial, 0.0, 0.0, 0.0],
            quantised: Signal::ZERO,
            width: 0.0,
            restart: (0.0, 0),
            timer: Timer::default(),
            steps: 0,
        }
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the quantum.
    #[must_use]
    pub fn quantum(self, quantum: Quantum) -> Self {
        Self { quantum, ..self }
    }

    /// The state at the simulation's current time.
    #[must_use]
    pub fn value(&self, now: Time) -> f64 {
        roots::shifted(self.state, now - self.since)[0]
    }

    /// How many outputs it has sent.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The terms of a state that the output carries, and the rest.
    #[inline(always)]
    fn split(&self, [x0, x1, x2, x3]: Cubic) -> (Signal, Cubic) {
        match self.method {
            Method::Qss1 => (Signal::constant(x0), [0.0, x1, x2, x3]),
            Method::Qss2 => (Signal::linear(x0, x1), [0.0, 0.0, x2, x3]),
            Method::Qss3 => (Signal::quadratic(x0, x1, x2), [0.0, 0.0, 0.0, x3]),
        }
    }

    /// Makes a step due now, for a state that has no past.
    #[inline(always)]
    fn restart(&mut self, now: Time) {
        self.restart = (now, CORRECTIONS);
        self.timer.hold(0.0);
    }

    /// The first output may have gone before the derivative came. Sending it again, where it could
    /// be left to drift by a quantum, keeps the order of simultaneous events out of the result.
    #[inline(always)]
    fn correct(&mut self, now: Time) {
        if now != self.restart.0 {
            self.restart.1 = 0;
        } else if self.timer.remaining() > 0.0 && self.split(self.state).0 != self.quantised {
            self.restart.1 -= 1;
            self.timer.hold(0.0);
        }
    }

    /// Schedules the step at which `drift`, the state less the output, reaches the quantum.
    #[inline(always)]
    fn schedule(&mut self, drift: Cubic, quick: Option<Time>, cx: &mut Context) {
        let delay = match quick {
            Some(delay) => delay,
            None if (drift[0] + drift[1] + (drift[2] + drift[3])).is_finite() => {
                roots::leaves_band(drift, self.width)
            }
            None => return cx.fail(not_finite(self.state[0], self.state[1])),
        };
        self.timer.hold(on_clock(cx.now(), delay));
    }
}

#[cold]
fn not_finite(state: f64, derivative: f64) -> String {
    format!(
        "the state or a derivative of it is not finite (the state is {state:?} and its rate \
         {derivative:?}): the system may be unstable"
    )
}

impl Default for Integrator {
    fn default() -> Self {
        Self::new(0.0)
    }
}

#[atomic]
impl Atomic for Integrator {
    fn init(&mut self, cx: &mut Context) {
        self.quantum.check(cx);
        require::finite(cx, "initial state", self.state[0]);
        self.since = cx.now();
        self.restart(cx.now());
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(self.split(roots::shifted(self.state, self.timer.remaining())).0);
    }

    fn internal(&mut self, cx: &mut Context) {
        self.steps += 1;
        self.since = cx.now();
        self.state = roots::shifted(self.state, self.timer.remaining());
        let (quantised, drift) = self.split(self.state);
        self.quantised = quantised;
        self.width = self.quantum.at(self.state[0]);
        if !(self.state[0] + self.state[1] + self.state[2]).is_finite() {
            return cx.fail(not_finite(self.state[0], self.state[1]));
        }
        let quick = match self.method {
            Method::Qss3 => quick::cube_nears_edge(drift[3], self.width),
            _ => None,
        };
        self.schedule(drift, quick, cx);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        // The same time, but known without waiting for the last root.
        let elapsed = cx.now() - self.since;
        self.since = cx.now();
        self.state = roots::shifted(self.state, elapsed);
        self.quantised = self.quantised.after(elapsed);
        if let Some(derivative) = x.derivative.last() {
            let [u0, u1, u2] = derivative.coefficients();
            self.state = [self.state[0], u0, u1 * 0.5, u2 * (1.0 / 3.0)];
        }
        if let Some(&value) = x.reset.last() {
            self.state[0] = value;
            self.restart(cx.now());
        } else if self.restart.1 > 0 {
            self.correct(cx.now());
        }
        // A step that is due stays due, whatever the new derivative.
        if self.timer.remaining() > 0.0 {
            let ([x0, x1, x2, x3], [q0, q1, q2]) = (self.state, self.quantised.coefficients());
            let drift = [x0 - q0, x1 - q1, x2 - q2, x3];
            let quick = match self.method {
                Method::Qss3 => quick::nears_edge(drift, self.width),
                _ => None,
            };
            self.schedule(drift, quick, cx);
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.steps = 0;
    }

    fn describe(&self, state: &mut StateView) {
        state.field("value", self.state[0]).field("derivative", self.state[1]);
        state.field("output", self.quantised).field("steps", self.steps);
    }
}
