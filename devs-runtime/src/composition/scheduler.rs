//! Which fields of a coupled model are imminent.
//!
//! A few fields are compared one by one, in code that is inlined with the components' own. Many
//! fields have an event queue, and their components are called, so that those of one type share
//! their code and the processor's cache holds it.

use super::queue::EventQueue;
use super::{Extras, Field, Halt, Label, Pass, Step, Task};
use crate::kernel::fault::Outcome;
use crate::kernel::time::earlier;
use crate::reflect::Select;
use crate::{NEVER, Time};

/// The most fields that are compared one by one. The macro knows this number too.
pub(super) const FEW: usize = 8;

/// Runs the block for each field of model `M` that is in a set of bits, in order. For a few
/// fields, an optimised build has a copy of the block for each, in which the field is a constant.
macro_rules! for_each_field {
    ($model:ty, $field:ident in $set:expr => $block:block) => {{
        let set: &[u64] = $set;
        #[cfg(not(debug_assertions))]
        let set = if const { <$model>::KINDS.len() <= $crate::composition::scheduler::FEW } {
            for_each_field!(@unrolled $model, set, $field, $block, 0 1 2 3 4 5 6 7);
            &[]
        } else {
            set
        };
        if const { cfg!(debug_assertions) || <$model>::KINDS.len() > $crate::composition::scheduler::FEW } {
            let mut from = 0;
            while let Some($field) = $crate::composition::scheduler::first_from(set, from) {
                from = $field + 1;
                $block
            }
        }
    }};
    (@unrolled $model:ty, $set:ident, $field:ident, $block:block, $($number:literal)*) => {$(
        if const { <$model>::KINDS.len() > $number } && $set[0] & (1 << $number) != 0 {
            let $field: usize = $number;
            $block
        }
    )*};
}
pub(super) use for_each_field;

/// The lowest field of a set, from `start` on.
#[inline]
pub(super) fn first_from(set: &[u64], start: usize) -> Option<usize> {
    let mut word = start / 64;
    let mut bits = set.get(word)? & (u64::MAX << (start % 64));
    while bits == 0 {
        word += 1;
        bits = *set.get(word)?;
    }
    Some(64 * word + bits.trailing_zeros() as usize)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn insert_all(set: &mut [u64], fields: &[usize]) {
    for &field in fields {
        set[field / 64] |= 1 << (field % 64);
    }
}

/// The field that comes at this place in the order of priority.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn field_of_rank(select: Select, rank: usize) -> usize {
    match select {
        Select::List(order) => order[rank],
        Select::Parallel | Select::Function => rank,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn earliest(times: &[Time]) -> Time {
    let Some((&first, others)) = times.split_first() else { return NEVER };
    let mut earliest = first;
    for &time in others {
        earliest = earlier(earliest, time);
    }
    earliest
}

/// As [`earliest`], after `source` has fired. The times that have just changed are compared last,
/// so that the other comparisons need not wait for them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn earliest_after(times: &[Time], source: usize, influencees: &[usize]) -> Time {
    let mut changed = [1 << source];
    insert_all(&mut changed, influencees);
    let mut earliest = None;
    let mut include = |time| earliest = Some(earliest.map_or(time, |other| earlier(other, time)));
    for (field, &time) in times.iter().enumerate() {
        if changed[0] >> field & 1 == 0 {
            include(time);
        }
    }
    if source < times.len() {
        include(times[source]);
    }
    for &field in influencees {
        include(times[field]);
    }
    earliest.unwrap_or(NEVER)
}

/// Adds the imminent fields to a set, or under a SELECT list the first of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn select(select: Select, times: &[Time], now: Time, selected: &mut [u64]) {
    for rank in 0..times.len() {
        let field = field_of_rank(select, rank);
        selected[0] |= u64::from(times[field] <= now) << field;
        if matches!(select, Select::List(_)) && selected[0] != 0 {
            return;
        }
    }
}

/// A [`FieldQueue`], or `()` for a model that needs none.
pub trait MaybeQueue {
    /// Whether this is a queue.
    const EXISTS: bool;
    /// The queue for fields with these next events.
    fn new(times: &[Time], select: Select) -> Self;
    /// The queue, if this is one.
    fn get(&mut self) -> Option<&mut FieldQueue>;
}

impl MaybeQueue for () {
    const EXISTS: bool = false;

    #[inline]
    fn new(_: &[Time], _: Select) {}

    #[inline(always)]
    fn get(&mut self) -> Option<&mut FieldQueue> {
        None
    }
}

/// The event queue of many fields. Its operations on a field keep it up to date.
pub struct FieldQueue {
    /// Its elements are the fields' ranks in the order of priority.
    queue: EventQueue,
    rank_of_field: Box<[usize]>,
    select: Select,
}

impl MaybeQueue for FieldQueue {
    const EXISTS: bool = true;

    fn new(times: &[Time], select: Select) -> Self {
        let mut rank_of_field = vec![0; times.len()].into_boxed_slice();
        (0..times.len()).for_each(|rank| rank_of_field[field_of_rank(select, rank)] = rank);
        let by_rank = (0..times.len()).map(|rank| times[field_of_rank(select, rank)]);
        Self { queue: EventQueue::new(by_rank), rank_of_field, select }
    }

    #[inline(always)]
    fn get(&mut self) -> Option<&mut FieldQueue> {
        Some(self)
    }
}

impl FieldQueue {
    /// The imminent field of the highest priority, and whether there are others.
    #[inline(always)]
    pub(super) fn first(&mut self, now: Time) -> (usize, bool) {
        let (rank, others) = self.queue.first(now);
        (field_of_rank(self.select, rank), others)
    }

    /// As the function [`select`].
    #[inline]
    pub(super) fn select(&mut self, select: Select, now: Time, selected: &mut [u64]) {
        if let Select::List(_) = select {
            insert_all(selected, &[self.first(now).0]);
        } else {
            self.queue.each_imminent(now, |field| insert_all(selected, &[field]));
        }
    }

    /// The next event, at the end of a transition.
    #[inline(always)]
    pub(super) fn earliest(&mut self, now: Time) -> Time {
        self.queue.settle(now);
        self.queue.next()
    }

    /// Calls [`Field::emit`].
    #[inline(never)]
    pub fn emit<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        pass: Pass,
        y: &mut F::Outputs,
        step: Step<'_, X>,
    ) -> Result<usize, Halt> {
        let position = field.emit(state, label, pass, y, step)?;
        if !pass.parks {
            self.queue.fired(self.rank_of_field[label.0], F::next(state), step.now);
        }
        Ok(position)
    }

    /// Calls [`Field::deliver`].
    #[inline(never)]
    pub fn deliver<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        transit: F::Transit,
        parks: bool,
        step: Step<'_, X>,
    ) -> Outcome {
        let before = F::next(state);
        field.deliver(state, label, transit, parks, step)?;
        self.queue.moved(self.rank_of_field[label.0], before, F::next(state), step.now);
        Ok(())
    }

    /// Calls [`Field::perform`].
    #[inline(never)]
    pub fn perform<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome {
        let before = F::next(state);
        field.perform(state, label, task, step)?;
        self.queue.moved(self.rank_of_field[label.0], before, F::next(state), step.now);
        Ok(())
    }
}
