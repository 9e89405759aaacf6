//! All that an engine keeps for an atomic component. Both engines can list their clocks depth
//! first and start again from such a list, which is how simulations are cloned and saved.

use crate::kernel::path::Segment;
use crate::{Stream, Time};

/// An atomic component's times and stream.
#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    /// The time of the next internal event.
    pub next: Time,
    /// The time from which the time advance counts.
    pub last: Time,
    /// The component's stream.
    pub stream: Stream,
}

/// Carries the path down to each clock.
pub struct ClockWalk<'a> {
    path: Vec<Segment>,
    visit: &'a mut dyn FnMut(&[Segment], &Clock),
}

impl<'a> ClockWalk<'a> {
    /// A walk from the root.
    pub fn new(visit: &'a mut dyn FnMut(&[Segment], &Clock)) -> Self {
        Self { path: Vec::new(), visit }
    }

    pub(crate) fn enter(&mut self, name: &'static str, index: Option<usize>) {
        self.path.push(Segment { name, index });
    }

    pub(crate) fn leave(&mut self) {
        self.path.pop();
    }

    pub(crate) fn show(&mut self, clock: &Clock) {
        (self.visit)(&self.path, clock);
    }
}
