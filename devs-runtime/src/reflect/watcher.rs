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
    node: u32,
    /// A bit for the index, modulo 32, of each component with something traced in it.
    indices: u32,
    /// A bit for each field with something traced in it, and above those the constants below.
    wanted: u64,
}

impl Focus {
    pub const NONE: Self = Self { node: 0, indices: 0, wanted: 0 };

    /// What is traced of the model itself.
    pub const INPUTS: u64 = 1 << 63;
    pub const OUTPUTS: u64 = 1 << 62;
    pub const STATE: u64 = 1 << 61;
    /// The run's options that hold at every level. They are here so that one test finds a model
    /// that can run its plain code.
    pub const RESOLUTION: u64 = 1 << 60;
    pub const THREADS: u64 = 1 << 59;
    /// An input can cause something that is traced, in the model or inside it.
    pub const REACTIONS: u64 = 1 << 58;

    /// A model of which this much is traced.
    #[cfg(feature = "interpreter")]
    pub fn new(node: usize, own: u64) -> Self {
        let node = node.try_into().expect("a trace follows fewer than 2^32 components");
        let reactions = if own & (Self::INPUTS | Self::STATE) == 0 { 0 } else { Self::REACTIONS };
        Self { node, indices: 0, wanted: own | reactions }
    }

    /// Notes that something is traced in a component.
    #[cfg(feature = "interpreter")]
    pub fn follow(&mut self, field: usize, index: usize, component: Self) {
        self.indices |= 1 << (index % 32);
        self.wanted |= Self::bit(field) | component.wanted & Self::REACTIONS;
    }

    #[inline(always)]
    pub fn node(self) -> usize {
        self.node as usize
    }

    /// Whether any of these bits is set.
    #[inline(always)]
    pub fn wants(self, bits: u64) -> bool {
        self.wanted & bits != 0
    }

    #[inline(always)]
    pub fn with(self, bits: u64) -> Self {
        Self { wanted: self.wanted | bits, ..self }
    }

    /// The focus of a component, with the options that it inherits from this one.
    #[inline(always)]
    pub fn handed_to(self, component: Self) -> Self {
        component.with(self.wanted & (Self::RESOLUTION | Self::THREADS))
    }

    #[inline(always)]
    pub fn may_follow(self, field: usize) -> bool {
        self.wants(Self::bit(field))
    }

    #[inline(always)]
    pub fn may_follow_index(self, index: usize) -> bool {
        self.indices >> (index % 32) & 1 == 1
    }

    #[inline(always)]
    pub fn inside_only(self) -> Self {
        Self { wanted: self.wanted & !(Self::INPUTS | Self::OUTPUTS), ..self }
    }

    /// Fields from the 58th on share a bit.
    #[inline(always)]
    fn bit(field: usize) -> u64 {
        1 << field.min(57)
    }
}

/// The first component of a model in which something is traced.
#[derive(Clone, Copy)]
pub(crate) struct Lead {
    pub field: usize,
    pub index: usize,
    pub focus: Focus,
}

/// Is told what the traced models do.
pub(crate) trait Watcher {
    fn root(&self) -> Focus;

    /// Some answers of `enter`, by node. They save most calls, as most traces follow one path.
    fn leads(&self) -> &[Option<Lead>];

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
