//! The next events of an array's elements.
//!
//! Elements that are due at the current instant are kept in a set beside the tournament, where
//! their leaves say `NEVER`. A cascade in zero time therefore never touches the tree.

pub(super) mod index_set;
mod tournament;

use self::index_set::{IndexSet, Run};
use self::tournament::Tournament;
use crate::{NEVER, Time};

pub(super) struct Schedule {
    next: Time,
    due: IndexSet,
    later: Tournament,
}

impl Schedule {
    pub(super) fn new(times: impl ExactSizeIterator<Item = Time>) -> Self {
        let due = IndexSet::new(times.len());
        let later = Tournament::new(times);
        Self { next: later.earliest(), due, later }
    }

    #[inline(always)]
    pub(super) fn next(&self) -> Time {
        self.next
    }

    /// The lowest imminent index, and whether there are others. One must be imminent.
    #[inline(always)]
    pub(super) fn first(&mut self, now: Time) -> (usize, bool) {
        if self.due.is_empty()
            && let Some(index) = self.later.sole_winner()
        {
            return (index, false);
        }
        self.gather(now);
        self.due.first()
    }

    /// Moves every imminent element to `due`.
    #[inline(always)]
    fn gather(&mut self, now: Time) {
        #[inline(never)]
        fn move_earliest(later: &mut Tournament, due: &mut IndexSet) {
            later.take_earliest(|index| due.insert(index));
        }
        if self.later.earliest() <= now {
            move_earliest(&mut self.later, &mut self.due);
        }
    }

    pub(super) fn each_imminent(&mut self, now: Time, mut visit: impl FnMut(usize)) {
        self.gather(now);
        let mut cursor = 0;
        while let Some(mut run) = self.due.next_run(&mut cursor) {
            std::iter::from_fn(|| run.pop()).for_each(&mut visit);
        }
    }

    /// Moves every imminent element to an empty set. Each must come back through `put_back`.
    #[inline(always)]
    pub(super) fn take_all(&mut self, now: Time, taken: &mut IndexSet) {
        self.gather(now);
        std::mem::swap(&mut self.due, taken);
    }

    /// Takes out one imminent element, which must come back through `put_back`.
    #[inline(always)]
    pub(super) fn take(&mut self, now: Time, index: usize) {
        self.gather(now);
        self.due.remove(index);
    }

    /// An element that is due again joins `due_again`, which the caller hands to `add_due`.
    #[inline(always)]
    pub(super) fn put_back(&mut self, index: usize, next: Time, now: Time, due_again: &mut Run) {
        if next <= now {
            due_again.insert(index);
        } else if next < NEVER {
            self.later.set(index, next);
        }
    }

    #[inline(always)]
    pub(super) fn add_due(&mut self, run: Run) {
        self.due.insert_run(run);
    }

    /// Notes the next event of the element that `first` gave.
    #[inline(always)]
    pub(super) fn fired(&mut self, index: usize, next: Time, now: Time) {
        if next <= now {
            return;
        }
        if self.due.is_empty() {
            self.later.replace_winner(index, next);
        } else {
            self.due.remove(index);
            if next < NEVER {
                self.later.set(index, next);
            }
        }
    }

    /// Notes the next event of an element that had an external transition.
    #[inline(always)]
    pub(super) fn moved(&mut self, index: usize, before: Time, next: Time, now: Time) {
        if next.to_bits() == before.to_bits() {
            return;
        }
        if before <= now {
            self.due.remove(index);
        }
        if next > now {
            self.later.set(index, next);
            return;
        }
        self.due.insert(index);
        if before < NEVER && self.later.time_of(index) < NEVER {
            self.later.set(index, NEVER);
        }
    }

    /// As `moved`, for many elements. A passive one that is now due joins `woken`, which the
    /// caller hands to `add_due`.
    #[inline(always)]
    pub(super) fn moved_with_others(
        &mut self,
        index: usize,
        before: Time,
        next: Time,
        now: Time,
        woken: &mut Run,
    ) {
        if next <= now && before >= NEVER {
            woken.insert(index);
        } else {
            self.moved(index, before, next, now);
        }
    }

    /// Brings `next` up to date, after any number of changes.
    #[inline(always)]
    pub(super) fn settle(&mut self, now: Time) {
        self.next = if self.due.is_empty() { self.later.earliest() } else { now };
    }
}
