//! Static blocks whose output is exact: the gain and the weighted sum.

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use crate::hybrid::signals::{Signal, SignalCombiner, SignalFilter};
use crate::hybrid::support::require;

/// Multiplies a signal by a constant.
///
/// A coupling can do the same with no event: `a.output(&s) -> b.input(2.0 * s)`.
#[atomic(ports = SignalFilter)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Gain {
    factor: f64,
    pending: Option<Signal>,
}

impl Gain {
    /// A block that multiplies by `factor`.
    #[must_use]
    pub fn new(factor: f64) -> Self {
        Self { factor, pending: None }
    }
}

#[atomic]
impl Atomic for Gain {
    fn init(&mut self, cx: &mut Context) {
        require::finite(cx, "factor", self.factor);
    }

    fn time_advance(&self) -> Time {
        if self.pending.is_some() { 0.0 } else { NEVER }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(signal) = self.pending {
            y.output.send(signal);
        }
    }

    fn internal(&mut self, _: &mut Context) {
        self.pending = None;
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.pending = x.input.last().map(|&signal| signal * self.factor);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("pending", self.pending);
    }
}

/// The weighted sum of `N` signals.
///
/// ```
/// use devs_models::hybrid::{Integrator, Sum};
/// use devs_runtime::prelude::*;
///
/// /// x'' = -4 x - 0.5 x'
/// #[coupled(couplings(
///     position.output(&s) -> force.input((0, s)),
///     velocity.output(&s) -> force.input((1, s)),
///     force.output -> velocity.derivative,
///     velocity.output -> position.derivative,
/// ))]
/// struct Spring {
///     position: Integrator,
///     velocity: Integrator,
///     force: Sum<2>,
/// }
///
/// let force = Sum::new([-4.0, -0.5]);
/// let spring = Spring { position: Integrator::new(1.0), velocity: Integrator::new(0.0), force };
/// let mut sim = Simulation::builder(spring).build()?;
/// sim.run_until(50.0)?;
/// assert!(sim.model().position.value(50.0).abs() < 1e-3);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SignalCombiner)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sum<const N: usize> {
    #[cfg_attr(feature = "serde", serde(with = "crate::hybrid::support::arrays"))]
    weights: [f64; N],
    #[cfg_attr(feature = "serde", serde(with = "crate::hybrid::support::arrays"))]
    weighted: [Signal; N],
    /// The time from which `weighted` counts. Keeping it spares the engine the elapsed time.
    since: Time,
    changed: bool,
}

impl<const N: usize> Sum<N> {
    /// A sum with one weight for each term.
    #[must_use]
    pub fn new(weights: [f64; N]) -> Self {
        Self { weights, weighted: [Signal::ZERO; N], since: 0.0, changed: false }
    }
}

#[atomic]
impl<const N: usize> Atomic for Sum<N> {
    fn init(&mut self, cx: &mut Context) {
        for weight in self.weights {
            require::finite(cx, "weight", weight);
        }
        self.since = cx.now();
    }

    fn time_advance(&self) -> Time {
        if self.changed { 0.0 } else { NEVER }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(self.weighted.into_iter().reduce(|sum, term| sum + term).unwrap_or_default());
    }

    fn internal(&mut self, _: &mut Context) {
        self.changed = false;
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        let weigh = |position: usize, signal| signal * self.weights[position];
        update(&mut self.weighted, cx.now() - self.since, &x.input, weigh, cx);
        (self.since, self.changed) = (cx.now(), true);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("terms", self.weighted);
    }
}

/// Moves numbered inputs on by `elapsed`, and replaces those for which there is a message by what
/// `scale` makes of it.
#[inline(always)]
pub(super) fn update<const N: usize>(
    inputs: &mut [Signal; N],
    elapsed: Time,
    messages: &Bag<(usize, Signal)>,
    scale: impl Fn(usize, Signal) -> Signal,
    cx: &mut Context,
) {
    for input in inputs.iter_mut() {
        *input = input.after(elapsed);
    }
    for &(position, signal) in messages {
        match inputs.get_mut(position) {
            Some(input) => *input = scale(position, signal),
            None => cx.fail(no_such_input(position, N)),
        }
    }
}

/// The position that an equation gives to an input which claims the place of its state.
pub const OWN_STATE: usize = usize::MAX;

#[cold]
fn no_such_input(position: usize, count: usize) -> String {
    if position == OWN_STATE {
        return "a signal came for argument 0, which is the equation's own state; number the inputs \
                from 1"
            .to_owned();
    }
    format!("a signal came for input {position}, but the block has {count}, numbered from 0")
}
