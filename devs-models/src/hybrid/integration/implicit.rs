//! How the linearly implicit methods choose their output.
//!
//! They come from Migoni and Kofman, "Linearly Implicit Discrete Event Methods for Stiff ODEs", and
//! Migoni, Bortolotto, Kofman and Cellier, "Linearly Implicit Quantization-Based Integration
//! Methods for Stiff Ordinary Differential Equations".
//!
//! The derivative is taken to be `x' = a q + u(t)`, where `q` is the output and `a` is the diagonal
//! term of the Jacobian. For order `n`, the drift `p = x - q` then has the same residual
//! `aⁿ p + aⁿ⁻¹ p' + .. + p⁽ⁿ⁾` whatever `q` is. That leaves two cases.
//!
//! 1. A constant drift within the quantum has that residual. The output is then the state's moving
//!    equilibrium, and the state runs parallel to it. This is what spares a stiff state its steps.
//! 2. Otherwise the output starts a quantum away, on the side to which the state is heading, and the
//!    state meets it smoothly at some time `T`: `p = p(0) (1 - t / T)ⁿ`.
//!
//! The papers step at `T`, or when the drift reaches two quanta. Here the drift never exceeds one
//! quantum, so the explicit methods' error bound holds. A stiff state steps at `T`, where it can
//! take up its equilibrium with the whole quantum to spare. Any other goes on to about `2 T`.

use devs_runtime::{NEVER, Time};

use crate::hybrid::roots::Cubic;
use crate::hybrid::signals::Signal;

/// The largest drift at the start of a step, in quanta. The rest is room for an error in `a`.
const OFFSET: f64 = 0.95;
/// The largest `a T` for an implicit step. Above it the state grows too fast for an output that
/// starts a quantum away.
const MOST_GROWTH: f64 = 0.25;

/// The estimate of `a`: the change of the derivative at the instant of a step, over the jump of
/// the output that caused it.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Diagonal {
    value: f64,
    /// The last step, if its jump was large enough to measure by.
    step: Option<Jump>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Jump {
    time: Time,
    size: f64,
    derivative_before: f64,
}

impl Diagonal {
    /// The answer to a jump of fewer quanta than this is lost in the derivative's own error.
    const LEAST_JUMP: f64 = 0.01;

    /// Notes a jump of the output. If no derivative answers it, the state does not feed back.
    pub fn output_jumped(&mut self, size: f64, width: f64, derivative: f64, now: Time) {
        self.step = None;
        if size.abs() >= Self::LEAST_JUMP * width {
            let step = Jump { time: now, size, derivative_before: derivative };
            *self = Self { value: 0.0, step: Some(step) };
        }
    }

    /// Notes a new derivative. Of several at the instant of a step, the last is the whole answer.
    pub fn derivative_changed(&mut self, derivative: f64, now: Time) {
        if let Some(step) = self.step.filter(|step| step.time == now) {
            self.value = (derivative - step.derivative_before) / step.size;
        }
    }

    /// Keeps the estimate from the changes that follow at this instant, which have another cause.
    pub fn interrupt(&mut self) {
        self.step = None;
    }

    /// The new output, given the old one and the state's `drift` from it, and the longest that it
    /// may hold. There is none if the explicit method's is better.
    pub fn output(
        &self,
        order: usize,
        old: Signal,
        drift: Cubic,
        width: f64,
    ) -> Option<(Signal, Time)> {
        let a = self.value;
        let before = [drift[0], drift[1], 2.0 * drift[2], 6.0 * drift[3]];
        let residual = before[..=order].iter().fold(0.0, |sum, derivative| a * sum + derivative);
        let (after, lasts) = drift_after_step(order, a, residual, OFFSET * width)?;

        // Each term of the output's change alters the derivative, and so the next term.
        let mut change = [0.0; 3];
        let mut feedback = 0.0;
        for term in 0..order {
            change[term] = before[term] - after[term] + feedback;
            feedback = a * change[term];
        }
        let output = old + Signal::quadratic(change[0], change[1], 0.5 * change[2]);
        output.is_finite().then_some((output, lasts))
    }
}

/// The drift and its first two derivatives just after a step, and the longest that step may be.
fn drift_after_step(order: usize, a: f64, residual: f64, offset: f64) -> Option<([f64; 3], Time)> {
    let power = a.powi(order as i32);
    if residual.abs() <= power.abs() * offset {
        // An equilibrium that is not stable must not hold the state.
        return (a < 0.0).then(|| ([residual / power, 0.0, 0.0], NEVER));
    }
    let rate = meeting_rate(order, -a, residual.abs() / offset);
    if a > MOST_GROWTH * rate {
        return None;
    }
    let start = offset.copysign(if order == 2 { residual } else { -residual });
    let n = order as f64;
    let lasts = if -a > rate { rate.recip() } else { NEVER };
    Some(([start, -n * start * rate, n * (n - 1.0) * start * rate * rate], lasts))
}

/// `1 / T`. With `b = -a`, it is the root `s` of `size = bⁿ + n bⁿ⁻¹ s + n (n - 1) bⁿ⁻² s² + ..`,
/// which is above 0 as `size` exceeds `|b|ⁿ`.
fn meeting_rate(order: usize, b: f64, size: f64) -> f64 {
    match order {
        1 => size - b,
        2 => 0.5 * ((2.0 * size - b * b).sqrt() - b),
        _ => {
            // With s = z - b / 3 the cubic is z³ + 3 m z = 2 h, which has one real root.
            let (m, h) = (b * b / 18.0, size / 12.0 - b * b * b / 27.0);
            let w = (h + h.hypot(m * m.sqrt())).cbrt();
            w - m / w - b / 3.0
        }
    }
}
