//! Quantised-state integration (Kofman's QSS1, QSS2 and QSS3).
//!
//! The state `x` is the exact integral of the input, a cubic. The output `q` is the Taylor
//! polynomial of `x` at the last step, cut to as many terms as the order. The next step comes when
//! `x` and `q` are a quantum apart, or for QSS3 a little before.

use devs_runtime::prelude::*;

use crate::hybrid::roots::{self, Cubic, quick};
use crate::hybrid::signals::{Quantum, Signal};
use crate::hybrid::support::hint::{out_of_line, rarely};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{on_clock, rounded};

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

    /// The terms of a state that the output carries.
    #[inline(always)]
    fn quantise(&self, [x0, mut x1, mut x2, _]: Cubic) -> Signal {
        if self.method != Method::Qss3 {
            rarely();
            x2 = 0.0;
            if self.method == Method::Qss1 {
                x1 = 0.0;
            }
        }
        Signal::quadratic(x0, x1, x2)
    }

    /// Makes a step due now, for a state that has no past.
    #[inline(always)]
    fn restart(&mut self, now: Time) {
        self.restart = (now, CORRECTIONS);
        self.timer.hold(0.0);
    }

    /// Whether to send the first output again, as it went before the derivative came. It could be
    /// left to drift by a quantum, but the order of simultaneous events would then show.
    #[inline(always)]
    fn corrects(&mut self, now: Time) -> bool {
        rarely();
        if now != self.restart.0 {
            self.restart.1 = 0;
            return false;
        }
        let outdated = self.quantise(self.state) != self.quantised;
        self.restart.1 -= u8::from(outdated);
        outdated
    }

    /// Schedules the next step after `delay`, or if that is of no use after a careful search.
    #[inline(always)]
    fn schedule(&mut self, delay: Option<Time>, cx: &mut Context) {
        if let Some(delay) = delay.map(|delay| rounded(cx.now(), delay))
            && delay > 0.0
        {
            return self.timer.hold(delay);
        }
        rarely();
        let delay = careful_delay(self, cx.now());
        if delay > 0.0 {
            self.timer.hold(delay);
        } else {
            cx.fail(not_finite(self.state[0], self.state[1]));
        }
    }
}

/// The state less the output.
#[inline(always)]
fn drift([x0, x1, x2, x3]: Cubic, quantised: Signal) -> Cubic {
    let [q0, q1, q2] = quantised.coefficients();
    [x0 - q0, x1 - q1, x2 - q2, x3]
}

/// When the drift reaches the quantum, if it is finite.
#[inline(always)]
fn exact_delay(drift: Cubic, width: f64) -> Option<Time> {
    let finite = (drift[0] + drift[1] + (drift[2] + drift[3])).is_finite();
    if finite { Some(roots::leaves_band(drift, width)) } else { None }
}

out_of_line! {
    /// The time to the next step, which is above 0 unless the state is not finite.
    fn careful_delay(integrator: &Integrator, now: Time) -> Time {
        let Integrator { state, quantised, width, .. } = *integrator;
        exact_delay(drift(state, quantised), width).map_or(0.0, |delay| on_clock(now, delay))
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
        y.output.send(self.quantise(roots::shifted(self.state, self.timer.remaining())));
    }

    fn internal(&mut self, cx: &mut Context) {
        self.steps += 1;
        self.since = cx.now();
        self.state = roots::shifted(self.state, self.timer.remaining());
        self.width = self.quantum.at(self.state[0]);
        // Each arm quantises, so that it knows the method.
        if self.method == Method::Qss3 {
            self.quantised = self.quantise(self.state);
            self.schedule(quick::cube_nears_edge(self.state[3], self.width), cx);
        } else if self.method == Method::Qss2 && self.state[3] == 0.0 {
            self.quantised = self.quantise(self.state);
            self.schedule(quick::square_meets_edge(self.state[2], self.width), cx);
        } else {
            self.quantised = self.quantise(self.state);
            self.schedule(exact_delay(drift(self.state, self.quantised), self.width), cx);
        }
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        let (derivative, reset) = (x.derivative.last().copied(), x.reset.last().copied());
        // Bags that outlived a call would have to be kept in memory.
        drop(x);
        self.since = cx.now();
        self.state = roots::shifted(self.state, elapsed);
        self.quantised = self.quantised.after(elapsed);
        if let Some(derivative) = derivative {
            let [u0, u1, u2] = derivative.coefficients();
            self.state = [self.state[0], u0, u1 * 0.5, u2 * (1.0 / 3.0)];
        }
        let (drift, width) = (drift(self.state, self.quantised), self.width);
        let waiting = elapsed < self.timer.remaining();
        if let Some(value) = reset {
            self.state[0] = value;
            self.restart(cx.now());
        } else if !waiting || (self.restart.1 > 0 && self.corrects(cx.now())) {
            // A step that is due stays due, whatever the new derivative.
            rarely();
            self.timer.hold(0.0);
        } else if self.method == Method::Qss3 {
            // Most inputs change little, and move the step little.
            match quick::nears_edge_about(self.timer.remaining() - elapsed, drift, width) {
                None => self.schedule(quick::nears_edge(drift, width), cx),
                near => self.schedule(near, cx),
            }
        } else if self.method == Method::Qss2 && drift[3] == 0.0 {
            self.schedule(quick::parabola_meets_edge(drift, width), cx);
        } else {
            self.schedule(exact_delay(drift, width), cx);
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
