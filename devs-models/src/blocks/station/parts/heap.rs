//! A priority queue from which any member can be removed in logarithmic time.

use devs_runtime::{NEVER, Time};

const ABSENT: usize = usize::MAX;

/// The earlier of two times. Neither is NaN, so this is one instruction where `f64::min` is four.
#[inline]
pub fn earlier(a: Time, b: Time) -> Time {
    if a < b { a } else { b }
}

/// A place in an order: by `value`, which is never NaN, and then by `turn`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Key {
    pub value: f64,
    pub turn: i64,
}

impl Key {
    /// The key that gives the opposite order.
    #[inline]
    pub fn reversed(self) -> Self {
        Self { value: -self.value, turn: -self.turn }
    }

    pub fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.value.total_cmp(&other.value).then(self.turn.cmp(&other.turn))
    }

    #[inline]
    fn precedes(self, other: Self) -> bool {
        self.value < other.value || self.value == other.value && self.turn < other.turn
    }
}

/// Slots by their keys, the least first. A slot is in it at most once.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Heap {
    entries: Vec<(Key, usize)>,
    /// Where each slot is in `entries`.
    positions: Vec<usize>,
}

impl Heap {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub fn first(&self) -> Option<(Key, usize)> {
        self.entries.first().copied()
    }

    /// The least value, for a heap of times.
    #[inline]
    pub fn next_time(&self) -> Time {
        self.first().map_or(NEVER, |(key, _)| key.value)
    }

    /// The first slot, if its time has come.
    #[inline]
    pub fn due(&self, now: Time) -> Option<usize> {
        self.first().filter(|(key, _)| key.value <= now).map(|(_, slot)| slot)
    }

    pub fn get(&self, slot: usize) -> Option<Key> {
        Some(self.entries.get(*self.positions.get(slot)?)?.0)
    }

    /// Gives a slot a new key, whether it is in the heap or not.
    #[inline]
    pub fn update(&mut self, slot: usize, key: Key) {
        match self.positions.get(slot) {
            Some(&at) if at != ABSENT && self.entries[at].0 == key => {}
            Some(&at) if at != ABSENT => {
                self.entries[at].0 = key;
                self.restore_order(at);
            }
            _ => self.insert(slot, key),
        }
    }

    #[inline]
    pub fn insert(&mut self, slot: usize, key: Key) {
        if slot >= self.positions.len() {
            self.positions.resize(slot + 1, ABSENT);
        }
        self.positions[slot] = self.entries.len();
        self.entries.push((key, slot));
        if self.entries.len() > 1 {
            self.restore_order(self.entries.len() - 1);
        }
    }

    /// Gives the slot's key, if it was in the heap.
    #[inline]
    pub fn remove(&mut self, slot: usize) -> Option<Key> {
        let at = std::mem::replace(self.positions.get_mut(slot)?, ABSENT);
        let (key, _) = *self.entries.get(at)?;
        let last = self.entries.pop()?;
        if at < self.entries.len() {
            self.entries[at] = last;
            self.restore_order(at);
        }
        Some(key)
    }

    /// All slots, the first one first. It sorts them.
    pub fn in_order(&self) -> Vec<usize> {
        let mut entries = self.entries.clone();
        entries.sort_by(|a, b| a.0.compare(&b.0));
        entries.into_iter().map(|(_, slot)| slot).collect()
    }

    /// Moves one entry up or down to its place.
    fn restore_order(&mut self, mut at: usize) {
        let Self { entries, positions } = self;
        let moving = entries[at];
        let mut fill_from = |entries: &mut [(Key, usize)], gap: usize, from: usize| {
            entries[gap] = entries[from];
            positions[entries[gap].1] = gap;
            from
        };
        while at > 0 && moving.0.precedes(entries[(at - 1) / 2].0) {
            at = fill_from(entries, at, (at - 1) / 2);
        }
        while let Some(&(left, _)) = entries.get(2 * at + 1) {
            let right_first = entries.get(2 * at + 2).is_some_and(|right| right.0.precedes(left));
            let child = 2 * at + 1 + usize::from(right_first);
            if !entries[child].0.precedes(moving.0) {
                break;
            }
            at = fill_from(entries, at, child);
        }
        entries[at] = moving;
        positions[moving.1] = at;
    }
}

#[test]
fn a_heap_agrees_with_a_sorted_list() {
    let (mut heap, mut list) = (Heap::default(), Vec::<(Key, usize)>::new());
    for turn in 0..2000_i64 {
        let (slot, value) = ((turn * turn / 7 % 61) as usize, (turn * 37 % 11) as f64);
        let listed = list.iter().position(|entry| entry.1 == slot).map(|at| list.remove(at).0);
        if turn % 3 < 2 {
            assert_eq!(heap.remove(slot), listed);
        }
        if turn % 3 > 0 {
            heap.update(slot, Key { value, turn });
            list.push((Key { value, turn }, slot));
        }
        list.sort_by(|a, b| a.0.compare(&b.0));
        assert_eq!((heap.first(), heap.len()), (list.first().copied(), list.len()));
    }
}
