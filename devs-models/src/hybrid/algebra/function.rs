//! Any function of signals.
//!
//! The function is known by its values alone, so it may have kinks and jumps. The block lays a
//! parabola through its values at the start, middle and end of a span of time, and tests that at
//! two more points. It shortens the span until the test passes, and doubles it after each span
//! that passed with room to spare.

use std::fmt;

use devs_runtime::prelude::*;

use super::linear::update;
use crate::hybrid::roots;
use crate::hybrid::signals::{Quantum, Signal};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{on_clock, tick};

/// The shares of a span at which such a parabola is furthest from a cubic: (1 ± 1/√3) / 2.
const PROBES: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];

/// What a [`Function`] computes. Closures have it; implement it for a type of your own to name
/// that type in a field, or to save it in a snapshot.
pub trait Formula<const N: usize> {
    /// The output for these inputs. It may be NaN outside the formula's domain.
    fn value(&self, inputs: [f64; N]) -> f64;
}

impl<const N: usize, F: Fn([f64; N]) -> f64> Formula<N> for F {
    #[inline]
    fn value(&self, inputs: [f64; N]) -> f64 {
        self(inputs)
    }
}

/// Applies a function to `N` signals, and keeps its output within about a quantum of the result.
///
/// A result that is not finite fails the run, unless the inputs change again at the same instant.
///
/// ```
/// use devs_models::hybrid::{Function, Integrator};
/// use devs_runtime::prelude::*;
///
/// /// A tank that drains: h' = -√h
/// #[coupled(couplings(level.output(&s) -> flow.input((0, s)), flow.output -> level.derivative))]
/// struct Tank {
///     level: Integrator,
///     flow: Function<1>,
/// }
///
/// let tank = Tank { level: Integrator::new(4.0), flow: Function::new(|[h]| -h.sqrt()) };
/// let mut sim = Simulation::builder(tank).build()?;
/// sim.run_until(2.0)?;
/// assert!((sim.model().level.value(2.0) - 1.0).abs() < 1e-4);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(
    inputs(
        /// An argument's position, and its signal.
        input: (usize, Signal),
    ),
    outputs(output: Signal),
)]
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Function<const N: usize, F: Formula<N> = fn([f64; N]) -> f64> {
    formula: F,
    quantum: Quantum,
    max_step: Option<Time>,
    #[cfg_attr(feature = "serde", serde(with = "crate::hybrid::support::arrays"))]
    inputs: [Signal; N],
    /// The time from which `inputs` count.
    since: Time,
    /// The span to try next, once the inputs have moved.
    span: Option<Time>,
    stage: Stage,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Stage {
    /// A piece is to be sent now, and will hold for this long.
    Sending(Signal, Time),
    /// The last piece holds for this long.
    Holding(Time),
    /// The result is not finite. Inputs arrive one by one, so it has this long to become so.
    Undefined(Time),
}

impl<const N: usize, F: Fn([f64; N]) -> f64> Function<N, F> {
    /// A block that applies a closure, with the default quantum.
    #[must_use]
    pub fn new(formula: F) -> Self {
        Self::from_formula(formula)
    }
}

impl<const N: usize, F: Formula<N>> Function<N, F> {
    /// A block that applies any [`Formula`], with the default quantum.
    #[must_use]
    pub fn from_formula(formula: F) -> Self {
        Self {
            formula,
            quantum: Quantum::default(),
            max_step: None,
            inputs: [Signal::ZERO; N],
            since: 0.0,
            span: None,
            stage: Stage::Holding(NEVER),
        }
    }

    /// Sets the quantum.
    #[must_use]
    pub fn quantum(self, quantum: Quantum) -> Self {
        Self { quantum, ..self }
    }

    /// Limits how long one piece may hold while the inputs move. Without a limit, a narrow peak
    /// after a long smooth stretch can fall between the points that are tested.
    #[must_use]
    pub fn max_step(self, max_step: Time) -> Self {
        Self { max_step: Some(max_step), ..self }
    }

    fn arguments(&self, time: Time) -> [Signal; N] {
        self.inputs.map(|input| input.after(time - self.since))
    }

    /// The time in which the fastest input moves by a quantum.
    fn first_span(&self, inputs: [Signal; N]) -> Time {
        let spans = inputs.into_iter().map(|input| {
            let [value, slope, bend] = input.coefficients();
            roots::leaves_band([0.0, slope, bend, 0.0], self.quantum.at(value))
        });
        spans.fold(Time::MAX, Time::min)
    }

    fn fit(&mut self, now: Time) -> Stage {
        let inputs = self.arguments(now);
        let at = |t: Time| self.formula.value(inputs.map(|input| input.value_after(t)));
        let start = at(0.0);
        if !(start.is_finite() && inputs.iter().all(|input| input.is_finite())) {
            return Stage::Undefined(tick(now));
        }
        if inputs.iter().all(|input| input.is_constant()) {
            return Stage::Sending(start.into(), NEVER);
        }

        let allowed = 0.5 * self.quantum.at(start);
        let longest = self.max_step.unwrap_or(Time::MAX / 4.0);
        let mut span = self.span.unwrap_or_else(|| self.first_span(inputs)).min(longest);
        loop {
            let step = on_clock(now, span);
            let (half, whole) = (at(0.5 * step) - start, at(step) - start);
            let (slope, bend) = (4.0 * half - whole, 2.0 * whole - 4.0 * half);
            let errors = PROBES.map(|u| (at(u * step) - start - (slope + bend * u) * u).abs());
            let within = |limit: f64| errors.iter().all(|&error| error <= limit);
            let piece = Signal::quadratic(start, slope / step, bend / step / step);
            if within(allowed) && piece.is_finite() {
                // The error grows eightfold when the span doubles.
                self.span = Some(if within(allowed / 8.0) { 2.0 * step } else { step });
                return Stage::Sending(piece, step);
            }
            if step <= tick(now) {
                // A jump, which the clock cannot place more closely.
                self.span = Some(2.0 * step);
                return Stage::Sending(start.into(), step);
            }
            span = 0.5 * step;
        }
    }
}

#[atomic]
impl<const N: usize, F: Formula<N>> Atomic for Function<N, F> {
    fn init(&mut self, cx: &mut Context) {
        self.quantum.check(cx);
        if let Some(max_step) = self.max_step {
            require::positive(cx, "longest step", max_step);
        }
        self.since = cx.now();
        self.stage = self.fit(cx.now());
    }

    fn time_advance(&self) -> Time {
        match self.stage {
            Stage::Sending(..) => 0.0,
            Stage::Holding(time) | Stage::Undefined(time) => time,
        }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Stage::Sending(piece, _) = self.stage {
            y.output.send(piece);
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.stage = match self.stage {
            Stage::Sending(_, step) => Stage::Holding(step),
            Stage::Holding(_) => self.fit(cx.now()),
            Stage::Undefined(_) => {
                let stage = self.fit(cx.now());
                if let Stage::Undefined(_) = stage {
                    let values = self.arguments(cx.now()).map(Signal::value);
                    let result = self.formula.value(values);
                    cx.fail(format_args!("the function is {result:?} for the inputs {values:?}"));
                }
                stage
            }
        };
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        update(&mut self.inputs, cx.now() - self.since, &x.input, |_, signal| signal, cx);
        self.since = cx.now();
        // A span that was cut short has not earned a longer one.
        if let Stage::Sending(_, step) | Stage::Holding(step) = self.stage {
            self.span = self.span.map(|span| span.min(step));
        }
        self.stage = self.fit(cx.now());
    }

    fn describe(&self, state: &mut StateView) {
        state.field("inputs", self.inputs).field("stage", self.stage);
    }
}

impl<const N: usize, F: Formula<N>> fmt::Debug for Function<N, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function")
            .field("quantum", &self.quantum)
            .field("inputs", &self.inputs)
            .field("stage", &self.stage)
            .finish_non_exhaustive()
    }
}
