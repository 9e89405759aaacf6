//! A copy of the model in one state, with the timers that it is waiting for.

use std::any::Any;
use std::ops::Range;

use devs_runtime::reflect::{NodeMut, NodeRef};
use devs_runtime::{Model, NEVER, Time};

use crate::machine::interner::put;

/// A model of any type, so that the analysis is compiled once.
pub(crate) trait Subject: Any {
    fn node(&self) -> NodeRef<'_>;
    fn node_mut(&mut self) -> NodeMut<'_>;
    fn duplicate(&self) -> Box<dyn Subject>;
}

impl<M: Model + Clone + 'static> Subject for M {
    fn node(&self) -> NodeRef<'_> {
        NodeRef::of(self)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::of(self)
    }
    fn duplicate(&self) -> Box<dyn Subject> {
        Box::new(self.clone())
    }
}

pub(crate) struct Snapshot {
    pub model: Box<dyn Subject>,
    pub clocks: Clocks,
    /// In the decomposition, the exchanges that the component has open: each one's account, in
    /// ascending order, and the partner. Only the accounts are part of the state.
    pub open: Vec<(u32, u32)>,
}

impl Snapshot {
    /// The model before `init`, with clocks for these atomic models.
    pub fn new(model: &dyn Subject, leaves: Range<usize>) -> Self {
        Self::of(model.duplicate(), leaves)
    }

    pub fn of(model: Box<dyn Subject>, leaves: Range<usize>) -> Self {
        Self { model, clocks: Clocks::new(leaves), open: Vec::new() }
    }

    /// Writes what tells this state from others.
    pub fn key(&self, key: &mut Vec<u8>) {
        key.clear();
        self.clocks.slots.iter().for_each(|slot| put(key, slot.phase));
        self.open.iter().for_each(|&(account, _)| put(key, account));
    }

    /// Whether no time passes in this state.
    pub fn is_vanishing(&self) -> bool {
        self.clocks.imminent().next().is_some()
    }
}

impl Clone for Snapshot {
    fn clone(&self) -> Self {
        Self { model: self.model.duplicate(), clocks: self.clocks.clone(), open: self.open.clone() }
    }
}

/// The step by which a waiting component's time moves between events. It is not 0, so that a model
/// that forgets to subtract the elapsed time is found out.
pub(super) const TICK: Time = 1.0 / (1 << 22) as Time;

/// The times of the atomic models under analysis.
///
/// Any component's timer may run out first, whatever it drew, so each has a time of its own.
#[derive(Clone)]
pub(crate) struct Clocks {
    /// The atomic models that have a slot.
    pub leaves: Range<usize>,
    pub slots: Vec<Slot>,
    /// By component, then from the earliest to the latest.
    pub timers: Vec<Timer>,
    /// The last few timers that were stopped, which a model may yet resume. `due` is what was left.
    pub stopped: Vec<Timer>,
    /// No component's time is later. A passive one catches up with it, so stamps lie in its past.
    pub latest: Time,
    /// Counts the events that took time.
    pub instant: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub last: Time,
    pub advance: Time,
    /// That of the last transition.
    pub instant: u32,
    /// The number of the component's phase in the catalogue.
    pub phase: u32,
    /// Whether it makes no difference which of its timers runs out.
    pub like_timers: bool,
}

/// An exponential draw that is running.
#[derive(Clone, Copy)]
pub(crate) struct Timer {
    pub leaf: u32,
    /// Whether it has yet to show up as a time advance or a listed timer.
    pub unused: bool,
    pub due: Time,
    pub rate: f64,
}

impl Clocks {
    pub fn new(leaves: Range<usize>) -> Self {
        let slot = Slot { last: 0.0, advance: NEVER, instant: 0, phase: 0, like_timers: false };
        let slots = vec![slot; leaves.len()];
        Self { leaves, slots, timers: Vec::new(), stopped: Vec::new(), latest: 0.0, instant: 0 }
    }

    pub fn slot(&mut self, leaf: usize) -> &mut Slot {
        &mut self.slots[leaf - self.leaves.start]
    }

    /// The components whose time advance is 0.
    pub fn imminent(&self) -> impl Iterator<Item = usize> {
        self.leaves
            .clone()
            .zip(&self.slots)
            .filter(|(_, slot)| slot.advance == 0.0)
            .map(|(leaf, _)| leaf)
    }

    pub fn timers_of(&self, leaf: usize) -> Range<usize> {
        let before =
            |leaf: usize| self.timers.partition_point(|timer| (timer.leaf as usize) < leaf);
        before(leaf)..before(leaf + 1)
    }

    /// Each waiting component, with the rate at which its earliest timer runs out. Whatever the
    /// order of independent exponential timers, that is the sum of their rates.
    pub fn rates(&self) -> impl Iterator<Item = (u32, f64)> {
        let components = self.timers.chunk_by(|a, b| a.leaf == b.leaf);
        components.map(|timers| (timers[0].leaf, timers.iter().map(|timer| timer.rate).sum()))
    }

    pub fn let_time_pass(&mut self) {
        self.instant = self.instant.wrapping_add(1);
        self.latest += TICK;
    }

    /// Makes a component imminent, as its earliest timer runs out.
    pub fn expire(&mut self, leaf: usize) {
        self.let_time_pass();
        let (due, instant) = (self.timers.remove(self.timers_of(leaf).start).due, self.instant);
        self.latest = self.latest.max(due);
        let slot = self.slot(leaf);
        (slot.last, slot.advance, slot.instant) = (due, 0.0, instant);
    }

    /// The elapsed time for an input that comes now.
    pub fn elapsed(&mut self, leaf: usize) -> Time {
        let slot = *self.slot(leaf);
        if slot.instant == self.instant || slot.advance < 4.0 * TICK {
            0.0
        } else if slot.advance == NEVER {
            self.latest - slot.last
        } else {
            (slot.last + TICK) - slot.last
        }
    }
}

/// How far rounding can move a time of this size.
pub(super) fn rounding(time: Time) -> Time {
    4.0 * f64::EPSILON * time
}
