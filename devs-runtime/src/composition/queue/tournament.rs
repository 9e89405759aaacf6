//! The earliest of N times, in O(log N) a change: a tree in which each match of four entries sends
//! its winner one level up.
//!
//! Unlike in a heap, the matches that a change visits follow from the index alone. The processor
//! can load them all at once, each is one line of the cache, and there is no branch to mispredict.

use std::hint::select_unpredictable;

use crate::kernel::time::earlier;
use crate::{NEVER, Time};

/// In place of an index: several leaves have this time.
const TIE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Entry {
    time: Time,
    index: usize,
}

impl Entry {
    const NONE: Self = Self { time: NEVER, index: TIE };

    #[inline(always)]
    fn against(self, other: Self) -> Self {
        let (wins, loses) = (other.time < self.time, other.time > self.time);
        let index = select_unpredictable(wins, other.index, self.index);
        Self {
            time: earlier(other.time, self.time),
            index: select_unpredictable(wins | loses, index, TIE),
        }
    }

    #[inline(always)]
    fn is(self, other: Self) -> bool {
        (self.time.to_bits() == other.time.to_bits()) & (self.index == other.index)
    }
}

#[derive(Clone, Copy)]
struct Match {
    times: [Time; 4],
    indices: [usize; 4],
}

/// A match that is one line of the cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line(Match);

impl Match {
    const EMPTY: Self = Self { times: [NEVER; 4], indices: [TIE; 4] };

    #[inline(always)]
    fn entry(&self, seat: usize) -> Entry {
        Entry { time: self.times[seat], index: self.indices[seat] }
    }

    #[inline(always)]
    fn seat(&mut self, seat: usize, entry: Entry) {
        (self.times[seat], self.indices[seat]) = (entry.time, entry.index);
    }

    #[inline]
    fn winner(&self) -> Entry {
        self.entry(0).against(self.entry(1)).against(self.entry(2).against(self.entry(3)))
    }

    /// Puts an entry into its seat and gives the winner. Its rivals play first, as they do not
    /// depend on the level below.
    #[inline(always)]
    fn play(&mut self, seat: usize, entry: Entry) -> Entry {
        let rival =
            self.entry(seat ^ 1).against(self.entry(seat ^ 2)).against(self.entry(seat ^ 3));
        self.seat(seat, entry);
        entry.against(rival)
    }
}

pub(super) struct Tournament {
    winner: Entry,
    /// The last match, which is the only one for up to four leaves.
    last: Match,
    /// The levels below it, from the leaves up. Each has a quarter of the matches of the one before.
    levels: Box<[Box<[Line]>]>,
}

impl Tournament {
    pub(super) fn new(times: impl ExactSizeIterator<Item = Time>) -> Self {
        let matches_of = |&entries: &usize| (entries > 4).then(|| entries.div_ceil(4));
        let levels = std::iter::successors(matches_of(&times.len()), matches_of);
        let levels = levels.map(|matches| vec![Line(Match::EMPTY); matches].into()).collect();
        let mut tournament = Self { winner: Entry::NONE, last: Match::EMPTY, levels };
        tournament.refill(times);
        tournament
    }

    /// Gives every leaf a new time.
    pub(super) fn refill(&mut self, times: impl Iterator<Item = Time>) {
        for (index, time) in times.enumerate() {
            self.match_mut(0, index).seat(index % 4, Entry { time, index });
        }
        for level in 0..self.levels.len() {
            for at in 0..self.levels[level].len() {
                let winner = self.levels[level][at].0.winner();
                self.match_mut(level + 1, at).seat(at % 4, winner);
            }
        }
        self.winner = self.last.winner();
    }

    /// The match of a level's entry.
    #[inline(always)]
    fn match_mut(&mut self, level: usize, at: usize) -> &mut Match {
        self.levels.get_mut(level).map_or(&mut self.last, |lines| &mut lines[at / 4].0)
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
    fn entry(&self, level: usize, at: usize) -> Entry {
        self.levels.get(level).map_or(&self.last, |lines| &lines[at / 4].0).entry(at % 4)
    }

    #[inline(always)]
    pub(super) fn time_of(&self, index: usize) -> Time {
        self.entry(0, index).time
    }

    /// The earliest time of the 64 leaves that share a word of an index set with this one.
    #[inline(always)]
    pub(super) fn earliest_around(&self, index: usize) -> Time {
        if self.levels.len() < 3 { self.winner.time } else { self.entry(3, index / 64).time }
    }

    /// Changes the sole winner's time. Every match on its way up has to be played again.
    #[inline(always)]
    pub(super) fn replace_winner(&mut self, index: usize, time: Time) {
        self.climb::<false>(index, time);
    }

    /// Changes any leaf's time. Most such changes end after a match or two.
    #[inline]
    pub(super) fn set(&mut self, index: usize, time: Time) {
        if time < self.time_of(index) {
            self.bring_forward(index, time)
        } else {
            self.climb::<true>(index, time)
        }
    }

    /// An earlier time need only meet each match's winner, and not its three rivals.
    #[inline(always)]
    fn bring_forward(&mut self, index: usize, time: Time) {
        let (entry, mut at) = (Entry { time, index }, index);
        for level in &mut self.levels {
            let played = &mut level[at / 4].0;
            if played.times[at % 4] < time {
                return;
            }
            played.seat(at % 4, played.entry(at % 4).against(entry));
            at /= 4;
        }
        self.last.seat(at % 4, self.last.entry(at % 4).against(entry));
        self.winner = self.winner.against(entry);
    }

    #[inline(always)]
    fn climb<const STOP_EARLY: bool>(&mut self, index: usize, time: Time) {
        let (mut entry, mut at) = (Entry { time, index }, index);
        for level in &mut self.levels {
            let played = &mut level[at / 4].0;
            if STOP_EARLY && played.entry(at % 4).is(entry) {
                return;
            }
            (entry, at) = (played.play(at % 4, entry), at / 4);
        }
        self.winner = self.last.play(at % 4, entry);
    }

    /// Shows every leaf with the earliest time.
    pub(super) fn each_earliest(&self, mut visit: impl FnMut(usize)) {
        self.visit_below(self.levels.len(), &self.last, 0, &mut visit);
    }

    /// Does so under match `at` of a level.
    fn visit_below(&self, level: usize, played: &Match, at: usize, visit: &mut impl FnMut(usize)) {
        for (seat, below) in (0..4).zip(4 * at..) {
            match played.indices[seat] {
                _ if played.times[seat] != self.winner.time => {}
                TIE => self.visit_below(level - 1, &self.levels[level - 1][below].0, below, visit),
                index => visit(index),
            }
        }
    }
}
