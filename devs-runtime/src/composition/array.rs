//! A field that holds an array of components. Arrays stay loops, and their state is on the heap
//! whatever their size.

use std::mem::take;

use super::index_set::{IndexSet, Run};
use super::mailboxes::{Courier, Hand, Mailboxes};
use super::schedule::Schedule;
use super::{Field, Form, Halt, Pick, State, Step, inlining};
use crate::clock::ClockWalk;
use crate::description::{NodeMut, NodeRef};
use crate::fault::Outcome;
use crate::mail::{Mail, Post};
use crate::origin::Origin;
use crate::select::Candidates;
use crate::wiring::Many;
use crate::{Model, Time, stack};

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
        receive(model, state, &mut self.schedule, name, index, hand.inbox.release(), step)?;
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
        // Equal lengths leave one bounds check for the three.
        let (states, inboxes) =
            (&mut states[..models.len()], &mut mailboxes.inboxes[..models.len()]);
        let mut transitions = 0;
        while let Some(run) = mailboxes.opened.pop_run() {
            for index in run {
                if !inboxes[index].is_empty() {
                    let x = take(&mut inboxes[index]);
                    receive(
                        &mut models[index],
                        &mut states[index],
                        schedule,
                        name,
                        index,
                        x,
                        step,
                    )?;
                    transitions += 1;
                }
            }
        }
        step.count(transitions);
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
        let (states, inboxes) =
            (&mut states[..models.len()], &mut mailboxes.inboxes[..models.len()]);
        while let Some(run) = marked.pop_run() {
            let mut due_again = run.emptied();
            for index in run {
                let (state, x) = (&mut states[index], take(&mut inboxes[index]));
                named(inlining::commit(&mut models[index], state, x, step), name, index)?;
                schedule.put_back(index, M::Form::next(state), step.now, &mut due_again);
            }
            schedule.add_due(due_again);
            mailboxes.opened.remove_run(run);
            step.count(run.count_members());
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

/// One element's external transition.
#[cfg_attr(not(debug_assertions), inline(always))]
fn receive<M: Model>(
    model: &mut M,
    state: &mut State<M>,
    schedule: &mut Schedule,
    name: &'static str,
    index: usize,
    x: M::Inputs,
    step: Step<'_>,
) -> Outcome {
    let before = M::Form::next(state);
    named(inlining::receive(model, state, x, step), name, index)?;
    schedule.moved(index, before, M::Form::next(state), step.now);
    Ok(())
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
            type Marked = Run;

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
            fn next_marked(array: &Array<M>, cursor: &mut usize) -> Option<Run> {
                array.marked.next_run(cursor)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn collect(
                &self,
                array: &mut Array<M>,
                name: &'static str,
                index: usize,
                y: &mut M::Outputs,
                step: Step<'_>,
            ) -> Outcome {
                let state = &mut array.states[index];
                named(inlining::collect(&self[index], state, y, step), name, index)
            }

            #[inline(always)]
            fn parked(array: &mut Array<M>) -> impl Post<M::Inputs> {
                &mut array.mailboxes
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
