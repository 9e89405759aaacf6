//! Any function of signals.
//!
//! The function is known by its values alone, so it may have kinks and jumps. The block lays a
//! parabola through its values at the start, middle and end of a span of time, and tests that at
//! two more points. It shortens the span until the test passes, and doubles it after each span
//! that passed with room to spare. It then scans the span for pulses that those points missed, a
//! stretch at a time, so that little work is lost if an input changes first.

use std::fmt;

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use super::linear::update;
use super::scan::Scan;
use crate::hybrid::roots;
use crate::hybrid::signals::{Quantum, Signal, SignalCombiner};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{ShortSteps, float_tick, on_clock, rounded, tick};

/// The shares of a span at which such a parabola is furthest from a cubic: (1 ± 1/√3) / 2.
const PROBES: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];

/// Bounds on the test points of one stretch of the scan.
const STRETCH: [u32; 2] = [8, 4096];
/// A departure from the piece of this many quanta is a feature of the formula, and no poor fit.
const FEATURE: f64 = 8.0;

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
/// The formula may have kinks, jumps and pulses. It is tested whenever an input has moved by a
/// thousandth of its range so far, and a ramp by 10⁻⁵. A narrower pulse needs [`max_step`](Self::max_step).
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
#[atomic(ports = SignalCombiner)]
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
    /// The last piece, while some of it is still to be scanned.
    #[cfg_attr(feature = "serde", serde(default))]
    piece: Option<Piece>,
    #[cfg_attr(feature = "serde", serde(default))]
    scan: Scan<N>,
    #[cfg_attr(feature = "serde", serde(default))]
    smooth: bool,
    #[cfg_attr(feature = "serde", serde(default))]
    short_steps: ShortSteps,
}

/// A parabola that was fitted for the span from `start` to `end`.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Piece {
    signal: Signal,
    start: Time,
    end: Time,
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
            piece: None,
            scan: Scan::default(),
            smooth: false,
            short_steps: ShortSteps::default(),
        }
    }

    /// A block for the derivative of an equation, whose state is input 0.
    pub(in crate::hybrid) fn of_equation(formula: F) -> Self {
        Self { scan: Scan::of_equation(), ..Self::from_formula(formula) }
    }

    /// Sets the quantum.
    #[must_use]
    pub fn quantum(self, quantum: Quantum) -> Self {
        Self { quantum, ..self }
    }

    /// Limits how long one piece may hold while the inputs move. No pulse of that length is missed.
    #[must_use]
    pub fn max_step(self, max_step: Time) -> Self {
        Self { max_step: Some(max_step), ..self }
    }

    /// Promises that the formula has no narrow pulse, which spares the search for one.
    #[must_use]
    pub fn smooth(self) -> Self {
        Self { smooth: true, ..self }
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

    /// Finds the piece that starts now. The inputs are expected to last for about `expected`.
    fn fit(&mut self, expected: Time, cx: &Context) -> Stage {
        let now = cx.now();
        let inputs = self.arguments(now);
        self.piece = None;
        let at = |t: Time| self.formula.value(inputs.map(|input| input.value_after(t)));
        let start = at(0.0);
        if !(start.is_finite() && inputs.iter().all(|input| input.is_finite())) {
            return Stage::Undefined(tick(cx));
        }
        if inputs.iter().all(|input| input.is_constant()) {
            return Stage::Sending(start.into(), NEVER);
        }

        let allowed = 0.5 * self.quantum.at(start);
        let longest = self.max_step.unwrap_or(Time::MAX / 4.0);
        let mut span = self.span.unwrap_or_else(|| self.first_span(inputs)).min(longest);
        if !self.smooth {
            self.scan.visit(inputs);
            span = self.scan.bound(inputs, span, |value| self.quantum.at(value));
        }
        loop {
            let step = on_clock(cx, span);
            let (half, whole) = (at(0.5 * step) - start, at(step) - start);
            let (slope, bend) = (4.0 * half - whole, 2.0 * whole - 4.0 * half);
            let errors = PROBES.map(|u| (at(u * step) - start - (slope + bend * u) * u).abs());
            let within = |limit: f64| errors.iter().all(|&error| error <= limit);
            let piece = Signal::quadratic(start, slope / step, bend / step / step);
            if within(allowed) && piece.is_finite() {
                // The error grows eightfold when the span doubles.
                self.span = Some(if within(allowed / 8.0) { 2.0 * step } else { step });
                if self.smooth {
                    return Stage::Sending(piece, step);
                }
                let end = cx.round_time(now + step);
                self.piece = Some(Piece { signal: piece, start: now, end });
                return Stage::Sending(piece, self.scan_stretch(expected, cx));
            }
            // Half of a step of a few ticks may round to the whole of it.
            span = 0.5 * step;
            if on_clock(cx, span) >= step {
                // A jump, which the clock cannot place more closely.
                self.scan.note_jump(1e3 * float_tick(now), now);
                self.short_steps.note(cx);
                self.span = Some(2.0 * step);
                return Stage::Sending(start.into(), step);
            }
        }
    }

    /// How far the formula is from the piece at `time`, in quanta. It may be NaN.
    #[inline]
    fn error(&self, piece: &Piece, time: Time) -> f64 {
        let value = self.formula.value(self.arguments(time).map(Signal::value));
        let quantum = self.quantum.at(piece.signal.value().abs().max(value.abs()));
        (value - piece.signal.value_after(time - piece.start)).abs() / quantum
    }

    /// Tests the piece for about `length` from now, and returns how long it surely holds.
    fn scan_stretch(&mut self, length: Time, cx: &Context) -> Time {
        let Some(piece) = self.piece.take() else { return 0.0 };
        let (now, rest) = (cx.now(), piece.end - cx.now());
        if !piece.signal.is_constant() {
            self.scan.note_variation();
        }
        let least_move = self.quantum.at(0.0).min(Quantum::default().at(0.0));
        let spacing = self.scan.spacing(self.arguments(now), rest, least_move, now);
        if spacing >= 0.25 * rest {
            // The points of the fit are about as close.
            return rest;
        }
        let spacing = if rounded(cx, spacing) > 0.0 { spacing } else { tick(cx) };
        let mut good = now;
        for point in 1..=((length / spacing) as u32).clamp(STRETCH[0], STRETCH[1]) {
            let time = cx.round_time(now + f64::from(point) * spacing);
            if time >= piece.end {
                return rest;
            }
            if !self.holds(&piece, time) {
                return self.departure(&piece, [good, time], spacing, cx) - now;
            }
            good = time;
        }
        self.piece = Some(piece);
        good - now
    }

    fn holds(&self, piece: &Piece, time: Time) -> bool {
        self.error(piece, time) <= 1.0
    }

    /// The first time after `good`, and no later than `bad`, at which the piece fails.
    #[cold]
    fn departure(
        &mut self,
        piece: &Piece,
        [mut good, mut bad]: [Time; 2],
        spacing: Time,
        cx: &Context,
    ) -> Time {
        // A pulse has ended when the error is down to half of its peak.
        let mut peak = self.error(piece, bad);
        for points in (0..12).map(|power| 1 << power) {
            let error = self.error(piece, bad + f64::from(points) * spacing);
            if error < 0.5 * peak {
                if peak > FEATURE {
                    self.scan.note_pulse(points, spacing, bad);
                }
                break;
            }
            peak = peak.max(error);
        }
        loop {
            let middle = cx.round_time(good.midpoint(bad));
            if middle <= good || middle >= bad {
                break;
            }
            *(if self.holds(piece, middle) { &mut good } else { &mut bad }) = middle;
        }
        self.scan.note_variation();
        if self.error(piece, bad) > FEATURE {
            self.scan.note_jump(1e3 * float_tick(bad), bad);
        }
        self.span = Some(spacing);
        bad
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
        self.stage = self.fit(0.0, cx);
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
            Stage::Holding(_) => {
                let lasted = cx.now() - self.since;
                match self.piece {
                    Some(_) => Stage::Holding(self.scan_stretch(lasted, cx)),
                    None => self.fit(lasted, cx),
                }
            }
            Stage::Undefined(_) => {
                let stage = self.fit(0.0, cx);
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
        let lasted = cx.now() - self.since;
        if !self.smooth && lasted > 0.0 {
            self.scan.visit(self.arguments(cx.now()));
        }
        update(&mut self.inputs, lasted, &x.input, |_, signal| signal, cx);
        self.since = cx.now();
        // A span that was cut short has not earned a longer one.
        if let Stage::Sending(_, step) | Stage::Holding(step) = self.stage {
            let step = self.piece.map_or(step, |piece| piece.end - piece.start);
            self.span = self.span.map(|span| span.min(step));
        }
        self.stage = self.fit(lasted, cx);
    }

    fn warnings(&self, warnings: &mut Warnings) {
        if !self.smooth {
            self.scan.warn(self.max_step.is_some(), warnings);
        }
        self.short_steps.warn(warnings);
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
