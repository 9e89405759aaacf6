//! A copy of the model in one state, with the timers that it is waiting for.

use std::ops::Range;

use devs_runtime::{NEVER, Time};

use super::interner::put;
use crate::model::dyn_model::DynModel;

pub(crate) struct ModelState {
    pub model: Box<dyn DynModel>,
    pub clocks: Clocks,
    /// In the decomposition, the exchanges that the component has open: the code of each, in
    /// ascending order, and the partner. Only the codes are part of the state.
    pub open: Vec<(u32, u32)>,
    /// Whether the condition of a first passage holds. All such states are one, which is not left.
    pub is_target: bool,
}

/// The key of the target of a first passage. No number ends with this byte, so no other has it.
pub(crate) const TARGET_KEY: [u8; 1] = [0x81];

impl ModelState {
    /// The model before `init`, with clocks for these atomic models.
    pub fn new(model: Box<dyn DynModel>, leaves: Range<usize>) -> Self {
        Self { model, clocks: Clocks::new(leaves), open: Vec::new(), is_target: false }
    }

    /// Writes what tells this state from others.
    pub fn key(&self, key: &mut Vec<u8>) {
        key.clear();
        if self.is_target {
            return key.extend(TARGET_KEY);
        }
        self.clocks.slots.iter().for_each(|slot| put(key, slot.phase));
        self.open.iter().for_each(|&(code, _)| put(key, code));
    }

    /// Whether no time passes in this state.
    pub fn is_vanishing(&self) -> bool {
        self.clocks.imminent().next().is_some()
    }
}

impl Clone for ModelState {
    fn clone(&self) -> Self {
        let (model, clocks) = (self.model.duplicate(), self.clocks.clone());
        Self { model, clocks, open: self.open.clone(), is_target: self.is_target }
    }

    /// Keeps the storage, as every move starts with this.
    fn clone_from(&mut self, other: &Self) {
        self.model.assign(&*other.model);
        let Clocks { leaves, slots, timers, stopped, latest, instant } = &mut self.clocks;
        (*leaves, *latest) = (other.clocks.leaves.clone(), other.clocks.latest);
        (*instant, self.is_target) = (other.clocks.instant, other.is_target);
        slots.clone_from(&other.clocks.slots);
        timers.clone_from(&other.clocks.timers);
        if !(stopped.is_empty() && other.clocks.stopped.is_empty()) {
            stopped.clone_from(&other.clocks.stopped);
        }
        if !(self.open.is_empty() && other.open.is_empty()) {
            self.open.clone_from(&other.open);
        }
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
    /// The running timers by component, and then from the earliest to the latest.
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
    /// The value of [`Clocks::instant`] at the last transition.
    pub instant: u32,
    /// The number of the component's phase in the table of phases.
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
