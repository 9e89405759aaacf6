//! Many elements of an array in one step, taken a word of 64 at a time.

use std::iter::zip;
use std::mem::take;
use std::ops::Range;

use super::mailboxes::Mailboxes;
use super::{Array, ElementForm, Elements, enter, named};
#[cfg(feature = "threads")]
use crate::composition::Task;
use crate::composition::field::Pick;
use crate::composition::inlining::inlined_below;
use crate::composition::queue::index_set::{IndexSet, Word};
use crate::composition::{Extras, Field, Form, Label, Senders, State, Step};
use crate::kernel::fault::Outcome;
use crate::message::mail::Mail;
use crate::{Inputs, Outputs, Time};

impl<E: Elements> Array<E> {
    /// Takes imminent elements out of the queue, for a step of two passes.
    #[inline(always)]
    pub(super) fn select(&mut self, field: &E, pick: Pick, now: Time) {
        let position = match pick {
            Pick::All => return self.queue.take_all(now, &mut self.selected),
            Pick::Alone | Pick::First => self.queue.first(now).0,
            Pick::Only(index) => field.position_of(index).expect("SELECT picks a component"),
        };
        self.queue.take(now, position);
        self.selected.insert(position);
    }

    #[inline(always)]
    #[allow(clippy::type_complexity)]
    pub(super) fn senders(
        &mut self,
        positions: usize,
    ) -> (Selected<'_, E>, &mut Mailboxes<Inputs<E::Element>>, &mut E::Own) {
        let Self { states, mailboxes, selected, own, .. } = self;
        let states = &mut states[..positions];
        (Selected { states, selected, cursor: 0, word: Word::EMPTY }, mailboxes, own)
    }

    /// The first of two passes, for elements whose outputs have no couplings.
    #[inline(never)]
    pub(super) fn collect_and_drop<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        pick: Pick,
        step: Step<'_, X>,
    ) -> Outcome {
        self.select(field, pick, step.now);
        let (mut senders, ..) = self.senders(field.elements().len());
        while let Some(positions) = senders.next_positions() {
            for position in positions {
                senders.output(field, label, position, &mut Default::default(), step)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn commit_selected<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        step: Step<'_, X>,
    ) -> Outcome {
        #[cfg(feature = "threads")]
        if const { X::EQUIPPED } && self.share_out(field, label, Task::Commit, step)? {
            return Ok(());
        }
        let Self { states, queue, mailboxes: Mailboxes { inboxes, opened, .. }, selected, .. } =
            self;
        while let Some(word) = selected.pop_word() {
            let mut bulk = queue.bulk(word, step.now);
            opened.remove_word(word);
            each_member(
                (field, label),
                (states, inboxes),
                word,
                step,
                #[inline(always)]
                |bit, (model, state, inbox), step| {
                    inlined_below!(HEAVY, E::Element, commit(model, state, take(inbox), step))?;
                    bulk.note(bit, ElementForm::<E>::next(state));
                    Ok(())
                },
            )?;
            queue.put_back_bulk(bulk, |position| ElementForm::<E>::next(&states[position]));
        }
        queue.settle_bulks(step.now);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn receive_parked<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        step: Step<'_, X>,
    ) -> Outcome {
        self.queue.prepare_bulk(step.now);
        #[cfg(feature = "threads")]
        if const { X::EQUIPPED } && self.share_out(field, label, Task::Receive, step)? {
            return Ok(());
        }
        let Self { states, queue, mailboxes: Mailboxes { inboxes, opened, .. }, .. } = self;
        let earlier_transitions = step.work.transitions.get();
        while let Some(word) = opened.pop_word() {
            let mut bulk = queue.bulk(word, step.now);
            each_member(
                (field, label),
                (states, inboxes),
                word,
                step,
                #[inline(always)]
                |bit, (model, state, inbox), step| {
                    if inbox.is_empty() {
                        bulk.skip(bit);
                        return Ok(());
                    }
                    inlined_below!(HEAVY, E::Element, receive(model, state, take(inbox), step))?;
                    bulk.note(bit, ElementForm::<E>::next(state));
                    Ok(())
                },
            )?;
            queue.move_bulk(bulk, |position| ElementForm::<E>::next(&states[position]));
        }
        queue.settle_bulks(step.now);
        self.mailboxes
            .note_delivered(step.work.transitions.get().wrapping_sub(earlier_transitions));
        Ok(())
    }
}

/// An element, its state and its inbox.
type Parts<'a, M> = (&'a mut M, &'a mut State<M>, &'a mut Inputs<M>);

/// Whether adjacent elements get a loop of their own. Only for atomic ones does it save more than
/// a second copy of their code costs.
const fn walks_ranges<E: Elements>() -> bool {
    !cfg!(debug_assertions) && ElementForm::<E>::WEIGHT == 1
}

/// Makes the transition of each member of a word, which is told its bit.
#[inline(always)]
#[allow(clippy::type_complexity)]
fn each_member<'a, E: Elements, X: Extras>(
    (field, label): (&mut E, &Label),
    (states, inboxes): (&mut [State<E::Element>], &mut [Inputs<E::Element>]),
    mut word: Word,
    step: Step<'a, X>,
    mut transition: impl FnMut(u64, Parts<'_, E::Element>, Step<'a, X>) -> Outcome,
) -> Outcome {
    if const { walks_ranges::<E>() && !X::EQUIPPED }
        && let Some(range) = word.as_range()
    {
        step.count(range.len() as u64);
        let beside = zip(&mut states[range.clone()], &mut inboxes[range.clone()]);
        let parts = zip(&mut field.elements_mut()[range], beside);
        let mut bit = word.bits & word.bits.wrapping_neg();
        for (model, (state, inbox)) in parts {
            if let fault @ Err(_) = transition(bit, (model, state, inbox), step) {
                let position = word.first_index() + bit.trailing_zeros() as usize;
                return named(fault, field, label, position);
            }
            bit <<= 1;
        }
        return Ok(());
    }
    // With equal lengths, one bounds check does for an element's three parts.
    let len = field.elements().len();
    let (states, inboxes) = (&mut states[..len], &mut inboxes[..len]);
    step.count(word.count_members());
    while let Some((position, bit)) = word.pop_with_bit() {
        let step = enter(step, field, label, position);
        let parts = (
            &mut field.elements_mut()[..len][position],
            &mut states[position],
            &mut inboxes[position],
        );
        named(transition(bit, parts, step), field, label, position)?;
    }
    Ok(())
}

/// The elements that take part in the first of two passes.
pub(super) struct Selected<'a, E: Elements> {
    states: &'a mut [State<E::Element>],
    selected: &'a IndexSet,
    cursor: usize,
    word: Word,
}

impl<E: Elements> Selected<'_, E> {
    #[inline(always)]
    fn next_positions(&mut self) -> Option<Range<usize>> {
        let range = loop {
            if let Some(position) = self.word.pop() {
                break position..position + 1;
            }
            let word = self.selected.next_word(&mut self.cursor)?;
            if const { walks_ranges::<E>() }
                && let Some(range) = word.as_range()
            {
                break range;
            }
            self.word = word;
        };
        // This cuts nothing off, but saves a bounds check for each element.
        Some(range.start..range.end.min(self.states.len()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        position: usize,
        y: &mut Outputs<E::Element>,
        step: Step<'_, X>,
    ) -> Outcome {
        let inner = enter(step, field, label, position);
        let (model, state) = (&mut field.elements_mut()[position], &mut self.states[position]);
        let outcome = inlined_below!(HEAVY, E::Element, collect(model, state, y, inner));
        named(outcome, field, label, position)
    }
}

impl<E: Elements + Field<Outputs = Outputs<E::Element>>> Senders<E> for Selected<'_, E> {
    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        self.next_positions()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        position: usize,
        y: &mut E::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        self.output(field, label, position, y, step)
    }
}
