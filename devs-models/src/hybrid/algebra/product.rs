//! The product of two signals.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use crate::hybrid::roots::rough_root;
use crate::hybrid::signals::{Quantum, Signal, SignalOperator};
use crate::hybrid::support::timing::ShortSteps;

/// Multiplies two signals.
///
/// The product of two parabolas has terms in t³ and t⁴ that a [`Signal`] cannot carry, so the
/// block sends a new piece before they add up to a quantum.
#[atomic(ports = SignalOperator)]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Product {
    quantum: Quantum,
    left: Signal,
    right: Signal,
    timer: Timer,
    #[cfg_attr(feature = "serde", serde(default))]
    short_steps: ShortSteps,
}

impl Product {
    /// A product with the default quantum.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the quantum.
    #[must_use]
    pub fn quantum(self, quantum: Quantum) -> Self {
        Self { quantum, ..self }
    }
}

#[atomic]
impl Atomic for Product {
    fn init(&mut self, cx: &mut Context) {
        self.quantum.check(cx);
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        let elapsed = self.timer.remaining();
        y.output.send(multiply(self.left.after(elapsed), self.right.after(elapsed)).0);
    }

    fn internal(&mut self, cx: &mut Context) {
        self.left = self.left.after(self.timer.remaining());
        self.right = self.right.after(self.timer.remaining());
        let (product, [cubic, quartic]) = multiply(self.left, self.right);
        if !(product.is_finite() && cubic.is_finite() && quartic.is_finite()) {
            return cx.fail(not_finite(self.left, self.right));
        }
        // Half a quantum for each dropped term, less a margin for the rough roots.
        let allowed = 0.375 * self.quantum.at(product.value());
        let lasts = |term: f64, degree| {
            if term == 0.0 { NEVER } else { rough_root(allowed, term.abs(), degree) }
        };
        self.timer.hold(self.short_steps.on_clock(cx, lasts(cubic, 3).min(lasts(quartic, 4))));
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
        self.left = x.left.last().copied().unwrap_or(self.left.after(elapsed));
        self.right = x.right.last().copied().unwrap_or(self.right.after(elapsed));
        self.timer.hold(0.0);
    }

    fn warnings(&self, warnings: &mut Warnings) {
        for port in ["left", "right"] {
            warnings.if_loose(port, "the product is always 0");
        }
        self.short_steps.warn(warnings);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("left", self.left).field("right", self.right);
    }
}

/// The terms of a product that a signal can carry, and those in t³ and t⁴.
#[inline(always)]
fn multiply(left: Signal, right: Signal) -> (Signal, [f64; 2]) {
    let ([a0, a1, a2], [b0, b1, b2]) = (left.coefficients(), right.coefficients());
    let carried = Signal::quadratic(a0 * b0, a0 * b1 + a1 * b0, a0 * b2 + a1 * b1 + a2 * b0);
    (carried, [a1 * b2 + a2 * b1, a2 * b2])
}

#[cold]
fn not_finite(left: Signal, right: Signal) -> String {
    format!("the product of ({left:?}) and ({right:?}) is not finite")
}
