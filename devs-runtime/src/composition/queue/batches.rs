//! Sets of elements that share a future event time.
//!
//! In a clocked array thousands of elements have one of a few times. A bit for each is far cheaper
//! than a change of the tournament, and they come out in order.

use super::index_set::{IndexSet, Word};
use crate::{NEVER, Time};

/// More batches would take longer to search than the tournament takes to change.
const MOST: usize = 16;
/// How many times are remembered, to notice one that comes again.
const REMEMBERED: usize = 4;

pub(super) struct Batches {
    /// Each batch's time, or `NEVER` if it is free. Those from `used` on are all free.
    times: [Time; MOST],
    used: usize,
    /// Empty until a time comes twice, so that an array with random times keeps no storage here.
    sets: Vec<IndexSet>,
    /// The latest times that found no batch.
    recent: [Time; REMEMBERED],
    misses: usize,
    /// The batch that took the latest element.
    latest: usize,
    elements: usize,
}

impl Batches {
    pub(super) fn new(elements: usize) -> Self {
        let (times, recent) = ([NEVER; MOST], [NEVER; REMEMBERED]);
        Self { times, used: 0, sets: Vec::new(), recent, misses: 0, latest: 0, elements }
    }

    /// The number and time of the batch that the next element is most likely to join.
    #[inline(always)]
    pub(super) fn likeliest(&self) -> (usize, Time) {
        (self.latest, self.times[self.latest])
    }

    #[inline(always)]
    pub(super) fn set(&mut self, batch: usize) -> &mut IndexSet {
        &mut self.sets[batch]
    }

    #[inline]
    fn find(&self, time: Time) -> Option<usize> {
        self.times[..self.used].iter().position(|&own| own == time)
    }

    /// Puts an element into the batch of a finite time, and says whether there is one.
    #[inline]
    pub(super) fn insert(&mut self, index: usize, time: Time) -> bool {
        let Some(batch) = self.find(time).or_else(|| self.open(time)) else { return false };
        self.sets[batch].insert(index);
        self.latest = batch;
        true
    }

    /// Opens a batch for a time that has been seen lately, if one is free.
    #[inline]
    fn open(&mut self, time: Time) -> Option<usize> {
        if !self.recent.iter().fold(false, |is_seen, &recent| is_seen | (recent == time)) {
            self.recent[self.misses % REMEMBERED] = time;
            self.misses = self.misses.wrapping_add(1);
            return None;
        }
        let batch = self.times.iter().position(|&own| own == NEVER)?;
        self.sets.resize_with(MOST, || IndexSet::new(self.elements));
        (self.times[batch], self.used) = (time, self.used.max(batch + 1));
        Some(batch)
    }

    /// Takes an element out of the batch of a finite time, and says whether it was there.
    #[inline]
    pub(super) fn remove(&mut self, index: usize, time: Time) -> bool {
        self.find(time).is_some_and(|batch| self.sets[batch].take(index))
    }

    /// Takes elements out of whichever batches they are in.
    #[inline]
    pub(super) fn remove_word(&mut self, members: Word) {
        self.sets[..self.used].iter_mut().for_each(|set| set.remove_word(members));
    }

    /// Moves the batch of this time into an empty set.
    pub(super) fn take(&mut self, time: Time, taken: &mut IndexSet) {
        if let Some(batch) = self.find(time) {
            std::mem::swap(&mut self.sets[batch], taken);
        }
    }

    /// Frees the batches that have become empty, and gives the earliest time of the others.
    pub(super) fn earliest(&mut self) -> Time {
        let (mut earliest, mut used) = (NEVER, 0);
        for (batch, time) in self.times[..self.used].iter_mut().enumerate() {
            if self.sets[batch].is_empty() {
                *time = NEVER;
            } else {
                (earliest, used) = (earliest.min(*time), batch + 1);
            }
        }
        self.used = used;
        earliest
    }
}
