//! The next events of a coupled model with many fields.
//!
//! A field that is due now is a bit, so steps in zero time search nothing. All others have their
//! times in groups, each of which knows its earliest. When time advances, the earliest fields
//! become due and their groups are searched again at once. That search does not wait for the step's
//! draws, so the processor does it while it finds out which field's code comes next.
//!
//! Fields stand here by *rank*, which is their place in the order of priority.

use std::array::from_fn;
use std::mem::replace;

use super::earliest::{Earliest, GROUP};
use super::scheduler::{field_of_rank, insert_all};
use super::{Extras, Field, Halt, Label, Pick, Step, Task};
use crate::kernel::fault::Outcome;
use crate::kernel::time::earlier;
use crate::reflect::Select;
use crate::{NEVER, Time};

/// The fields whose bits share a word.
#[derive(Clone, Copy)]
pub struct Block {
    /// The fields whose event is at the present time. If any is here, all are.
    due: u64,
    /// The other fields' times, with `NEVER` for those that are due.
    times: [Time; 64],
    /// The earliest time of each group, and the fields that have it.
    group_times: [Time; GROUP],
    group_fields: [u64; GROUP],
    earliest: Earliest,
}

impl Block {
    const PASSIVE: Self = Self {
        due: 0,
        times: [NEVER; 64],
        group_times: [NEVER; GROUP],
        group_fields: [0; GROUP],
        earliest: Earliest::NONE,
    };

    /// Changes the time of the field at a bit. All fields share this code.
    #[inline(never)]
    fn plan(&mut self, at: usize, time: Time) {
        let (at, entry) = (at % 64, Earliest { time, fields: 1 << at });
        let (before, group) = (replace(&mut self.times[at], time), at / GROUP);
        let known = Earliest { time: self.group_times[group], fields: self.group_fields[group] };
        if time < before {
            self.set_group(group, known.or(entry));
            self.earliest = self.earliest.or(entry);
        } else if before <= known.time {
            self.search(entry.fields);
        }
    }

    /// Makes the earliest fields due.
    #[inline(always)]
    fn advance(&mut self) {
        self.due = self.earliest.fields;
        let mut fields = self.due;
        while fields != 0 {
            self.times[fields.trailing_zeros() as usize] = NEVER;
            fields &= fields - 1;
        }
        self.search(self.due);
    }

    /// Finds the earliest time again, after these fields have been put off.
    #[inline(always)]
    fn search(&mut self, mut fields: u64) {
        while fields != 0 {
            let first = fields.trailing_zeros() as usize / GROUP * GROUP;
            fields &= !(((1 << GROUP) - 1) << first);
            let times = &self.times.as_chunks().0[first / GROUP];
            let found = Earliest::of(times, &from_fn(|at| 1 << at));
            self.set_group(first / GROUP, Earliest { fields: found.fields << first, ..found });
        }
        self.earliest = Earliest::of(&self.group_times, &self.group_fields);
    }

    #[inline(always)]
    fn set_group(&mut self, group: usize, earliest: Earliest) {
        (self.group_times[group], self.group_fields[group]) = (earliest.time, earliest.fields);
    }
}

/// The queue of up to 64 fields for each block. Its operations on a field keep it up to date.
pub struct FieldQueue<Blocks: ?Sized = [Block]> {
    blocks: Blocks,
}

/// The queue of a model whose sets of fields have this many words.
pub type FieldQueueOf<const WORDS: usize> = FieldQueue<[Block; WORDS]>;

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

impl<const WORDS: usize> MaybeQueue for FieldQueueOf<WORDS> {
    const EXISTS: bool = true;

    fn new(times: &[Time], select: Select) -> Self {
        let mut own = Self { blocks: [Block::PASSIVE; WORDS] };
        for rank in 0..times.len() {
            FieldQueue::<[Block]>::set(&mut own, rank, times[field_of_rank(select, rank)], -NEVER);
        }
        own
    }

    #[inline(always)]
    fn get(&mut self) -> Option<&mut FieldQueue> {
        Some(self)
    }
}

impl FieldQueue {
    #[inline(always)]
    fn set(&mut self, rank: usize, next: Time, now: Time) {
        let (block, at) = (&mut self.blocks[rank / 64], rank % 64);
        let (is_due, bit) = (next <= now, 1 << at);
        block.due = if is_due { block.due | bit } else { block.due & !bit };
        let time = if is_due { NEVER } else { next };
        if time.to_bits() != block.times[at].to_bits() {
            block.plan(at, time);
        }
    }

    /// Begins a transition. For an input, it may be that no field is imminent.
    #[inline(always)]
    pub(super) fn begin(&mut self, now: Time) {
        for block in &mut self.blocks {
            if block.earliest.time <= now {
                block.advance();
            }
        }
    }

    /// The rank of the first imminent field, and whether there are others.
    #[inline(always)]
    pub(super) fn first(&self) -> (usize, bool) {
        let word = self.blocks.iter().take_while(|block| block.due == 0).count();
        let (bits, later) = (self.blocks[word].due, &self.blocks[word + 1..]);
        let others = bits & bits.wrapping_sub(1) != 0 || later.iter().any(|block| block.due != 0);
        (64 * word + bits.trailing_zeros() as usize, others)
    }

    /// Adds the ranks of the imminent fields to a set, or under a SELECT list that of the first.
    #[inline(always)]
    pub(super) fn select(&self, select: Select, selected: &mut [u64]) {
        if let Select::List(_) = select {
            insert_all(selected, &[self.first().0]);
        } else {
            selected.iter_mut().zip(&self.blocks).for_each(|(word, block)| *word = block.due);
        }
    }

    /// The next event, at the end of a transition.
    #[inline(always)]
    pub(super) fn earliest(&self, now: Time) -> Time {
        if self.blocks.iter().any(|block| block.due != 0) {
            return now;
        }
        self.blocks.iter().map(|block| block.earliest.time).reduce(earlier).unwrap_or(NEVER)
    }
}

impl<const WORDS: usize> FieldQueueOf<WORDS> {
    /// Calls [`Field::emit`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(clippy::too_many_arguments, reason = "they are those of the call")]
    pub fn emit<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        pick: Pick,
        parks: bool,
        y: &mut F::Outputs,
        step: Step<'_, X>,
    ) -> Result<usize, Halt> {
        if parks {
            return emit_at_tie(field, state, label, pick, y, step);
        }
        let position = field.emit(state, label, pick, false, y, step)?;
        FieldQueue::<[Block]>::set(self, label.2, F::next(state), step.now);
        Ok(position)
    }

    /// Calls [`Field::deliver`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn deliver<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        transit: F::Transit,
        parks: bool,
        step: Step<'_, X>,
    ) -> Outcome {
        if parks {
            // Parked mail was never on the stack, which the optimiser cannot always see.
            std::mem::forget(transit);
            return Ok(());
        }
        field.deliver(state, label, transit, false, step)?;
        FieldQueue::<[Block]>::set(self, label.2, F::next(state), step.now);
        Ok(())
    }

    /// Calls [`Field::perform`], in code that fields of one type share.
    #[inline(always)]
    pub fn perform<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome {
        // Each usual task has a function of its own, which saves a jump that is hard to predict.
        match task {
            Task::Commit => self.perform_apart(field, state, label, || Task::Commit, step),
            Task::Receive => self.perform_apart(field, state, label, || Task::Receive, step),
            _ => self.perform_apart(field, state, label, || task, step),
        }
    }

    #[inline(never)]
    fn perform_apart<'a, F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        task: impl FnOnce() -> Task<'a>,
        step: Step<'_, X>,
    ) -> Outcome {
        field.perform(state, label, task(), step)?;
        FieldQueue::<[Block]>::set(self, label.2, F::next(state), step.now);
        Ok(())
    }
}

/// The output at a tie, as a real call. Ties are rare, so fields of one type share this code.
#[inline(never)]
fn emit_at_tie<F: Field, X: Extras>(
    field: &mut F,
    state: &mut F::State,
    label: &Label,
    pick: Pick,
    y: &mut F::Outputs,
    step: Step<'_, X>,
) -> Result<usize, Halt> {
    field.emit(state, label, pick, true, y, step)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Stream;

    #[test]
    fn fields_in_several_blocks_come_due_as_a_scan_finds_them() {
        let mut random = Stream::starting_with(1);
        let mut times: Vec<Time> = (0..150).map(|field| f64::from(field % 7) - 9.0).collect();
        let mut own = FieldQueueOf::<3>::new(&times, Select::Parallel);
        let (queue, mut now) = (own.get().unwrap(), -10.0);
        for _ in 0..20_000 {
            let next = times.iter().copied().fold(NEVER, earlier);
            assert_eq!(queue.earliest(now), next);
            // Now and then an input comes before the next event.
            now = if random.random_bool(0.1) { (now + next) / 2.0 } else { next };
            queue.begin(now);
            let imminent = Vec::from_iter((0..times.len()).filter(|&field| times[field] == now));
            let (mut found, mut expected) = ([0; 3], [0; 3]);
            queue.select(Select::Parallel, &mut found);
            insert_all(&mut expected, &imminent);
            assert_eq!(found, expected);
            for field in imminent.first().copied().into_iter().chain([random.random_range(0..150)])
            {
                let delays = [0.0, NEVER, 1.0, 2.0, random.random(), 3.0 * random.random::<f64>()];
                times[field] = now + delays[random.random_range(0..delays.len())];
                queue.set(field, times[field], now);
            }
        }
    }
}
