//! A field that holds an array of components. Arrays stay loops, and their state is on the heap
//! whatever their size.

mod mailboxes;

use std::iter::zip;
use std::mem::take;
use std::ops::Range;

use self::mailboxes::{Courier, Hand, Mailboxes};
use super::queue::Schedule;
use super::queue::index_set::{IndexSet, Run};
use super::{Field, Form, Halt, Pick, Senders, State, Step, inlining};
use crate::codegen::wiring::Many;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::message::mail::{Mail, Post};
use crate::model::select::Candidates;
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, Time};

pub struct Array<M: Model> {
    states: Box<[State<M>]>,
    schedule: Schedule,
    mailboxes: Mailboxes<M::Inputs>,
    marked: IndexSet,
}

impl<M: Model> Array<M> {
    fn start(models: &mut [M], name: &'static str, origin: Origin<'_>) -> Outcome<Self> {
        let origin = origin.field_of::<M>(name);
        let mut states = Vec::with_capacity(models.len());
        for (index, model) in models.iter_mut().enumerate() {
            let state = M::Form::start(model, origin.element(index));
            states.push(state.map_err(|fault| fault.within(name, Some(index)))?);
        }
        Ok(Self {
            schedule: Schedule::new(states.iter().map(M::Form::next)),
            mailboxes: Mailboxes::new(states.len()),
            marked: IndexSet::new(states.len()),
            states: states.into_boxed_slice(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire(
        &mut self,
        models: &mut [M],
        name: &'static str,
        alone: bool,
        y: &mut M::Outputs,
        step: Step<'_>,
    ) -> Result<usize, Halt> {
        let (index, others) = self.schedule.first(step.now);
        if alone && others {
            return Err(Halt::Tie);
        }
        let state = &mut self.states[index];
        if let Err(halt) = inlining::fire(&mut models[index], state, y, step) {
            return Err(halt.within(name, Some(index)));
        }
        self.schedule.fired(index, M::Form::next(state), step.now);
        self.schedule.settle(step.now);
        Ok(index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver(
        &mut self,
        models: &mut [M],
        name: &'static str,
        hand: Hand<M::Inputs>,
        step: Step<'_>,
    ) -> Outcome {
        let Some(index) = hand.addressee else {
            // An unused hand owns nothing, which the optimiser cannot always see.
            std::mem::forget(hand);
            return self.deliver_parked(models, name, step);
        };
        let (model, state) = (&mut models[index], &mut self.states[index]);
        let before = M::Form::next(state);
        named(inlining::receive(model, state, hand.inbox.release(), step), name, index)?;
        self.schedule.moved(index, before, M::Form::next(state), step.now);
        self.schedule.settle(step.now);
        Ok(())
    }

    #[inline(always)]
    fn deliver_parked(&mut self, models: &mut [M], name: &'static str, step: Step<'_>) -> Outcome {
        if self.mailboxes.opened.is_empty() { Ok(()) } else { self.receive_all(models, name, step) }
    }

    #[inline(never)]
    fn receive_all(&mut self, models: &mut [M], name: &'static str, step: Step<'_>) -> Outcome {
        let Self { states, schedule, mailboxes, .. } = self;
        while let Some(mut run) = mailboxes.opened.pop_run() {
            let mut woken = run.emptied();
            step.count(run.count_members());
            while let Some(range) = pop_some::<M>(&mut run) {
                for (index, model, state, inbox) in elements(range, models, states, mailboxes) {
                    if !inbox.is_empty() {
                        let before = M::Form::next(state);
                        named(inlining::receive(model, state, take(inbox), step), name, index)?;
                        let next = M::Form::next(state);
                        schedule.moved_with_others(index, before, next, step.now, &mut woken);
                    }
                }
            }
            schedule.add_due(woken);
        }
        schedule.settle(step.now);
        Ok(())
    }

    #[inline(always)]
    fn mark(&mut self, pick: Pick, now: Time) {
        if self.schedule.next() > now {
            return;
        }
        let index = match pick {
            Pick::All => return self.schedule.take_all(now, &mut self.marked),
            Pick::First => self.schedule.first(now).0,
            Pick::Only(index) => index,
        };
        self.schedule.take(now, index);
        self.marked.insert(index);
    }

    #[inline(never)]
    fn commit_all(&mut self, models: &mut [M], name: &'static str, step: Step<'_>) -> Outcome {
        let Self { states, schedule, mailboxes, marked } = self;
        while let Some(mut run) = marked.pop_run() {
            let mut due_again = run.emptied();
            mailboxes.opened.remove_run(run);
            step.count(run.count_members());
            while let Some(range) = pop_some::<M>(&mut run) {
                for (index, model, state, inbox) in elements(range, models, states, mailboxes) {
                    named(inlining::commit(model, state, take(inbox), step), name, index)?;
                    schedule.put_back(index, M::Form::next(state), step.now, &mut due_again);
                }
            }
            schedule.add_due(due_again);
        }
        schedule.settle(step.now);
        Ok(())
    }

    fn walk(&self, name: &'static str, walk: &mut ClockWalk<'_>) {
        for (index, state) in self.states.iter().enumerate() {
            walk.enter(name, Some(index));
            M::Form::walk(state, walk);
            walk.leave();
        }
    }
}

/// Only for atomic elements does a loop over adjacent ones save more than it costs to set up.
#[inline(always)]
fn pop_some<M: Model>(run: &mut Run) -> Option<Range<usize>> {
    if const { M::Form::WEIGHT == 1 } { run.pop_range() } else { run.pop().map(|at| at..at + 1) }
}

/// The index, model, state and inbox of each element in `range`.
#[inline(always)]
fn elements<'a, M: Model>(
    range: Range<usize>,
    models: &'a mut [M],
    states: &'a mut [State<M>],
    mailboxes: &'a mut Mailboxes<M::Inputs>,
) -> impl Iterator<Item = (usize, &'a mut M, &'a mut State<M>, &'a mut M::Inputs)> {
    let parts = zip(&mut states[range.clone()], &mut mailboxes.inboxes[range.clone()]);
    zip(range.clone(), zip(&mut models[range], parts))
        .map(|(index, (model, (state, inbox)))| (index, model, state, inbox))
}

struct Marked<'a, M: Model> {
    models: &'a [M],
    /// As long as `models`.
    states: &'a mut [State<M>],
    marked: &'a IndexSet,
    cursor: usize,
    run: Run,
}

impl<M: Model> Senders<M::Outputs> for Marked<'_, M> {
    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        loop {
            if let Some(Range { start, end }) = pop_some::<M>(&mut self.run) {
                // Never cuts anything off, but saves a bounds check for each element.
                return Some(start..end.min(self.models.len()));
            }
            self.run = self.marked.next_run(&mut self.cursor)?;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect(
        &mut self,
        name: &'static str,
        index: usize,
        y: &mut M::Outputs,
        step: Step<'_>,
    ) -> Outcome {
        named(inlining::collect(&self.models[index], &mut self.states[index], y, step), name, index)
    }
}

#[inline(always)]
fn named(outcome: Outcome, name: &'static str, index: usize) -> Outcome {
    match outcome {
        Ok(()) => Ok(()),
        Err(fault) => Err(fault.within(name, Some(index))),
    }
}

/// One body for each container, since a blanket impl would overlap that of single components.
macro_rules! arrays {
    ($(impl[$($generics:tt)*] $container:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<M: Model, $($generics)*> Field for $container {
            type Inputs = M::Inputs;
            type Outputs = M::Outputs;
            type State = Array<M>;
            type Shape = Many;
            type Hand = Hand<M::Inputs>;

            const WEIGHT: usize = M::Form::INDIRECT_WEIGHT + 2;

            fn start(&mut self, name: &'static str, origin: Origin<'_>) -> Outcome<Array<M>> {
                stack::grow_to_build::<State<M>, _>(|| Array::start(&mut self[..], name, origin))
            }

            #[inline(always)]
            fn next(array: &Array<M>) -> Time {
                array.schedule.next()
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn fire(
                &mut self,
                array: &mut Array<M>,
                name: &'static str,
                alone: bool,
                y: &mut M::Outputs,
                step: Step<'_>,
            ) -> Result<usize, Halt> {
                array.fire(&mut self[..], name, alone, y, step)
            }

            #[inline(always)]
            fn by_hand<'a>(
                array: &'a mut Array<M>,
                hand: &'a mut Self::Hand,
            ) -> impl Post<M::Inputs> {
                Courier { hand, mailboxes: &mut array.mailboxes }
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn deliver(
                &mut self,
                array: &mut Array<M>,
                name: &'static str,
                hand: Self::Hand,
                step: Step<'_>,
            ) -> Outcome {
                array.deliver(&mut self[..], name, hand, step)
            }

            fn nominate(
                array: &mut Array<M>,
                field: usize,
                name: &'static str,
                now: Time,
                candidates: &mut Candidates,
            ) {
                array.schedule.each_imminent(now, |at| candidates.push(field, name, Some(at)));
            }

            #[inline(always)]
            fn mark(array: &mut Array<M>, pick: Pick, now: Time) {
                array.mark(pick, now);
            }

            #[inline(always)]
            fn parked<'a>(&'a self, array: &'a mut Array<M>) -> impl Post<M::Inputs> {
                array.mailboxes.parking(self.len())
            }

            #[inline(always)]
            fn senders<'a>(
                &'a self,
                array: &'a mut Array<M>,
            ) -> (impl Senders<M::Outputs>, impl Post<M::Inputs>) {
                let Array { states, mailboxes, marked, .. } = array;
                let (models, states) = (&self[..], &mut states[..self.len()]);
                let senders = Marked { models, states, marked, cursor: 0, run: Run::EMPTY };
                (senders, mailboxes.parking(self.len()))
            }

            #[inline(always)]
            fn commit(
                &mut self,
                array: &mut Array<M>,
                name: &'static str,
                step: Step<'_>,
            ) -> Outcome {
                if array.marked.is_empty() {
                    return Ok(());
                }
                array.commit_all(&mut self[..], name, step)
            }

            #[inline(always)]
            fn deliver_parked(
                &mut self,
                array: &mut Array<M>,
                name: &'static str,
                step: Step<'_>,
            ) -> Outcome {
                array.deliver_parked(&mut self[..], name, step)
            }

            fn walk(array: &Array<M>, name: &'static str, walk: &mut ClockWalk<'_>) {
                array.walk(name, walk);
            }

            #[inline(always)]
            fn array_len(&self) -> Option<usize> {
                Some(self.len())
            }

            fn node(&self, index: usize) -> NodeRef<'_> {
                NodeRef::of(&self[index])
            }

            fn node_mut(&mut self, index: usize) -> NodeMut<'_> {
                NodeMut::of(&mut self[index])
            }
        }
    )*};
}

arrays! {
    impl[] Vec<M>;
    impl[] Box<[M]>;
    impl[const N: usize] [M; N];
    impl[const N: usize] Box<[M; N]>;
}
