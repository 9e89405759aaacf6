//! What the run loops of both engines are given: how far the run is, and when to stop.

use std::cell::Cell;

use super::legitimacy::Watchdog;
use crate::{Outputs, Time};

/// Takes the root's outputs, if anyone wants them.
pub(super) type Listener<'a, 'b, M> = &'a mut Option<&'b mut dyn FnMut(Time, Outputs<M>)>;

#[derive(Clone)]
pub(crate) struct Progress {
    pub(super) now: Time,
    pub(super) watchdog: Watchdog,
}

impl Progress {
    pub(super) fn new(now: Time, zero_time_limit: u64) -> Self {
        Self { now, watchdog: Watchdog::new(zero_time_limit, now) }
    }
}

/// Why an engine's loop ended without a fault.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    Finished,
    Stalled,
}

/// Is asked before each step whether the run goes on.
pub(super) trait Condition<M> {
    fn holds(&mut self, model: &M) -> bool;

    /// If so, nobody looks at the model between steps.
    fn always_holds(&self) -> bool {
        false
    }
}

impl<M, C: Condition<M>> Condition<M> for &mut C {
    #[inline(always)]
    fn holds(&mut self, model: &M) -> bool {
        C::holds(self, model)
    }

    #[inline(always)]
    fn always_holds(&self) -> bool {
        C::always_holds(self)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Always;

impl<M> Condition<M> for Always {
    #[inline(always)]
    fn holds(&mut self, _: &M) -> bool {
        true
    }

    #[inline(always)]
    fn always_holds(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub(super) struct While<F>(pub F);

impl<M, F: FnMut(&M) -> bool> Condition<M> for While<F> {
    #[inline(always)]
    fn holds(&mut self, model: &M) -> bool {
        self.0(model)
    }
}

/// Any condition, and an observer's wish to stop.
pub(crate) struct Watched<'a, M> {
    pub(super) condition: Option<&'a mut dyn FnMut(&M) -> bool>,
    pub(super) finished: Option<&'a Cell<bool>>,
}

impl<M> Condition<M> for Watched<'_, M> {
    #[inline(always)]
    fn holds(&mut self, model: &M) -> bool {
        !self.finished.is_some_and(Cell::get)
            && self.condition.as_mut().is_none_or(|holds| holds(model))
    }

    #[inline(always)]
    fn always_holds(&self) -> bool {
        self.finished.is_none() && self.condition.is_none()
    }
}
