//! The changes that cells have computed and that wait for their delay.

use devs_runtime::{Agenda, Context, Time};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Change<V> {
    pub cell: u32,
    /// The change is cancelled unless its cell still has this version.
    version: u32,
    pub value: V,
}

/// The changes of one transition that share a delay share an event, too.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Event<V> {
    One(Change<V>),
    Many(Vec<Change<V>>),
}

impl<V> Event<V> {
    #[inline]
    fn changes(&self) -> &[Change<V>] {
        match self {
            Self::One(change) => std::slice::from_ref(change),
            Self::Many(changes) => changes,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Count {
    /// Goes up when the cell's changes are cancelled.
    version: u32,
    pending: u32,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pending<V> {
    /// Its first event always has a change that is not cancelled.
    agenda: Agenda<Event<V>>,
    /// For each cell, the value of the change that it computed last, or else its present one.
    planned: Vec<V>,
    counts: Vec<Count>,
    /// The changes with the grid's own delay, until the transition ends.
    with_default_delay: Vec<Change<V>>,
}

impl<V: Clone> Pending<V> {
    /// No changes, for cells with these values.
    pub fn new(values: &[V]) -> Self {
        let counts = vec![Count::default(); values.len()];
        Self {
            agenda: Agenda::new(),
            planned: values.to_vec(),
            counts,
            with_default_delay: Vec::new(),
        }
    }

    #[inline]
    pub fn next_time(&self) -> Time {
        self.agenda.next_time()
    }

    #[inline]
    pub fn planned(&self) -> &[V] {
        &self.planned
    }

    #[inline]
    fn is_live(counts: &[Count], change: &Change<V>) -> bool {
        counts[change.cell as usize].version == change.version
    }

    /// Drops the changes of a cell, which has this value.
    #[inline]
    pub fn cancel(&mut self, cell: usize, value: &V) {
        let count = &mut self.counts[cell];
        if count.pending > 0 {
            *count = Count { version: count.version.wrapping_add(1), pending: 0 };
        }
        self.planned[cell].clone_from(value);
    }

    /// Adds a change with its own delay, or with the one that `finish` will be given.
    #[inline]
    pub fn add(&mut self, cell: usize, value: V, delay: Option<Time>, cx: &mut Context) {
        self.planned[cell].clone_from(&value);
        self.counts[cell].pending += 1;
        let change = Change { cell: cell as u32, version: self.counts[cell].version, value };
        match delay {
            Some(delay) => _ = self.agenda.add_after(delay, Event::One(change), cx),
            None => self.with_default_delay.push(change),
        }
    }

    /// Ends a transition. The changes without a delay of their own are due at `time`.
    pub fn finish(&mut self, time: Time, cx: &mut Context) {
        if !self.with_default_delay.is_empty() {
            self.agenda.add_at(time, Event::Many(std::mem::take(&mut self.with_default_delay)), cx);
        }
        let is_cancelled = |change: &Change<V>| !Self::is_live(&self.counts, change);
        while self.agenda.first().is_some_and(|event| event.changes().iter().all(is_cancelled)) {
            self.agenda.pop();
        }
    }

    /// The changes at `next_time`.
    #[inline]
    pub fn due(&self) -> impl Iterator<Item = &Change<V>> {
        let changes = self.agenda.due().flat_map(Event::changes);
        changes.filter(|change| Self::is_live(&self.counts, change))
    }

    /// Removes the changes of `due`, and shows each to `apply`.
    #[inline]
    pub fn take_due(&mut self, mut apply: impl FnMut(usize, &V)) {
        for event in self.agenda.take_due() {
            for change in event.changes() {
                if Self::is_live(&self.counts, change) {
                    let cell = change.cell as usize;
                    self.counts[cell].pending -= 1;
                    // With unequal delays, the last change to come need not be the last computed.
                    if self.counts[cell].pending == 0 {
                        self.planned[cell].clone_from(&change.value);
                    }
                    apply(cell, &change.value);
                }
            }
            if let Event::Many(mut changes) = event {
                changes.clear();
                self.with_default_delay = changes;
            }
        }
    }

    /// Whether any change waits for the grid's own delay.
    pub fn has_default_delay(&self) -> bool {
        self.agenda.iter().any(|(_, event)| matches!(event, Event::Many(_)))
    }

    /// Every change with its time, cell by cell.
    pub fn all(&self) -> Vec<(Time, &Change<V>)> {
        let events = self.agenda.iter();
        let all = events.flat_map(|(time, event)| event.changes().iter().map(move |c| (time, c)));
        let mut all = Vec::from_iter(all.filter(|(_, change)| Self::is_live(&self.counts, change)));
        all.sort_by_key(|(_, change)| change.cell);
        all
    }
}
