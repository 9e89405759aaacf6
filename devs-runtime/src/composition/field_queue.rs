//! The next events of a coupled model with many fields.
//!
//! A change of a field's time is a store and two bits, so steps in zero time search nothing. When
//! time advances, only the groups of fields that have changed are searched again, in loops of a
//! fixed length that the compiler turns into vector instructions.
//!
//! Fields stand here by *rank*, which is their place in the order of priority.

use super::field::Pick;
use super::scheduler::{field_of_rank, insert_all};
use super::{Extras, Field, Halt, Label, Pass, Step, Task};
use crate::kernel::fault::Outcome;
use crate::kernel::time::earlier;
use crate::reflect::Select;
use crate::{NEVER, Time};

/// The number of fields that are searched together.
const GROUP: usize = 16;
const GROUPS_IN_BLOCK: usize = 64 / GROUP;

/// The fields whose bits share a word.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Block {
    times: [[Time; GROUP]; GROUPS_IN_BLOCK],
    /// Each group's earliest time and the fields that have it, as of its last search.
    earliest: [Time; GROUPS_IN_BLOCK],
    winners: [u64; GROUPS_IN_BLOCK],
    /// The fields whose times have been set since then.
    changed: u64,
    /// The fields that have the queue's next event, or during a step the present time.
    imminent: u64,
}

impl Block {
    const PASSIVE: Self = Self {
        times: [[NEVER; GROUP]; GROUPS_IN_BLOCK],
        earliest: [NEVER; GROUPS_IN_BLOCK],
        winners: [0; GROUPS_IN_BLOCK],
        changed: 0,
        imminent: 0,
    };

    /// The earliest time of its fields.
    #[inline(always)]
    fn search(&mut self) -> Time {
        while self.changed != 0 {
            let group = self.changed.trailing_zeros() as usize / GROUP;
            self.changed &= !(((1 << GROUP) - 1) << (GROUP * group));
            let times = &self.times[group];
            let earliest = least(*times);
            let winners =
                (0..GROUP).fold(0, |bits, at| bits | u64::from(times[at] <= earliest) << at);
            (self.earliest[group], self.winners[group]) = (earliest, winners << (GROUP * group));
        }
        least(self.earliest)
    }
}

/// Compares one half with the other until one time is left. `N` is a power of two.
#[inline(always)]
fn least<const N: usize>(mut times: [Time; N]) -> Time {
    for half in (0..N.ilog2()).rev().map(|power| 1 << power) {
        for at in 0..half {
            times[at] = earlier(times[at], times[at + half]);
        }
    }
    times[0]
}

/// The queue of up to 64 fields for each block. Its operations on a field keep it up to date.
pub struct FieldQueue<Blocks: ?Sized = [Block]> {
    next: Time,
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
        let mut own = Self { next: NEVER, blocks: [Block::PASSIVE; WORDS] };
        let queue: &mut FieldQueue = &mut own;
        for rank in 0..times.len() {
            queue.set(rank, times[field_of_rank(select, rank)], -NEVER);
        }
        queue.earliest(-NEVER);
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
        block.times[at / GROUP][at % GROUP] = next;
        block.changed |= 1 << at;
        block.imminent = block.imminent & !(1 << at) | u64::from(next <= now) << at;
    }

    /// Begins a transition, which for an input may come before the next event.
    #[inline(always)]
    pub(super) fn begin(&mut self, now: Time) {
        if now < self.next {
            self.blocks.iter_mut().for_each(|block| block.imminent = 0);
        }
    }

    /// The rank of the first imminent field, and whether there are others.
    #[inline(always)]
    pub(super) fn first(&self) -> (usize, bool) {
        let word = self.blocks.iter().take_while(|block| block.imminent == 0).count();
        let (bits, later) = (self.blocks[word].imminent, &self.blocks[word + 1..]);
        let others =
            bits & bits.wrapping_sub(1) != 0 || later.iter().any(|block| block.imminent != 0);
        (64 * word + bits.trailing_zeros() as usize, others)
    }

    /// Adds the imminent fields to a set, or under a SELECT list the first of them.
    #[inline(always)]
    pub(super) fn select(&self, select: Select, selected: &mut [u64]) {
        if let Select::List(order) = select {
            insert_all(selected, &[order[self.first().0]]);
        } else {
            selected.iter_mut().zip(&self.blocks).for_each(|(word, block)| *word = block.imminent);
        }
    }

    /// Ends a transition, and gives the next event.
    #[inline(always)]
    pub(super) fn earliest(&mut self, now: Time) -> Time {
        let is_due = self.blocks.iter().any(|block| block.imminent != 0);
        self.next = if is_due { now } else { self.advance() };
        self.next
    }

    #[inline(always)]
    fn advance(&mut self) -> Time {
        let next = self.blocks.iter_mut().map(Block::search).fold(NEVER, earlier);
        for block in &mut self.blocks {
            let groups = block.earliest.iter().zip(block.winners);
            block.imminent = groups
                .fold(0, |bits, (&time, winners)| bits | if time <= next { winners } else { 0 });
        }
        next
    }
}

impl<const WORDS: usize> FieldQueueOf<WORDS> {
    /// Calls [`Field::emit`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn emit<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        pass: Pass,
        y: &mut F::Outputs,
        step: Step<'_, X>,
    ) -> Result<usize, Halt> {
        if pass.parks {
            return emit_at_tie(field, state, label, pass.pick, y, step);
        }
        let position = field.emit(state, label, pass, y, step)?;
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
    #[inline(never)]
    pub fn perform<F: Field, X: Extras>(
        &mut self,
        field: &mut F,
        state: &mut F::State,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome {
        field.perform(state, label, task, step)?;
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
    field.emit(state, label, Pass { pick, parks: true }, y, step)
}
