//! A coordinator's record of its children's next events: a scan for a few, a heap for many.

use crate::{NEVER, Time};

const SCANNED: usize = 16;

/// Children are known by rank, the order of priority among imminent ones.
pub(super) struct EventList {
    times: Vec<Time>,
    /// Ranks, ordered by time and then rank. Empty if the times are scanned.
    heap: Vec<usize>,
    /// Where each rank is in the heap.
    places: Vec<usize>,
}

impl EventList {
    pub fn new(times: Vec<Time>) -> Self {
        let len = if times.len() > SCANNED { times.len() } else { 0 };
        let mut events = Self { times, heap: (0..len).collect(), places: (0..len).collect() };
        for place in (0..len / 2).rev() {
            events.sink(place);
        }
        events
    }

    #[inline]
    pub fn set(&mut self, rank: usize, time: Time) {
        let before = std::mem::replace(&mut self.times[rank], time);
        if let Some(&place) = self.places.get(rank) {
            if time < before {
                self.rise(place);
            } else if time > before {
                self.sink(place);
            }
        }
    }

    pub fn time_of(&self, rank: usize) -> Time {
        self.times[rank]
    }

    #[inline]
    pub fn earliest(&self) -> Time {
        match self.heap.first() {
            Some(&rank) => self.times[rank],
            None => self.times.iter().fold(NEVER, |low, &time| if time < low { time } else { low }),
        }
    }

    /// The imminent child of the lowest rank. One must be imminent.
    #[inline]
    pub fn first(&self, now: Time) -> usize {
        match self.heap.first() {
            Some(&rank) => rank,
            None => self.times.iter().position(|&time| time == now).unwrap_or(0),
        }
    }

    /// Fills an empty list with every imminent rank, in order.
    #[inline]
    pub fn imminent(&self, now: Time, ranks: &mut Vec<usize>) {
        if self.heap.is_empty() {
            ranks.extend((0..self.times.len()).filter(|&rank| self.times[rank] == now));
        } else {
            self.imminent_below(0, now, ranks);
            ranks.sort_unstable();
        }
    }

    fn imminent_below(&self, place: usize, now: Time, ranks: &mut Vec<usize>) {
        if let Some(&rank) = self.heap.get(place)
            && self.times[rank] == now
        {
            ranks.push(rank);
            self.imminent_below(2 * place + 1, now, ranks);
            self.imminent_below(2 * place + 2, now, ranks);
        }
    }

    fn precedes(&self, a: usize, b: usize) -> bool {
        (self.times[a], a) < (self.times[b], b)
    }

    fn put(&mut self, place: usize, rank: usize) {
        self.heap[place] = rank;
        self.places[rank] = place;
    }

    fn rise(&mut self, mut place: usize) {
        let rank = self.heap[place];
        while place > 0 && self.precedes(rank, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, rank);
    }

    fn sink(&mut self, mut place: usize) {
        let rank = self.heap[place];
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let (below, child) = match self.heap.get(2 * place + 2) {
                Some(&right) if self.precedes(right, left) => (2 * place + 2, right),
                _ => (2 * place + 1, left),
            };
            if !self.precedes(child, rank) {
                break;
            }
            self.put(place, child);
            place = below;
        }
        self.put(place, rank);
    }
}
