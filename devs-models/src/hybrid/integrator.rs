//! Quantised-state integration (Kofman's QSS1, QSS2 and QSS3).
//!
//! The state `x` is the exact integral of the input, a cubic. The output `q` is the Taylor
//! polynomial of `x` at the last step, cut to as many terms as the order. The next step comes when
//! `x` and `q` are a quantum apart.

use devs_runtime::prelude::*;

use super::roots::{self, Cubic};
use super::timing::on_clock;
use super::{Quantum, Signal, require};

/// The integrator of order 1, whose output is piecewise constant.
pub type Qss1 = Integrator<1>;
/// The integrator of order 2, whose output is piecewise linear.
pub type Qss2 = Integrator<2>;
/// The integrator of order 3, whose output is piecewise quadratic.
pub type Qss3 = Integrator<3>;

/// A quantised-state integrator of order 1, 2 or 3, whose state can be reset.
///
/// Its output stays within a quantum of its state. It is passive while the output follows the
/// state exactly, as it does at rest. Integrators of different orders can be coupled.
///
/// ```
/// use devs_models::hybrid::{Gain, Qss3, Quantum};
/// use devs_runtime::prelude::*;
///
/// /// x' = -x
/// #[coupled(couplings(x.output -> rate.input, rate.output -> x.derivative))]
/// struct Decay {
///     x: Qss3,
///     rate: Gain,
/// }
///
/// let x = Qss3::new(1.0).quantum(Quantum::absolute(1e-6));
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
pub struct Integrator<const ORDER: usize> {
    quantum: Quantum,
    /// The time from which `state` and `quantised` count.
    since: Time,
    state: Cubic,
    quantised: Signal,
    /// The size of the quantum at the last step.
    width: f64,
    timer: Timer,
    steps: u64,
}

impl<const ORDER: usize> Integrator<ORDER> {
    /// An integrator that starts at `initial`, with the default quantum.
    #[must_use]
    pub fn new(initial: f64) -> Self {
        const { assert!(1 <= ORDER && ORDER <= 3, "the order of an integrator is 1, 2 or 3") };
        Self {
            quantum: Quantum::default(),
            since: 0.0,
            state: [initial, 0.0, 0.0, 0.0],
            quantised: Signal::ZERO,
            width: 0.0,
            timer: Timer::default(),
            steps: 0,
        }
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

    #[inline(always)]
    fn quantise([x0, x1, x2, _]: Cubic) -> Signal {
        Signal::quadratic(x0, if ORDER > 1 { x1 } else { 0.0 }, if ORDER > 2 { x2 } else { 0.0 })
    }

    /// Schedules the step at which `drift`, the state less the output, reaches the quantum.
    #[inline(always)]
    fn schedule(&mut self, drift: Cubic, guess: Time, cx: &mut Context) {
        let near =
            if ORDER == 3 { roots::leaves_band_near(drift, self.width, guess) } else { None };
        let delay = match near {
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

impl<const ORDER: usize> Default for Integrator<ORDER> {
    fn default() -> Self {
        Self::new(0.0)
    }
}

#[atomic]
impl<const ORDER: usize> Atomic for Integrator<ORDER> {
    fn init(&mut self, cx: &mut Context) {
        self.quantum.check(cx);
        require::finite(cx, "initial state", self.state[0]);
        self.since = cx.now();
        self.timer.hold(0.0);
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(Self::quantise(roots::shifted(self.state, self.timer.remaining())));
    }

    fn internal(&mut self, cx: &mut Context) {
        self.steps += 1;
        self.since = cx.now();
        self.state = roots::shifted(self.state, self.timer.remaining());
        self.quantised = Self::quantise(self.state);
        self.width = self.quantum.at(self.state[0]);
        if !self.quantised.is_finite() {
            return cx.fail(not_finite(self.state[0], self.state[1]));
        }
        let mut drift = self.state;
        drift[..ORDER].fill(0.0);
        self.schedule(drift, roots::rough_root(self.width, drift[3].abs(), 3), cx);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.since = cx.now();
        self.timer.resume(elapsed);
        self.state = roots::shifted(self.state, elapsed);
        self.quantised = self.quantised.after(elapsed);
        if let Some(derivative) = x.derivative.last() {
            let [u0, u1, u2] = derivative.coefficients();
            self.state = [self.state[0], u0, u1 * 0.5, u2 * (1.0 / 3.0)];
        }
        if let Some(&value) = x.reset.last() {
            self.state[0] = value;
            self.timer.hold(0.0);
        }
        // A step that is due stays due, whatever the new derivative.
        if self.timer.remaining() > 0.0 {
            let ([x0, x1, x2, x3], [q0, q1, q2]) = (self.state, self.quantised.coefficients());
            self.schedule([x0 - q0, x1 - q1, x2 - q2, x3], self.timer.remaining(), cx);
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
