//! The tolerance of a block that approximates.

use devs_runtime::Context;

use crate::hybrid::support::hint::rarely;
use crate::hybrid::support::require;

/// A quantum of a few rounding errors could not be told from none.
const FINEST_RELATIVE: f64 = 16.0 * f64::EPSILON;

/// How far a block's output may stray from the true value before the block sends a new one: the
/// larger of an absolute amount and a share of the value.
///
/// The default is 10⁻⁵ for both.
///
/// ```
/// use devs_models::hybrid::Quantum;
///
/// let quantum = Quantum::new(0.001, 0.01);
/// assert_eq!((quantum.at(0.0), quantum.at(-200.0)), (0.001, 2.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Quantum {
    absolute: f64,
    relative: f64,
}

impl Quantum {
    /// A run fails at its start unless `absolute` is above 0 and `relative` is from 0 to below 1.
    #[must_use]
    pub const fn new(absolute: f64, relative: f64) -> Self {
        let too_fine = relative >= 0.0 && relative < FINEST_RELATIVE;
        Self { absolute, relative: if too_fine { FINEST_RELATIVE } else { relative } }
    }

    /// The same quantum at any value, as far as floating point can resolve it.
    #[must_use]
    pub const fn absolute(absolute: f64) -> Self {
        Self::new(absolute, 0.0)
    }

    /// The size of the quantum at this value.
    #[inline]
    #[must_use]
    pub const fn at(self, value: f64) -> f64 {
        let share = self.relative * value.abs();
        // In this order NaN comes through, and the integrator notices it.
        if self.absolute > share {
            return self.absolute;
        }
        // Forces a branch, which is well predicted. A maximum would wait for the value.
        rarely();
        share
    }

    pub(in crate::hybrid) fn check(self, cx: &mut Context) {
        require::positive(cx, "absolute quantum", self.absolute);
        if !(0.0..1.0).contains(&self.relative) {
            require::refuse(cx, "relative quantum", "from 0 to below 1", self.relative);
        }
    }
}

impl Default for Quantum {
    fn default() -> Self {
        Self::new(1e-5, 1e-5)
    }
}
