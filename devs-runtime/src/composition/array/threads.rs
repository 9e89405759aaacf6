//! The tied transitions of an array on several threads.
//!
//! Each transition touches only its own element, inbox and stream, and the event queue is brought up
//! to date afterwards in order. So the results are those of one thread, to the bit.

use std::mem::take;
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::{Array, ElementForm, Elements, Extras, Form, Label, State, Step, Task, named};
use crate::composition::called;
use crate::kernel::fault::Outcome;
use crate::kernel::resolution::Resolution;
use crate::kernel::stack;
use crate::message::mail::Mail;
use crate::reflect::step::{Equipped, Options, Plain, Work};
use crate::{Inputs, MAX_DEPTH, Model, Time};

/// Fewer transitions than this stay on one thread.
const FEWEST: usize = 8;
/// A lighter transition, or a shorter step, takes less time than handing it to another thread.
const LIGHTEST: Duration = Duration::from_nanos(250);
const SHORTEST: Duration = Duration::from_micros(100);
/// After a step that was too light, this many are not timed.
const UNTIMED: u32 = 32;

/// Whether and how an array shares out its transitions.
pub(super) struct Sharing<E: Elements> {
    /// Present if the elements are `Send`.
    in_parallel: Option<InParallel<E::Element>>,
    /// The steps that are still to be left untimed, for internal and for external transitions.
    untimed: [u32; 2],
}

type InParallel<M> = fn(&ThreadPool, &mut [Transition<'_, M>], Setting);

impl<E: Elements> Sharing<E> {
    pub(super) const NONE: Self = Self { in_parallel: None, untimed: [0; 2] };
}

/// The state of an array whose elements are `Send`, with their mail.
pub trait AllowsThreads {
    fn allow_threads(&mut self);
}

impl<E: Elements<Element: Send>> AllowsThreads for Array<E>
where
    State<E::Element>: Send,
    Inputs<E::Element>: Send,
{
    fn allow_threads(&mut self) {
        self.sharing.in_parallel = Some(|pool, transitions, setting| {
            pool.install(|| {
                transitions.par_iter_mut().for_each(|transition| transition.make(setting))
            });
        });
    }
}

/// What all transitions of a step have in common.
#[derive(Clone, Copy)]
struct Setting {
    now: Time,
    resolution: Option<Resolution>,
    is_external: bool,
}

/// One element's transition, with all that it touches.
struct Transition<'a, M: Model> {
    model: &'a mut M,
    state: &'a mut State<M>,
    inbox: &'a mut M::Inputs,
    outcome: Outcome,
}

impl<M: Model> Transition<'_, M> {
    fn make(&mut self, Setting { now, resolution, is_external }: Setting) {
        let step = Step { now, work: &Work::default(), extras: Plain };
        let depth = if M::Form::INDIRECT_WEIGHT == 1 { 0 } else { MAX_DEPTH };
        self.outcome = stack::with_room_for(depth, || match resolution {
            None => self.call(is_external, step),
            Some(_) => self.call(
                is_external,
                step.with(Equipped::at_root(&Options { resolution, ..Options::default() })),
            ),
        });
    }

    fn call(&mut self, is_external: bool, step: Step<'_, impl Extras>) -> Outcome {
        match take(self.inbox) {
            x if !is_external => called::commit(self.model, self.state, x, step),
            x if x.is_empty() => Ok(()),
            x => called::receive(self.model, self.state, x, step),
        }
    }
}

impl<E: Elements> Array<E> {
    /// Does [`Task::Commit`] or [`Task::Receive`] and gives `true`, unless that is known not to pay.
    ///
    /// The first few transitions are timed, and the others go to the pool if they are heavy.
    pub(super) fn share_out<X: Extras>(
        &mut self,
        field: &mut E,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome<bool> {
        let is_external = matches!(task, Task::Receive);
        let (Some(pool), Some(in_parallel)) = (step.threads(), self.sharing.in_parallel) else {
            return Ok(false);
        };
        let untimed = &mut self.sharing.untimed[usize::from(is_external)];
        if *untimed > 0 {
            *untimed -= 1;
            return Ok(false);
        }
        let set = if is_external { &self.mailboxes.opened } else { &self.selected };
        let words = || {
            let mut cursor = 0;
            std::iter::from_fn(move || set.next_word(&mut cursor))
        };
        let count = words().map(|word| word.count_members() as usize).sum::<usize>();
        if count < FEWEST {
            return Ok(false);
        }

        let mut parts =
            field.elements_mut().iter_mut().zip(&mut self.states).zip(&mut self.mailboxes.inboxes);
        let (mut transitions, mut passed) = (Vec::with_capacity(count), 0);
        for position in words().flat_map(|mut word| std::iter::from_fn(move || word.pop())) {
            let ((model, state), inbox) =
                parts.nth(position - passed).expect("a position is in the array");
            transitions.push(Transition { model, state, inbox, outcome: Ok(()) });
            passed = position + 1;
        }
        let setting =
            Setting { now: step.now, resolution: step.resolution().copied(), is_external };
        let (sample, others) = transitions.split_at_mut((count / 64).clamp(1, 32));
        let start = Instant::now();
        sample.iter_mut().for_each(|transition| transition.make(setting));
        let each = start.elapsed() / sample.len() as u32;
        if each >= LIGHTEST && each.mul_f64(others.len() as f64) >= SHORTEST {
            in_parallel(pool, others, setting);
        } else {
            *untimed = UNTIMED;
            others.iter_mut().for_each(|transition| transition.make(setting));
        }
        let results = Vec::from_iter(transitions.into_iter().map(|one| one.outcome));
        self.note_results(field, label, results, is_external, step).map(|()| true)
    }

    /// Brings the event queue up to date, and reports the fault that one thread would have met.
    fn note_results<X: Extras>(
        &mut self,
        field: &E,
        label: &Label,
        results: Vec<Outcome>,
        is_external: bool,
        step: Step<'_, X>,
    ) -> Outcome {
        let Self { states, queue, mailboxes, selected, .. } = self;
        step.count(results.len() as u64);
        let mut results = results.into_iter();
        while let Some(mut word) =
            if is_external { mailboxes.opened.pop_word() } else { selected.pop_word() }
        {
            let mut bulk = queue.bulk(word, step.now);
            if !is_external {
                mailboxes.opened.remove_word(word);
            }
            let next_of = |position: usize| ElementForm::<E>::next(&states[position]);
            for ((position, bit), outcome) in
                std::iter::from_fn(|| word.pop_with_bit()).zip(&mut results)
            {
                named(outcome, field, label, position)?;
                bulk.note(bit, next_of(position));
            }
            if is_external {
                queue.move_bulk(bulk, next_of);
            } else {
                queue.put_back_bulk(bulk, next_of);
            }
        }
        queue.settle_bulks(step.now);
        Ok(())
    }
}
