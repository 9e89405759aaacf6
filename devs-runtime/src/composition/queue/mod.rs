//! The next events of many elements. Each waits where that is cheapest:
//!
//! | An element whose event is | Is in |
//! |---|---|
//! | At the present instant | A set of bits, so a cascade in zero time touches nothing else |
//! | At a time that it shares with many | A batch, which is a set of bits too |
//! | At a time of its own | The tournament tree |
//!
//! Two rules hold between operations. If any element is in the set of those due, all imminent
//! ones are. An element's leaf in the tree has its time, or `NEVER` if it is in a batch; only while
//! it is due may the leaf be out of date, which saves taking it out and putting it back.

mod batches;
pub(super) mod index_set;
mod tournament;

use std::hint::select_unpredictable;

use self::batches::Batches;
use self::index_set::{IndexSet, Word};
use self::tournament::Tournament;
use crate::kernel::time::earlier;
use crate::{NEVER, Time};

/// With fewer elements the tree is too shallow for batches to pay.
const BATCHED_FROM: usize = 16;

pub(super) struct EventQueue {
    next: Time,
    due: IndexSet,
    tree: Tournament,
    /// The earliest time of a batch.
    batched: Time,
    batches: Option<Box<Batches>>,
}

impl EventQueue {
    pub(super) fn new(times: impl ExactSizeIterator<Item = Time>) -> Self {
        let len = times.len();
        let (tree, due) = (Tournament::new(times), IndexSet::new(len));
        let batches = (len >= BATCHED_FROM).then(|| Box::new(Batches::new(len)));
        Self { next: tree.earliest(), due, tree, batched: NEVER, batches }
    }

    /// Gives every element a new time.
    pub(super) fn refill(&mut self, times: impl Iterator<Item = Time>) {
        while self.due.pop_word().is_some() {}
        while self.batched < NEVER {
            self.take_earliest_batch();
            while self.due.pop_word().is_some() {}
        }
        self.tree.refill(times);
        self.next = self.tree.earliest();
    }

    /// The earliest event, as of the last [`settle`](Self::settle).
    #[inline(always)]
    pub(super) fn next(&self) -> Time {
        self.next
    }

    /// An element that is likely to fire next.
    #[inline(always)]
    pub(super) fn likely_next(&self) -> Option<usize> {
        self.tree.sole_winner()
    }

    /// Brings `next` up to date, after any number of changes.
    #[inline(always)]
    pub(super) fn settle(&mut self, now: Time) {
        self.next =
            if self.due.is_empty() { earlier(self.tree.earliest(), self.batched) } else { now };
    }

    /// The lowest imminent index, and whether there are others. One must be imminent.
    #[inline(always)]
    pub(super) fn first(&mut self, now: Time) -> (usize, bool) {
        if self.due.is_empty() {
            if self.batched > now
                && let Some(index) = self.tree.sole_winner()
            {
                return (index, false);
            }
            self.gather_many(now);
        }
        self.due.first()
    }

    /// Moves every imminent element to `due`, unless they are there.
    #[inline(always)]
    fn gather(&mut self, now: Time) {
        if !self.due.is_empty() || earlier(self.tree.earliest(), self.batched) > now {
            return;
        }
        match self.tree.sole_winner() {
            Some(index) if self.batched > now => self.due.insert(index),
            _ => self.gather_many(now),
        }
    }

    #[inline(never)]
    fn gather_many(&mut self, now: Time) {
        if self.batched <= now {
            self.take_earliest_batch();
        }
        if self.tree.earliest() <= now {
            self.tree.each_earliest(|index| self.due.insert(index));
        }
    }

    fn take_earliest_batch(&mut self) {
        if let Some(batches) = &mut self.batches {
            batches.take(self.batched, &mut self.due);
            self.batched = batches.earliest();
        }
    }

    #[inline]
    pub(super) fn each_imminent(&mut self, now: Time, mut visit: impl FnMut(usize)) {
        self.gather(now);
        let mut cursor = 0;
        while let Some(mut word) = self.due.next_word(&mut cursor) {
            std::iter::from_fn(|| word.pop()).for_each(&mut visit);
        }
    }

    /// Moves every imminent element to an empty set. Each must come back through a [`Bulk`].
    #[inline(always)]
    pub(super) fn take_all(&mut self, now: Time, taken: &mut IndexSet) {
        self.gather(now);
        std::mem::swap(&mut self.due, taken);
    }

    /// Takes out one imminent element, which must come back through a [`Bulk`].
    #[inline(always)]
    pub(super) fn take(&mut self, now: Time, index: usize) {
        self.gather(now);
        self.due.remove(index);
    }

    /// Notes the next event of an element that `first` or `each_imminent` gave.
    #[inline(always)]
    pub(super) fn fired(&mut self, index: usize, next: Time, now: Time) {
        if next <= now {
            return;
        }
        if self.due.is_empty() {
            self.tree.replace_winner(index, next);
        } else {
            self.due.remove(index);
            self.plan(index, next);
        }
    }

    /// Notes that any element's next event has moved.
    #[inline(always)]
    pub(super) fn moved(&mut self, index: usize, before: Time, next: Time, now: Time) {
        if next.to_bits() == before.to_bits() {
            return;
        }
        if before <= now {
            self.gather(now);
            self.due.remove(index);
        } else if self.batched <= before && before < NEVER {
            self.leave_batch(index, before);
        }
        if next > now {
            self.plan(index, next);
        } else {
            self.gather(now);
            self.due.insert(index);
        }
    }

    #[inline(never)]
    fn leave_batch(&mut self, index: usize, time: Time) {
        if let Some(batches) = &mut self.batches
            && batches.remove(index, time)
        {
            self.batched = batches.earliest();
        }
    }

    /// Gives a future time to an element that is in no set.
    #[inline(always)]
    fn plan(&mut self, index: usize, next: Time) {
        if next < NEVER {
            self.plan_finite(index, next);
        } else if self.tree.time_of(index) < NEVER {
            self.tree.set(index, NEVER);
        }
    }

    #[inline]
    fn plan_finite(&mut self, index: usize, next: Time) {
        if self.batches.as_mut().is_some_and(|batches| batches.insert(index, next)) {
            self.batched = earlier(self.batched, next);
            if self.tree.earliest() < NEVER {
                self.tree.set(index, NEVER);
            }
        } else {
            self.tree.set(index, next);
        }
    }

    /// Must come before a [`Bulk`] of elements that have not been taken out.
    #[inline(always)]
    pub(super) fn prepare_bulk(&mut self, now: Time) {
        self.gather(now);
    }

    /// Starts to note the next events of elements that share a word.
    #[inline(always)]
    pub(super) fn bulk(&self, word: Word, now: Time) -> Bulk {
        let (batch, batch_time) = self.batches.as_ref().map_or((0, NEVER), |all| all.likeliest());
        Bulk { word, now, batch, batch_time, later: 0, batched: 0, others: 0 }
    }

    /// Ends a bulk of elements that were still in the queue.
    #[inline(always)]
    pub(super) fn move_bulk(&mut self, bulk: Bulk, next_of: impl Fn(usize) -> Time) {
        let (word, due) = (bulk.word, bulk.due());
        if word.bits & !due != 0 && !self.due.is_empty() {
            self.due.remove_word(word.with_bits(word.bits & !due));
        }
        if self.batched < NEVER
            && let Some(batches) = &mut self.batches
        {
            batches.remove_word(word);
        }
        self.put_back_bulk(bulk, next_of);
    }

    /// Ends a bulk of elements that were taken out.
    #[inline(always)]
    pub(super) fn put_back_bulk(&mut self, bulk: Bulk, next_of: impl Fn(usize) -> Time) {
        let (Bulk { word, batched, others, .. }, due) = (bulk, bulk.due());
        self.due.insert_word(word.with_bits(due));
        if bulk.batch_time < NEVER
            && let Some(batches) = &mut self.batches
        {
            batches.set(bulk.batch).insert_word(word.with_bits(batched));
        }
        let mut outside_the_tree = word.with_bits(word.bits & !due & !others);
        while outside_the_tree.bits != 0
            && self.tree.earliest_around(word.first_index()) < NEVER
            && let Some(index) = outside_the_tree.pop()
        {
            self.plan(index, NEVER);
        }
        let mut others = word.with_bits(others);
        while let Some(index) = others.pop() {
            let next = next_of(index);
            if self.tree.time_of(index) != next {
                self.plan_finite(index, next);
            }
        }
    }

    /// Ends all bulks of a step.
    #[inline(always)]
    pub(super) fn settle_bulks(&mut self, now: Time) {
        if self.batched < NEVER
            && let Some(batches) = &mut self.batches
        {
            self.batched = batches.earliest();
        }
        self.settle(now);
    }
}

/// The next events of the elements of one word. They are sorted into sets of bits in registers, so
/// the loop over the elements calls nothing, and they reach the queue together.
#[derive(Clone, Copy)]
pub(super) struct Bulk {
    word: Word,
    now: Time,
    /// The likeliest batch.
    batch: usize,
    /// `NEVER` if there is no batch.
    batch_time: Time,
    /// The elements that are not due now. Noting these leaves no work for a cascade in zero time.
    later: u64,
    batched: u64,
    /// The elements with a finite time other than those two.
    others: u64,
}

impl Bulk {
    #[inline(always)]
    fn due(self) -> u64 {
        self.word.bits & !self.later
    }

    /// Leaves an element as it is.
    #[inline(always)]
    pub(super) fn skip(&mut self, bit: u64) {
        self.word.bits &= !bit;
    }

    /// Notes an element's next event.
    #[inline(always)]
    pub(super) fn note(&mut self, bit: u64, next: Time) {
        // Whether an element is passive or in the batch is not predictable.
        let (is_passive, batch) = (next.to_bits() == NEVER.to_bits(), self.batch_time.to_bits());
        if next <= self.now {
            return;
        }
        self.later |= bit;
        if select_unpredictable(is_passive, batch, next.to_bits()) == batch {
            self.batched |= select_unpredictable(is_passive, 0, bit);
        } else {
            self.others |= bit;
        }
    }
}
