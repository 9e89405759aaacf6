//! What every operation of a step is told, and what it reports.

use std::cell::Cell;

use crate::Time;

/// One transition of the root.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    /// Its time.
    pub now: Time,
    pub(crate) meter: &'a Meter,
}

/// Counts work for the check that time advances.
#[derive(Default)]
pub struct Meter {
    /// Transitions that arrays made in bulk, as one such step can take long.
    pub(crate) transitions: Cell<u64>,
    /// Steps until the next check.
    pub(crate) countdown: Cell<u64>,
    /// Whether nobody looks at the model between steps.
    pub(crate) unwatched: bool,
}

impl Step<'_> {
    /// The same step, with its time read from the component that fires. The processor can then
    /// run ahead on that value while the scheduler's comparisons are still under way.
    #[inline(always)]
    #[must_use]
    pub fn at(self, now: Time) -> Self {
        Self { now, ..self }
    }

    #[inline(always)]
    pub(crate) fn count(self, transitions: u64) {
        self.meter.transitions.update(|count| count.wrapping_add(transitions));
    }

    /// Counts a further step that a component makes on its own, if that is allowed.
    #[inline(always)]
    pub(crate) fn take_another(self) -> bool {
        let allowed = self.meter.unwatched && self.meter.countdown.get() > 1;
        if allowed {
            self.meter.countdown.update(|steps| steps - 1);
        }
        allowed
    }

    /// Takes back the count of a further step that was not made.
    #[inline(always)]
    pub(crate) fn give_back(self) {
        self.meter.countdown.update(|steps| steps + 1);
    }
}
