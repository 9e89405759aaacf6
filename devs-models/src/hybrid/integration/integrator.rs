//! The integrator block: its state, its settings and its results.

use devs_runtime::prelude::*;

use super::general::General;
use super::limits::Limits;
use super::method::Method;
use super::stiffness::Stiffness;
use crate::hybrid::roots::{self, Cubic};
use crate::hybrid::signals::{Quantum, Signal};
use crate::hybrid::support::timing::ShortSteps;

/// Which code takes the steps. Snapshots hold this in the field `method`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Stepper {
    Qss1,
    Qss2,
    Qss3,
    General,
}

/// A quantised-state integrator of order 1, 2 or 3, whose state can be reset and limited.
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
    #[cfg_attr(feature = "serde", serde(rename = "method"))]
    pub(super) stepper: Stepper,
    pub(super) quantum: Quantum,
    /// The time from which `state` and `quantised` count.
    pub(super) since: Time,
    pub(super) state: Cubic,
    pub(super) quantised: Signal,
    /// The size of the quantum at the last step.
    pub(super) width: f64,
    /// The time of the start or the last reset, and the corrections left for that instant.
    pub(super) restart: (Time, u8),
    pub(super) timer: Timer,
    pub(super) steps: u64,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) stiffness: Stiffness,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) short_steps: ShortSteps,
    /// Present if and only if the stepper is `General`.
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) general: Option<Box<General>>,
}

impl Integrator {
    /// A QSS3 integrator that starts at `initial`, with the default quantum.
    #[must_use]
    pub fn new(initial: f64) -> Self {
        Self {
            stepper: Stepper::Qss3,
            quantum: Quantum::default(),
            since: 0.0,
            state: [initial, 0.0, 0.0, 0.0],
            quantised: Signal::ZERO,
            width: 0.0,
            restart: (0.0, 0),
            timer: Timer::default(),
            steps: 0,
            stiffness: Stiffness::default(),
            short_steps: ShortSteps::default(),
            general: None,
        }
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        let limits = self.chosen_limits();
        self.with(method, limits)
    }

    /// Keeps the state and the output from `low` to `high`, either of which may be infinite.
    ///
    /// The state stays on a limit while its derivative points outwards, and leaves as soon as that
    /// turns. A reset beyond a limit goes to the limit.
    #[must_use]
    pub fn limits(self, low: f64, high: f64) -> Self {
        let method = self.chosen_method();
        self.with(method, Some(Limits::new([low, high])))
    }

    fn with(self, method: Method, limits: Option<Limits>) -> Self {
        let (stepper, general) = match (method, limits) {
            (Method::Qss1, None) => (Stepper::Qss1, None),
            (Method::Qss2, None) => (Stepper::Qss2, None),
            (Method::Qss3, None) => (Stepper::Qss3, None),
            _ => (Stepper::General, Some(Box::new(General::new(method, limits)))),
        };
        Self { stepper, general, ..self }
    }

    fn chosen_limits(&self) -> Option<Limits> {
        self.general.as_ref().and_then(|general| general.limits)
    }

    pub(super) fn chosen_method(&self) -> Method {
        match (&self.general, self.stepper) {
            (Some(general), _) => general.method,
            (None, Stepper::Qss1) => Method::Qss1,
            (None, Stepper::Qss2) => Method::Qss2,
            (None, _) => Method::Qss3,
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
        let value = roots::shifted(self.state, now - self.since)[0];
        self.chosen_limits().map_or(value, |limits| limits.nearest(value))
    }

    /// How many outputs it has sent.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How often the state has come to a stop on one of its limits.
    #[must_use]
    pub fn saturations(&self) -> u64 {
        self.chosen_limits().map_or(0, |limits| limits.saturations)
    }
}

impl Default for Integrator {
    fn default() -> Self {
        Self::new(0.0)
    }
}
