//! A model's own list of future events.

use std::fmt::{self, Debug};

use crate::kernel::error::Brief;
use crate::{Context, NEVER, Time};

/// Future events of one model, each with an item. They fall due in order of time, and those of
/// one time in the order in which they were added.
///
/// Times are kept as points in time, so the model needs no `external` that subtracts `elapsed`,
/// and no rounding builds up. Adding, cancelling and taking cost O(log n).
///
/// ```
/// use devs_runtime::{TestBench, prelude::*};
///
/// /// Passes each parcel on 0.7 later.
/// #[atomic(inputs(parcel: char), outputs(parcel: char))]
/// #[derive(Default)]
/// struct Belt {
///     parcels: Agenda<char>,
/// }
///
/// impl Atomic for Belt {
///     fn event_time(&self) -> Option<Time> {
///         Some(self.parcels.next_time())
///     }
///     fn output(&self, y: &mut Outputs<Self>) {
///         y.parcel.extend(self.parcels.due().copied());
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.parcels.take_due();
///     }
///     fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
///         for parcel in x.parcel {
///             self.parcels.add_after(0.7, parcel, cx);
///         }
///     }
/// }
///
/// let mut bench = TestBench::new(Belt::default())?;
/// bench.input(0.1, |x| x.parcel.extend(['a', 'b']))?.input(0.3, |x| x.parcel.send('c'))?.run()?;
/// assert_eq!(bench.sent(|y| &y.parcel), [(0.1 + 0.7, 'a'), (0.1 + 0.7, 'b'), (0.3 + 0.7, 'c')]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Agenda<T> {
    /// A binary heap, the earliest first.
    heap: Vec<Entry<T>>,
    /// For each key's slot, where its entry is in the heap.
    positions: Vec<usize>,
    free_slots: Vec<usize>,
    added: u64,
}

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Entry<T> {
    time: Time,
    key: AgendaKey,
    item: T,
}

/// Names one event of an [`Agenda`], to cancel it. It never names a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct AgendaKey {
    number: u64,
    slot: usize,
}

impl<T> Entry<T> {
    #[inline]
    fn precedes(&self, other: &Self) -> bool {
        self.time < other.time || self.time == other.time && self.key.number < other.key.number
    }
}

impl<T> Agenda<T> {
    /// An agenda with no events.
    #[must_use]
    pub const fn new() -> Self {
        Self { heap: Vec::new(), positions: Vec::new(), free_slots: Vec::new(), added: 0 }
    }

    /// Adds an event at `time`, which may be [`NEVER`]. A time in the past, or NaN, fails the run.
    #[inline]
    pub fn add_at(&mut self, time: Time, item: T, cx: &mut Context) -> AgendaKey {
        let (now, rounded) = (cx.now(), cx.round_time(time));
        if rounded >= now {
            return self.insert(rounded, item);
        }
        let (time, earliest) = (Brief(time), Brief(now));
        cx.fail(format_args!("an agenda takes times from {earliest} on, but got {time}"));
        self.insert(now, item)
    }

    /// Adds an event `delay` from now. A delay that is negative or NaN fails the run.
    #[inline]
    pub fn add_after(&mut self, delay: Time, item: T, cx: &mut Context) -> AgendaKey {
        if delay >= 0.0 {
            return self.insert(cx.round_time(cx.now() + delay), item);
        }
        cx.fail(format_args!("a delay must be 0 or more, but is {}", Brief(delay)));
        self.insert(cx.now(), item)
    }

    /// Removes an event and gives its item, unless it has been taken or cancelled before.
    #[inline]
    pub fn cancel(&mut self, key: AgendaKey) -> Option<T> {
        Some(self.remove(self.position(key)?))
    }

    /// The time and item of an event, unless it has been taken or cancelled.
    #[inline]
    #[must_use]
    pub fn get(&self, key: AgendaKey) -> Option<(Time, &T)> {
        let entry = &self.heap[self.position(key)?];
        Some((entry.time, &entry.item))
    }

    /// The time of the earliest event, or [`NEVER`]: what
    /// [`Atomic::event_time`](crate::Atomic::event_time) should give.
    #[inline]
    #[must_use]
    pub fn next_time(&self) -> Time {
        self.heap.first().map_or(NEVER, |entry| entry.time)
    }

    /// The item of the earliest event. With [`pop`](Self::pop), a model makes one step for each.
    #[inline]
    #[must_use]
    pub fn first(&self) -> Option<&T> {
        self.heap.first().map(|entry| &entry.item)
    }

    /// Removes the earliest event.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        (!self.heap.is_empty()).then(|| self.remove(0))
    }

    /// The items of all events at [`next_time`](Self::next_time), for `output`.
    #[inline]
    pub fn due(&self) -> impl Iterator<Item = &T> {
        // Those that tie with the root of the heap form a subtree at its top.
        let tied_below = |parent: usize| {
            (2 * parent + 1..(2 * parent + 3).min(self.heap.len()))
                .filter(|&child| self.heap[child].time == self.heap[0].time)
        };
        let (mut others, mut searched) = (Vec::from_iter(tied_below(0)), 0);
        while let Some(&parent) = others.get(searched) {
            others.extend(tied_below(parent));
            searched += 1;
        }
        others.sort_unstable_by_key(|&at| self.heap[at].key.number);
        self.first().into_iter().chain(others.into_iter().map(|at| &self.heap[at].item))
    }

    /// Removes the events of [`due`](Self::due) and gives their items, for `internal`. They are
    /// removed even if the result is not used.
    #[inline]
    pub fn take_due(&mut self) -> DueItems<'_, T> {
        DueItems { time: self.next_time(), agenda: self }
    }

    /// The number of events.
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// Whether there is no event.
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    /// Every event's time and item, in order. It sorts them first.
    pub fn iter(&self) -> impl Iterator<Item = (Time, &T)> {
        let mut entries = Vec::from_iter(&self.heap);
        entries.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.key.number.cmp(&b.key.number)));
        entries.into_iter().map(|entry| (entry.time, &entry.item))
    }

    #[inline]
    fn position(&self, key: AgendaKey) -> Option<usize> {
        let position = *self.positions.get(key.slot)?;
        (self.heap.get(position)?.key == key).then_some(position)
    }

    #[inline]
    fn insert(&mut self, time: Time, item: T) -> AgendaKey {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.positions.push(0);
            self.positions.len() - 1
        });
        let key = AgendaKey { number: self.added, slot };
        self.added += 1;
        self.heap.push(Entry { time: time + 0.0, key, item });
        self.restore_order(self.heap.len() - 1);
        key
    }

    #[inline]
    fn remove(&mut self, position: usize) -> T {
        let entry = self.heap.swap_remove(position);
        self.free_slots.push(entry.key.slot);
        if position < self.heap.len() {
            self.restore_order(position);
        }
        entry.item
    }

    /// Moves one entry up or down to its place in the heap.
    fn restore_order(&mut self, mut at: usize) {
        let Self { heap, positions, .. } = self;
        let mut exchange = |heap: &mut [Entry<T>], at: usize, other: usize| {
            heap.swap(at, other);
            positions[heap[at].key.slot] = at;
            other
        };
        while at > 0 && heap[at].precedes(&heap[(at - 1) / 2]) {
            at = exchange(heap, at, (at - 1) / 2);
        }
        while let Some(left) = heap.get(2 * at + 1) {
            let right_first = heap.get(2 * at + 2).is_some_and(|right| right.precedes(left));
            let child = 2 * at + 1 + usize::from(right_first);
            if !heap[child].precedes(&heap[at]) {
                break;
            }
            at = exchange(heap, at, child);
        }
        positions[heap[at].key.slot] = at;
    }
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Debug> Debug for Agenda<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The items that [`Agenda::take_due`] removes.
#[derive(Debug)]
pub struct DueItems<'a, T> {
    agenda: &'a mut Agenda<T>,
    time: Time,
}

impl<T> Iterator for DueItems<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        if self.agenda.next_time() == self.time { self.agenda.pop() } else { None }
    }
}

impl<T> Drop for DueItems<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.for_each(drop);
    }
}
