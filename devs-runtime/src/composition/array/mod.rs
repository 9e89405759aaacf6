//! A field that holds an array of components. Arrays stay loops, and their state is on the heap
//! whatever their size.

mod elements;
mod field;
mod mailboxes;
mod renewal;

use std::iter::zip;
use std::mem::take;
use std::ops::Range;

use self::elements::Elements;
use self::mailboxes::{Mailboxes, Transit};
use super::field::Pick;
use super::inlining::inlined_below;
use super::queue::EventQueue;
use super::queue::index_set::{IndexSet, Word};
use super::{Extras, Field, Form, Halt, Label, Senders, State, Step, Task, release};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::message::mail::Mail;
use crate::{Inputs, Model, Outputs, Time};

/// The [`Form`] of the elements of `E`.
type ElementForm<E> = <<E as Elements>::Element as Model>::Form;

/// What runs beside the container `E`.
pub struct Array<E: Elements> {
    states: Box<[State<E::Element>]>,
    queue: EventQueue,
    mailboxes: Mailboxes<Inputs<E::Element>>,
    /// The elements that take part in a step of two passes. They are out of the queue meanwhile.
    selected: IndexSet,
    own: E::Own,
}

impl<E: Elements> Array<E> {
    fn start(field: &mut E, label: &Label, origin: Origin<'_>) -> Outcome<Self> {
        let mail = [size_of::<Inputs<E::Element>>(), size_of::<Outputs<E::Element>>()];
        let origin = origin.field_with_mail(label.1, mail);
        let own = field.start_own(origin);
        let mut states = Vec::with_capacity(field.elements().len());
        stack::grow_to_build::<State<E::Element>, _>(|| {
            for position in 0..field.elements().len() {
                let index = field.index_of(position);
                match ElementForm::<E>::start(
                    &mut field.elements_mut()[position],
                    origin.element(index),
                ) {
                    Ok(state) => states.push(state),
                    Err(fault) => return Err(fault.within(label.1, Some(index))),
                }
            }
            Ok(())
        })?;
        Ok(Self {
            queue: EventQueue::new(states.iter().map(ElementForm::<E>::next)),
            mailboxes: Mailboxes::new(states.len()),
            selected: IndexSet::new(states.len()),
            states: states.into_boxed_slice(),
            own,
        })
    }

    /// Follows a change in the order or the number of the states, while no mail is under way.
    fn resize(&mut self, len: usize, vacant: impl FnMut() -> State<E::Element>) {
        if len == self.states.len() {
            return self.queue.refill(self.states.iter().map(ElementForm::<E>::next));
        }
        let mut states = take(&mut self.states).into_vec();
        states.resize_with(len, vacant);
        self.queue = EventQueue::new(states.iter().map(ElementForm::<E>::next));
        (self.mailboxes, self.selected) = (Mailboxes::new(len), IndexSet::new(len));
        self.states = states.into_boxed_slice();
    }

    /// Fires one element in a single pass, and gives its position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        pick: Pick,
        y: &mut Outputs<E::Element>,
        step: Step<'_, X>,
    ) -> Result<usize, Halt> {
        let position = match (pick, self.queue.first(step.now)) {
            (Pick::Alone, (_, true)) => return Err(Halt::Tie),
            (Pick::Only(index), (first, _)) => field.position_of(index).unwrap_or(first),
            (_, (first, _)) => first,
        };
        let inner = enter(step, field, label, position);
        let (model, state) = (&mut field.elements_mut()[position], &mut self.states[position]);
        if let Err(halt) = inlined_below!(HEAVY, E::Element, fire(model, state, y, inner)) {
            return Err(halt.within(label.1, Some(field.index_of(position))));
        }
        self.queue.fired(position, ElementForm::<E>::next(state), step.now);
        self.queue.settle(step.now);
        Ok(position)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        transit: Transit<Inputs<E::Element>>,
        parks: bool,
        step: Step<'_, X>,
    ) -> Outcome {
        let Some(position) = transit.addressee.filter(|_| !parks) else {
            // An unused inbox owns nothing, which the optimiser cannot always see.
            std::mem::forget(transit);
            return if parks { Ok(()) } else { self.perform(field, label, Task::Receive, step) };
        };
        let inner = enter(step, field, label, position);
        let (model, state) = (&mut field.elements_mut()[position], &mut self.states[position]);
        let (before, x) = (ElementForm::<E>::next(state), release(transit.inbox));
        let outcome = inlined_below!(HEAVY, E::Element, receive(model, state, x, inner));
        named(outcome, field, label, position)?;
        self.queue.moved(position, before, ElementForm::<E>::next(state), step.now);
        self.queue.settle(step.now);
        Ok(())
    }

    #[inline(always)]
    fn perform<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome {
        match task {
            Task::Nominate(candidates) => {
                self.queue.each_imminent(step.now, |position| {
                    candidates.push(label.0, label.1, Some(field.index_of(position)));
                });
                Ok(())
            }
            Task::Commit => self.commit_selected(field, label, step),
            Task::Receive if self.mailboxes.opened.is_empty() => Ok(()),
            Task::Receive => self.receive_parked(field, label, step),
            Task::Renew => field.renew(self, label, step),
        }
    }

    /// Takes imminent elements out of the queue, for a step of two passes.
    #[inline(always)]
    fn select(&mut self, field: &E, pick: Pick, now: Time) {
        let position = match pick {
            Pick::All => return self.queue.take_all(now, &mut self.selected),
            Pick::Alone | Pick::First => self.queue.first(now).0,
            Pick::Only(index) => field.position_of(index).expect("SELECT picks a component"),
        };
        self.queue.take(now, position);
        self.selected.insert(position);
    }

    #[inline(always)]
    fn senders(
        &mut self,
        positions: usize,
    ) -> (Selected<'_, E>, &mut Mailboxes<Inputs<E::Element>>, &mut E::Own) {
        let Self { states, mailboxes, selected, own, .. } = self;
        let states = &mut states[..positions];
        (Selected { states, selected, cursor: 0, word: Word::EMPTY }, mailboxes, own)
    }

    /// The first of two passes, for elements whose outputs have no couplings.
    #[inline(never)]
    fn collect_and_drop<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        pick: Pick,
        step: Step<'_, X>,
    ) -> Outcome {
        self.select(field, pick, step.now);
        let (mut senders, ..) = self.senders(field.elements().len());
        while let Some(mut positions) = senders.next_few() {
            positions.try_for_each(|at| {
                senders.output(field, label, at, &mut Default::default(), step)
            })?;
        }
        Ok(())
    }

    #[inline(never)]
    fn commit_selected<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        step: Step<'_, X>,
    ) -> Outcome {
        let Self { states, queue, mailboxes, selected, .. } = self;
        while let Some(mut word) = selected.pop_word() {
            let mut bulk = queue.bulk(word, step.now);
            mailboxes.opened.remove_word(word);
            step.count(word.count_members());
            while let Some(range) = pop_some::<E::Element>(&mut word) {
                for (position, state, inbox) in beside(range, field, states, mailboxes) {
                    let inner = enter(step, field, label, position);
                    let model = &mut field.elements_mut()[position];
                    let outcome =
                        inlined_below!(HEAVY, E::Element, commit(model, state, take(inbox), inner));
                    named(outcome, field, label, position)?;
                    bulk.put_back(queue, position, ElementForm::<E>::next(state));
                }
            }
            bulk.finish(queue);
        }
        queue.settle_bulks(step.now);
        Ok(())
    }

    #[inline(never)]
    fn receive_parked<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        step: Step<'_, X>,
    ) -> Outcome {
        let Self { states, queue, mailboxes, .. } = self;
        queue.prepare_bulk(step.now);
        while let Some(mut word) = mailboxes.opened.pop_word() {
            let mut bulk = queue.bulk(word, step.now);
            step.count(word.count_members());
            while let Some(range) = pop_some::<E::Element>(&mut word) {
                for (position, state, inbox) in beside(range, field, states, mailboxes) {
                    if inbox.is_empty() {
                        continue;
                    }
                    let (before, inner) =
                        (ElementForm::<E>::next(state), enter(step, field, label, position));
                    let model = &mut field.elements_mut()[position];
                    let outcome = inlined_below!(
                        HEAVY,
                        E::Element,
                        receive(model, state, take(inbox), inner)
                    );
                    named(outcome, field, label, position)?;
                    bulk.moved(queue, position, before, ElementForm::<E>::next(state));
                }
            }
            bulk.finish(queue);
        }
        queue.settle_bulks(step.now);
        Ok(())
    }

    fn walk(&self, field: &E, label: &Label, walk: &mut ClockWalk<'_>) {
        for (position, (model, state)) in zip(field.elements(), &self.states).enumerate() {
            walk.enter(label.1, Some(field.index_of(position)));
            ElementForm::<E>::walk(model, state, walk);
            walk.leave();
        }
    }
}

/// Only for atomic elements does a loop over adjacent ones save more than it costs to set up.
#[inline(always)]
fn pop_some<M: Model>(word: &mut Word) -> Option<Range<usize>> {
    if const { M::Form::WEIGHT == 1 } { word.pop_range() } else { word.pop().map(|at| at..at + 1) }
}

/// The position, state and inbox of each element in `range`.
#[inline(always)]
fn beside<'a, E: Elements>(
    range: Range<usize>,
    field: &E,
    states: &'a mut [State<E::Element>],
    mailboxes: &'a mut Mailboxes<Inputs<E::Element>>,
) -> impl Iterator<Item = (usize, &'a mut State<E::Element>, &'a mut Inputs<E::Element>)> + use<'a, E>
{
    // One check here saves a bounds check for each element.
    assert!(range.end <= field.elements().len());
    let parts = zip(&mut states[range.clone()], &mut mailboxes.inboxes[range.clone()]);
    zip(range, parts).map(|(position, (state, inbox))| (position, state, inbox))
}

/// The step, as the element at a position sees it.
#[inline(always)]
fn enter<'a, E: Elements, X: Extras>(
    step: Step<'a, X>,
    field: &E,
    label: &Label,
    position: usize,
) -> Step<'a, X> {
    if const { X::EQUIPPED } { step.enter(label.0, field.index_of(position)) } else { step }
}

#[inline(always)]
fn named<E: Elements>(outcome: Outcome, field: &E, label: &Label, position: usize) -> Outcome {
    match outcome {
        Ok(()) => Ok(()),
        Err(fault) => Err(fault.within(label.1, Some(field.index_of(position)))),
    }
}

/// The elements that take part in the first of two passes.
struct Selected<'a, E: Elements> {
    states: &'a mut [State<E::Element>],
    selected: &'a IndexSet,
    cursor: usize,
    word: Word,
}

impl<E: Elements> Selected<'_, E> {
    #[inline(always)]
    fn next_few(&mut self) -> Option<Range<usize>> {
        loop {
            if let Some(Range { start, end }) = pop_some::<E::Element>(&mut self.word) {
                // This never cuts anything off, but saves a bounds check for each element.
                return Some(start..end.min(self.states.len()));
            }
            self.word = self.selected.next_word(&mut self.cursor)?;
        }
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
        self.next_few()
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
