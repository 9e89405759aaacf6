//! The waiting jobs, in the order in which they will be served.

use devs_runtime::Context;

use super::heap::{Heap, Key};

/// The order in which a [`Station`](crate::blocks::Station) serves jobs of equal priority.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Discipline {
    /// The job that came first.
    #[default]
    FirstIn,
    /// The job that came last.
    LastIn,
    /// Any waiting job, with equal chances.
    Random,
    /// Processor sharing: all jobs at once. With n jobs and c servers, each is served at the
    /// speed c / n, or at full speed if that is less.
    Sharing,
}

/// A job's key has its priority as the value, and its turn among equals.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Line {
    pub discipline: Discipline,
    turns_given: i64,
    queue: Heap,
    /// Under `Random`, the jobs of each priority. `queue` then only tells which priority is next.
    pools: std::collections::BTreeMap<u64, Vec<usize>>,
    /// Where each slot is in its pool.
    pool_positions: Vec<usize>,
}

impl Line {
    #[inline]
    pub fn len(&self) -> usize {
        self.queue.len()
    }

    /// The key of a job that comes now.
    #[inline]
    pub fn new_key(&mut self, priority: f64) -> Key {
        self.turns_given += 1;
        let sign = if self.discipline == Discipline::LastIn { -1 } else { 1 };
        // Adding 0 turns -0 into 0.
        Key { value: priority + 0.0, turn: sign * self.turns_given }
    }

    #[inline]
    pub fn join(&mut self, slot: usize, key: Key) {
        self.queue.insert(slot, key);
        if self.discipline == Discipline::Random {
            let pool = self.pools.entry(key.value.to_bits()).or_default();
            self.pool_positions.resize(self.pool_positions.len().max(slot + 1), 0);
            self.pool_positions[slot] = pool.len();
            pool.push(slot);
        }
    }

    #[inline]
    pub fn leave(&mut self, slot: usize) {
        let Some(key) = self.queue.remove(slot) else { return };
        if let Some(pool) = self.pools.get_mut(&key.value.to_bits()) {
            let at = self.pool_positions[slot];
            pool.swap_remove(at);
            if let Some(&moved) = pool.get(at) {
                self.pool_positions[moved] = at;
            } else if pool.is_empty() {
                self.pools.remove(&key.value.to_bits());
            }
        }
    }

    /// Removes the job whose turn it is.
    #[inline]
    pub fn take_next(&mut self, cx: &mut Context) -> Option<usize> {
        let (key, first) = self.queue.first()?;
        let pool = self.pools.get(&key.value.to_bits());
        let slot = pool.map_or(first, |pool| pool[any_below(pool.len(), cx)]);
        self.leave(slot);
        Some(slot)
    }

    /// Whether the next job may take the server of one with this key.
    #[inline]
    pub fn outranks(&self, other: Key) -> bool {
        self.queue.first().is_some_and(|(next, _)| match self.discipline {
            Discipline::LastIn => next < other,
            _ => next.value < other.value,
        })
    }

    /// All slots, in the order that decides who is next.
    pub fn in_order(&self) -> Vec<usize> {
        match self.discipline {
            Discipline::Random => self.pools.values().flatten().copied().collect(),
            _ => self.queue.in_order(),
        }
    }
}

/// A number below `count`, all equally likely. Halving with `bernoulli` takes logarithmic time,
/// and Markov analysis can list its outcomes.
fn any_below(count: usize, cx: &mut Context) -> usize {
    let (mut low, mut count) = (0, count);
    while count > 1 {
        let half = count / 2;
        let in_first_half = cx.bernoulli(half as f64 / count as f64);
        (low, count) = if in_first_half { (low, half) } else { (low + half, count - half) };
    }
    low
}

#[test]
fn a_line_is_ordered_by_priority_and_then_by_its_discipline() {
    for (discipline, order) in [(Discipline::FirstIn, [1, 3, 0]), (Discipline::LastIn, [3, 1, 0])] {
        let mut line = Line { discipline, ..Line::default() };
        for (slot, priority) in [1.0, 0.0, 1.0, -0.0].into_iter().enumerate() {
            let key = line.new_key(priority);
            line.join(slot, key);
        }
        line.leave(2);
        assert_eq!(line.in_order(), order);
        assert!(line.outranks(Key { value: 0.5, turn: 0 }));
        assert_eq!(line.outranks(Key { value: 0.0, turn: 9 }), discipline == Discipline::LastIn);
    }
}
