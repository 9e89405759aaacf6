//! A field that holds an array of components. Arrays stay loops, and their state is on the heap
//! whatever their size.

mod elements;
mod field;
mod mailboxes;
mod renewal;
#[cfg(feature = "threads")]
mod threads;
mod ties;

use std::iter::zip;
use std::mem::take;

use self::elements::Elements;
use self::mailboxes::{Mailboxes, Transit};
#[cfg(feature = "threads")]
pub(crate) use self::threads::AllowsThreads;
use super::field::Pick;
use super::inlining::inlined_below;
use super::queue::EventQueue;
use super::queue::index_set::IndexSet;
use super::{Extras, Form, Halt, Label, State, Step, Task, release};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::hint::prefetch;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::{Inputs, Model, Outputs};

/// In an array of this many elements, the next one to fire has probably left the cache.
const PREFETCHED_FROM: usize = 4096;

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
    #[cfg(feature = "threads")]
    sharing: threads::Sharing<E>,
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
            #[cfg(feature = "threads")]
            sharing: threads::Sharing::NONE,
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
        if self.states.len() >= PREFETCHED_FROM
            && let Some(next) = self.queue.likely_next()
        {
            prefetch(self.states.as_ptr().wrapping_add(next));
            prefetch(field.elements().as_ptr().wrapping_add(next));
        }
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
            Task::Commit | Task::CommitWithoutMail => self.commit_selected(field, label, step),
            Task::Receive if self.mailboxes.opened.is_empty() => Ok(()),
            Task::Receive => self.receive_parked(field, label, step),
            Task::Renew => field.renew(self, label, step),
        }
    }

    fn walk(&self, field: &E, label: &Label, walk: &mut ClockWalk<'_>) {
        for (position, (model, state)) in zip(field.elements(), &self.states).enumerate() {
            walk.enter(label.1, Some(field.index_of(position)));
            ElementForm::<E>::walk(model, state, walk);
            walk.leave();
        }
    }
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
