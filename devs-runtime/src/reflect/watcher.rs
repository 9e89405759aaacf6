//! How a trace follows a run, on either engine.

use std::cell::Cell;

use super::{AnyMail, AtomicNode, NodeRef};
use crate::Time;
use crate::kernel::clock::Clock;

/// The kinds of transition.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    Internal,
    External,
    Confluent,
}

/// What a [`Watcher`] wants to know of one model. An engine carries it down the hierarchy, and
/// passes over all that is not wanted with one test.
#[derive(Clone, Copy)]
pub(crate) struct Focus {
    /// The watcher's number for the model.
    pub node: usize,
    /// A bit for each field with something traced in it, and the highest for the model itself.
    wanted: u64,
}

impl Focus {
    pub const NONE: Self = Self { node: 0, wanted: 0 };
    const TRACED: u64 = 1 << 63;

    /// A model with these fields to follow.
    #[cfg(feature = "interpreter")]
    pub fn new(node: usize, is_traced: bool, fields: impl Iterator<Item = usize>) -> Self {
        let own = if is_traced { Self::TRACED } else { 0 };
        Self { node, wanted: fields.fold(own, |wanted, field| wanted | Self::bit(field)) }
    }

    #[cfg(feature = "interpreter")]
    pub fn is_none(self) -> bool {
        self.wanted == 0
    }

    #[inline(always)]
    pub fn is_traced(self) -> bool {
        self.wanted & Self::TRACED != 0
    }

    #[inline(always)]
    pub fn may_follow(self, field: usize) -> bool {
        self.wanted & Self::bit(field) != 0
    }

    #[inline(always)]
    pub fn inside_only(self) -> Self {
        Self { wanted: self.wanted & !Self::TRACED, ..self }
    }

    /// Fields from the 63rd on share a bit.
    #[inline(always)]
    fn bit(field: usize) -> u64 {
        1 << field.min(62)
    }
}

/// Is told what the traced models do.
pub(crate) trait Watcher {
    fn root(&self) -> Focus;

    /// A component of the model `node`. A single one has index 0.
    fn enter(&self, node: usize, field: usize, index: usize) -> Focus;

    /// A model of any kind has sent this output, which may be empty.
    fn sent(&self, node: usize, now: Time, y: &dyn AnyMail);

    /// A model of any kind is about to take this input, which may be empty.
    fn received(&self, node: usize, now: Time, x: &dyn AnyMail);

    /// An atomic model has made a transition, and its next event is at `next`.
    fn changed(&self, node: usize, now: Time, change: Change, model: &dyn AtomicNode, next: Time);

    /// A member has left the population in a field of the model `node`.
    fn left(&self, node: usize, now: Time, field: usize, number: usize);

    /// A member has joined, at this field and number. Its atomic models have these clocks.
    fn joined(
        &self,
        node: usize,
        now: Time,
        place: (usize, usize),
        member: NodeRef<'_>,
        clocks: &[Clock],
    );

    /// Is set when the run should stop after the step under way.
    fn finished(&self) -> &Cell<bool>;
}
