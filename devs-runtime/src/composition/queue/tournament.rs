//! The earliest of N times, in O(log N) a change: a binary tree in which each node holds the
//! winner of its two children.
//!
//! Unlike in a heap, the nodes that a change visits follow from the index alone. The processor
//! can load them all at once, and there is no branch to mispredict.

use std::hint::select_unpredictable;

use crate::kernel::time::earlier;
use crate::{NEVER, Time};

/// In place of an index: several leaves have this time.
const TIE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    time: Time,
    index: usize,
}

impl Entry {
    const NONE: Self = Self { time: NEVER, index: TIE };

    #[inline(always)]
    fn against(self, other: Self) -> Self {
        let index = select_unpredictable(other.time < self.time, other.index, self.index);
        let index = select_unpredictable(other.time == self.time, TIE, index);
        Self { time: earlier(other.time, self.time), index }
    }
}

pub(super) struct Tournament {
    winner: Entry,
    /// The levels one after another, from the leaves up to a single match. Each has half as many
    /// matches as the one below, rounded up.
    matches: Box<[[Entry; 2]]>,
    leaf_matches: usize,
}

impl Tournament {
    pub(super) fn new(times: impl ExactSizeIterator<Item = Time>) -> Self {
        let leaf_matches = times.len().div_ceil(2).max(1);
        let matches = vec![[Entry::NONE; 2]; widths(leaf_matches).sum()].into_boxed_slice();
        let mut tournament = Self { winner: Entry::NONE, matches, leaf_matches };
        tournament.refill(times);
        tournament
    }

    /// Gives every leaf a new time.
    pub(super) fn refill(&mut self, times: impl Iterator<Item = Time>) {
        let (matches, leaf_matches) = (&mut self.matches, self.leaf_matches);
        for (index, time) in times.enumerate() {
            matches[index / 2][index % 2] = Entry { time, index };
        }
        let mut winner = Entry::NONE;
        let mut start = 0;
        for width in widths(leaf_matches) {
            for at in 0..width {
                let [left, right] = matches[start + at];
                winner = left.against(right);
                if width > 1 {
                    matches[start + width + at / 2][at % 2] = winner;
                }
            }
            start += width;
        }
        self.winner = winner;
    }

    #[inline(always)]
    pub(super) fn earliest(&self) -> Time {
        self.winner.time
    }

    /// The leaf with the earliest time, unless several have it.
    #[inline(always)]
    pub(super) fn sole_winner(&self) -> Option<usize> {
        (self.winner.index != TIE).then_some(self.winner.index)
    }

    #[inline(always)]
    pub(super) fn time_of(&self, index: usize) -> Time {
        self.matches[index / 2][index % 2].time
    }

    /// Changes the sole winner's time. Every match on its way up has to be played again.
    #[inline(always)]
    pub(super) fn replace_winner(&mut self, index: usize, time: Time) {
        self.climb::<false>(index, time);
    }

    /// Changes any leaf's time. Most such changes end after a match or two.
    #[inline]
    pub(super) fn set(&mut self, index: usize, time: Time) {
        self.climb::<true>(index, time);
    }

    #[inline(always)]
    fn climb<const STOP_EARLY: bool>(&mut self, index: usize, time: Time) {
        let mut entry = Entry { time, index };
        let (mut start, mut width, mut at) = (0, self.leaf_matches, index);
        loop {
            let pair = &mut self.matches[start + at / 2];
            if STOP_EARLY && pair[at % 2] == entry {
                return;
            }
            let rival = pair[1 - at % 2];
            pair[at % 2] = entry;
            entry = entry.against(rival);
            if width == 1 {
                self.winner = entry;
                return;
            }
            (start, width, at) = (start + width, width.div_ceil(2), at / 2);
        }
    }

    /// Shows every leaf with the earliest time.
    pub(super) fn each_earliest(&self, mut visit: impl FnMut(usize)) {
        let mut starts = [0; usize::BITS as usize];
        let (mut levels, mut start) = (0, 0);
        for width in widths(self.leaf_matches) {
            starts[levels] = start;
            (levels, start) = (levels + 1, start + width);
        }
        self.visit_below(&starts[..levels], 0, &mut visit);
    }

    /// Does so under match `at` of the last level in `starts`.
    fn visit_below(&self, starts: &[usize], at: usize, visit: &mut impl FnMut(usize)) {
        let (below, start) = (&starts[..starts.len() - 1], starts[starts.len() - 1]);
        for (side, entry) in self.matches[start + at].iter().enumerate() {
            match entry.index {
                _ if entry.time != self.winner.time => {}
                TIE => self.visit_below(below, 2 * at + side, visit),
                index => visit(index),
            }
        }
    }
}

/// The number of matches in each level.
fn widths(leaf_matches: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(leaf_matches), |&width| (width > 1).then(|| width.div_ceil(2)))
}
