//! A state and its differential equation in one block.

use std::sync::Arc;

use devs_runtime::prelude::*;

use super::integrator::Integrator;
use super::method::Method;
use crate::hybrid::algebra::function::{Formula, Function};
use crate::hybrid::algebra::linear::OWN_STATE;
use crate::hybrid::signals::{Quantum, Signal};

/// The closure of an [`Equation`], under a type that a field can name whatever it captures.
#[derive(Clone)]
pub struct Closure<const N: usize>(Arc<dyn Fn([f64; N]) -> f64 + Send + Sync>);

impl<const N: usize> Formula<N> for Closure<N> {
    #[inline]
    fn value(&self, inputs: [f64; N]) -> f64 {
        (self.0)(inputs)
    }
}

impl<const N: usize> std::fmt::Debug for Closure<N> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Closure")
    }
}

/// A state whose derivative is a formula of `N` arguments: the state itself, and then the inputs
/// numbered from 1. It is a [`Function`] and an [`Integrator`] in a loop.
///
/// ```
/// use devs_models::hybrid::Equation;
/// use devs_runtime::prelude::*;
///
/// #[coupled(couplings(
///     angle.output(&s) -> speed.input((1, s)),
///     speed.output(&s) -> angle.input((1, s)),
/// ))]
/// struct Pendulum {
///     angle: Equation<2>,
///     speed: Equation<2>,
/// }
///
/// let friction = 0.5;
/// let pendulum = Pendulum {
///     angle: Equation::new(3.0, |[_, speed]| speed),
///     speed: Equation::new(0.0, move |[speed, angle]| -angle.sin() - friction * speed),
/// };
/// let mut sim = Simulation::builder(pendulum).build()?;
/// sim.run_until(50.0)?;
/// assert!(sim.model().angle.value(50.0).abs() < 1e-3);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[coupled(
    inputs(
        /// An argument's position, from 1, and its signal.
        input: (usize, Signal),
        /// A new state, which is sent on at once.
        reset: f64,
    ),
    outputs(
        /// The quantised state.
        output: Signal,
    ),
    couplings(
        input(&(position, s)) -> rate.input((not_the_state(position), s)),
        reset -> state.reset,
        state.output(&s) -> rate.input((0, s)),
        rate.output -> state.derivative,
        state.output -> output,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Equation<const N: usize, F: Formula<N> = Closure<N>> {
    state: Integrator,
    rate: Function<N, F>,
}

/// Position 0 is the state's own, so an input for it goes where the function refuses it.
#[inline(always)]
fn not_the_state(position: usize) -> usize {
    if position == 0 { OWN_STATE } else { position }
}

impl<const N: usize> Equation<N> {
    /// A state that starts at `initial` and changes at the rate that the closure gives, by QSS3
    /// with the default quantum.
    #[must_use]
    pub fn new(initial: f64, rate: impl Fn([f64; N]) -> f64 + Send + Sync + 'static) -> Self {
        Self::from_formula(initial, Closure(Arc::new(rate)))
    }
}

impl<const N: usize, F: Formula<N>> Equation<N, F> {
    /// The same with any [`Formula`], which unlike a closure can be saved in a snapshot.
    #[must_use]
    pub fn from_formula(initial: f64, rate: F) -> Self {
        Self { state: Integrator::new(initial), rate: Function::of_equation(rate) }
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { state: self.state.method(method), ..self }
    }

    /// Sets the quantum, of the state and of its derivative.
    #[must_use]
    pub fn quantum(self, quantum: Quantum) -> Self {
        Self { state: self.state.quantum(quantum), rate: self.rate.quantum(quantum) }
    }

    /// Keeps the state from `low` to `high`, as [`Integrator::limits`] does.
    #[must_use]
    pub fn limits(self, low: f64, high: f64) -> Self {
        Self { state: self.state.limits(low, high), ..self }
    }

    /// Changes the settings of the function that gives the derivative, as in
    /// `.rate(|rate| rate.max_step(0.1))` or `.rate(Function::smooth)`.
    #[must_use]
    pub fn rate(self, change: impl FnOnce(Function<N, F>) -> Function<N, F>) -> Self {
        Self { rate: change(self.rate), ..self }
    }

    /// The state at the simulation's current time.
    #[must_use]
    pub fn value(&self, now: Time) -> f64 {
        self.state.value(now)
    }

    /// How many outputs it has sent.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.state.steps()
    }

    /// How often the state has come to a stop on one of its limits.
    #[must_use]
    pub fn saturations(&self) -> u64 {
        self.state.saturations()
    }
}
