//! Definition 1 of Lee and Kim, "Performance Evaluation of Concurrent System Using Formal Model:
//! Simulation Speedup", extended to Parallel DEVS: a coupled model as one atomic model.
//!
//! | In the paper | Here |
//! |---|---|
//! | The state: each component's state and elapsed time | The user's struct, and [`Composition`] |
//! | The time advance | [`CoupledForm::next`] |
//! | The output function and the internal transition | [`CoupledForm::fire`]; at a tie `collect`, then `commit` |
//! | The external transition | [`CoupledForm::receive`] |
//! | The influencees, and the translations between ports | The [`Coupled`] adapter |
//!
//! Everything about fields is a constant, so an optimised build keeps none of the loops and sets
//! below for a model of a few fields.

use std::mem::replace;

use super::adapter::UNKNOWN;
use super::field_queue::MaybeQueue;
use super::inlining::{self, called};
use super::scheduler::{self, Times, for_each_field};
use super::{Coupled, Extras, Form, Halt, Pick, Step, Task};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::Mail;
use crate::model::select::Candidates;
use crate::reflect::{NodeMut, NodeRef, Select};
use crate::{Model, NEVER, Time};

/// The [`Form`] of every coupled model.
pub struct CoupledForm;

/// What runs beside a coupled model's struct.
pub struct Composition<M: Coupled> {
    /// The earliest of the components' next events.
    next: Time,
    fields: M::Fields,
    queue: M::Queue,
    /// The fields whose output `collect` has taken, until `commit`.
    selected: M::FieldSet,
    /// Storage for the list that a SELECT function is asked about.
    candidates: Option<Box<Candidates>>,
}

impl<M: Coupled + Model<Form = Self>> Form<M> for CoupledForm {
    type State = Composition<M>;
    const WEIGHT: usize = inlining::coupled_weight::<Self::State>(M::KINDS, M::INFLUENCEES);
    const INDIRECT_WEIGHT: usize = inlining::HEAVY;

    #[inline]
    fn start(model: &mut M, origin: Origin<'_>) -> Outcome<Composition<M>> {
        #[allow(
            clippy::question_mark,
            reason = "`?` would copy the state in a debug build's frame"
        )]
        let fields = match M::start(model, origin.descend()?) {
            Ok(fields) => fields,
            Err(fault) => return Err(fault),
        };
        let times = M::times(&fields);
        Ok(Composition {
            next: scheduler::earliest(times.as_ref()),
            fields,
            queue: M::Queue::new(times.as_ref(), M::SELECT),
            selected: M::NO_FIELDS,
            candidates: matches!(M::SELECT, Select::Function).then(Box::default),
        })
    }

    /// The time advance is the least of the components' remaining times. It is kept as a point in
    /// time, so that no component's elapsed time has to be brought up to date.
    #[inline(always)]
    fn next(state: &Composition<M>) -> Time {
        state.next
    }

    /// The output is that of the selected component, through the couplings to the model's outputs.
    /// In the internal transition that component makes its own, each component that its output
    /// reaches makes an external one, and all others stay as they are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire<X: Extras>(
        model: &mut M,
        state: &mut Composition<M>,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt> {
        if const { X::EQUIPPED } {
            fire_and_show(model, state, y, step)
        } else {
            fire_first(model, state, y, step)
        }
    }

    /// In the external transition each component that the input reaches makes its own, and all
    /// others stay as they are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn receive<X: Extras>(
        model: &mut M,
        state: &mut Composition<M>,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        if const { X::EQUIPPED } {
            step.show_input(&x);
        }
        if let Some(queue) = state.queue.get() {
            queue.begin(step.now);
        }
        model.take_input(&mut state.fields, &mut state.queue, x, false, step)?;
        finish_single_pass(model, state, M::KINDS.len(), step)
    }

    /// At a tie the output is that of all imminent components in Parallel DEVS, and of the one that
    /// SELECT picks in Classic DEVS. What they send to other components waits there for `commit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect<X: Extras>(
        model: &mut M,
        state: &mut Composition<M>,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        collect_selected(model, state, y, step)?;
        if const { X::EQUIPPED } {
            step.show_output(y);
        }
        Ok(())
    }

    /// The selected components make internal transitions, or confluent ones if they have mail. Then
    /// the others that have mail make external ones.
    ///
    /// In Parallel DEVS the model's input joins that mail. In Classic DEVS it follows as an
    /// external transition of its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit<X: Extras>(
        model: &mut M,
        state: &mut Composition<M>,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        if const { X::EQUIPPED } {
            step.show_input(&x);
        }
        let (selected, mut influenced) = (replace(&mut state.selected, M::NO_FIELDS), M::NO_FIELDS);
        let later_input = if const { matches!(M::SELECT, Select::Parallel) } {
            if !x.is_empty() {
                model.take_input(&mut state.fields, &mut state.queue, x, true, step)?;
                add_influencees::<M>(&mut influenced, M::KINDS.len());
            }
            M::Inputs::default()
        } else {
            x
        };
        for_each_field!(M, field in selected.as_ref() => {
            let task = if const { may_have_mail::<M>(KNOWN) } { Task::Commit } else { Task::CommitWithoutMail };
            model.perform::<X, KNOWN>(&mut state.fields, &mut state.queue, field, task, step)?;
            add_influencees::<M>(&mut influenced, field);
        });
        for_each_field!(M, field in influenced.as_ref() => {
            model.perform::<X, KNOWN>(&mut state.fields, &mut state.queue, field, Task::Receive, step)?;
        });
        if const { has_population::<M>() } {
            renew_populations(model, state, influenced, step)?;
        }
        state.next = match state.queue.get() {
            Some(queue) => queue.earliest(step.now),
            None => M::times(&state.fields).earliest(u64::MAX, None).unwrap_or(NEVER),
        };
        if const { !matches!(M::SELECT, Select::Parallel) } && !later_input.is_empty() {
            // The input has been shown above, so this transition is not traced at this level.
            return called::receive(model, state, later_input, step.already_shown());
        }
        Ok(())
    }

    fn walk(model: &M, state: &Composition<M>, walk: &mut ClockWalk<'_>) {
        M::walk(model, &state.fields, walk);
    }

    fn node(model: &M) -> NodeRef<'_> {
        NodeRef::Coupled(model)
    }

    fn node_mut(model: &mut M) -> NodeMut<'_> {
        NodeMut::Coupled(model)
    }
}

/// Fires the first imminent component by priority. Without a SELECT list it must be the only one.
#[cfg_attr(not(debug_assertions), inline(always))]
fn fire_first<M: Coupled, X: Extras>(
    model: &mut M,
    state: &mut Composition<M>,
    y: &mut M::Outputs,
    step: Step<'_, X>,
) -> Result<(), Halt> {
    let (count, alone) = (M::KINDS.len(), !matches!(M::SELECT, Select::List(_)));
    let pick = if alone { Pick::Alone } else { Pick::First };
    if const { M::Queue::EXISTS }
        && let Some(queue) = state.queue.get()
    {
        queue.begin(step.now);
        let (rank, others) = queue.first();
        if alone && others {
            return Err(Halt::Tie);
        }
        let Composition { fields, queue, .. } = state;
        model.send::<X, UNKNOWN>(fields, queue, rank, pick, false, y, step)?;
        let field = scheduler::field_of_rank(M::SELECT, rank);
        return Ok(finish_single_pass(model, state, field, step)?);
    }
    let times = M::times(&state.fields);
    for_each_field!(M, rank in const { &[(1 << if M::Queue::EXISTS { 0 } else { M::KINDS.len() }) - 1] } => {
        let field = scheduler::field_of_rank(M::SELECT, rank);
        // No event is in the past, and `<=` on floats is one branch where `==` is two.
        if rank + 1 == count || times.of(field) <= step.now {
            if alone && times.earliest(u64::MAX << (field + 1), None).unwrap_or(NEVER) <= step.now {
                return Err(Halt::Tie);
            }
            let step = step.at(times.of(field));
            model.send::<X, KNOWN>(&mut state.fields, &mut state.queue, rank, pick, false, y, step)?;
            return Ok(finish_single_pass(model, state, field, step)?);
        }
    });
    Ok(())
}

/// As [`fire_first`], but it settles a tie here and not at the root. A trace then shows events in
/// the interpreter's order.
#[cfg_attr(not(debug_assertions), inline(always))]
fn fire_and_show<M: Coupled + Model<Form = CoupledForm>, X: Extras>(
    model: &mut M,
    state: &mut Composition<M>,
    y: &mut M::Outputs,
    step: Step<'_, X>,
) -> Result<(), Halt> {
    #[inline(never)]
    fn at_tie<M: Coupled + Model<Form = CoupledForm>, X: Extras>(
        model: &mut M,
        state: &mut Composition<M>,
        step: Step<'_, X>,
    ) -> Result<M::Outputs, Halt> {
        let mut y = M::Outputs::default();
        if const { matches!(M::SELECT, Select::Function) } {
            let (field, pick) = ask_select_function(model, state, step)?;
            let Composition { fields, queue, .. } = state;
            model.send::<X, UNKNOWN>(fields, queue, field, pick, false, &mut y, step)?;
            finish_single_pass(model, state, field, step)?;
        } else {
            called::collect(model, state, &mut y, step.already_shown())?;
            called::commit(model, state, M::Inputs::default(), step)?;
        }
        Ok(y)
    }
    match fire_first(model, state, y, step) {
        Err(Halt::Tie) if const { !matches!(M::SELECT, Select::List(_)) } => {
            *y = at_tie(model, state, step)?
        }
        outcome => outcome?,
    }
    step.show_output(y);
    Ok(())
}

/// Selects among the imminent components, and takes their output.
#[cfg_attr(not(debug_assertions), inline(always))]
fn collect_selected<M: Coupled, X: Extras>(
    model: &mut M,
    state: &mut Composition<M>,
    y: &mut M::Outputs,
    step: Step<'_, X>,
) -> Outcome {
    // These are ranks, which differ from the fields' numbers only under a SELECT list.
    let (mut selected, mut pick) = (M::NO_FIELDS, Pick::All);
    if let Some(queue) = state.queue.get() {
        queue.begin(step.now);
    }
    if const { matches!(M::SELECT, Select::Function) } {
        let field;
        (field, pick) = ask_select_function(model, state, step)?;
        scheduler::insert_all(selected.as_mut(), &[field]);
    } else {
        match state.queue.get() {
            Some(queue) => queue.select(M::SELECT, selected.as_mut()),
            None => {
                selected.as_mut()[0] =
                    scheduler::select(M::SELECT, &M::times(&state.fields), step.now)
            }
        }
        if const { matches!(M::SELECT, Select::List(_)) } {
            pick = Pick::First;
        }
    }
    state.selected = selected;
    for_each_field!(M, rank in selected.as_ref() => {
        if const { matches!(M::SELECT, Select::List(_)) } {
            state.selected = M::NO_FIELDS;
            scheduler::insert_all(state.selected.as_mut(), &[scheduler::field_of_rank(M::SELECT, rank)]);
        }
        let sent = model.send::<X, KNOWN>(&mut state.fields, &mut state.queue, rank, pick, true, y, step);
        if let Err(Halt::Fault(fault)) = sent {
            return Err(fault);
        }
    });
    Ok(())
}

/// Lists the imminent components in field order, and gives the one that SELECT picks.
fn ask_select_function<M: Coupled, X: Extras>(
    model: &mut M,
    state: &mut Composition<M>,
    step: Step<'_, X>,
) -> Outcome<(usize, Pick)> {
    let Composition { fields, queue, candidates, .. } = state;
    let (candidates, mut imminent) = (candidates.get_or_insert_default(), M::NO_FIELDS);
    match queue.get() {
        Some(queue) => queue.select(Select::Parallel, imminent.as_mut()),
        None => imminent.as_mut()[0] = M::times(fields).imminent(step.now),
    }
    for_each_field!(M, field in imminent.as_ref() => {
        model.perform::<X, KNOWN>(fields, queue, field, Task::Nominate(candidates), step)?;
    });
    let (field, index) = candidates.pick(|imminent| model.select(imminent))?;
    Ok((field, Pick::Only(index)))
}

/// Ends a transition in which only `source` sent mail: a field, or after the last one the model's
/// input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn finish_single_pass<M: Coupled, X: Extras>(
    model: &mut M,
    state: &mut Composition<M>,
    source: usize,
    step: Step<'_, X>,
) -> Outcome {
    if const { has_population::<M>() } {
        let mut influenced = M::NO_FIELDS;
        add_influencees::<M>(&mut influenced, source);
        renew_populations(model, state, influenced, step)?;
    }
    state.next = match state.queue.get() {
        Some(queue) => queue.earliest(step.now),
        None => scheduler::earliest_after(
            &M::times(&state.fields),
            source,
            few_influencees::<M>(source),
        ),
    };
    Ok(())
}

/// Members leave and join last, so that each has had its mail of this transition.
#[cfg_attr(not(debug_assertions), inline(always))]
fn renew_populations<M: Coupled, X: Extras>(
    model: &mut M,
    state: &mut Composition<M>,
    influenced: M::FieldSet,
    step: Step<'_, X>,
) -> Outcome {
    for_each_field!(M, field in influenced.as_ref() => {
        if M::KINDS[field].is_population {
            model.perform::<X, KNOWN>(&mut state.fields, &mut state.queue, field, Task::Renew, step)?;
        }
    });
    Ok(())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add_influencees<M: Coupled>(set: &mut M::FieldSet, source: usize) {
    if const { M::Queue::EXISTS } {
        scheduler::insert_all(set.as_mut(), M::INFLUENCEES[source]);
    } else {
        set.as_mut()[0] |= few_influencees::<M>(source);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn few_influencees<M: Coupled>(source: usize) -> u64 {
    (const { &scheduler::as_bits(M::INFLUENCEES) })[source]
}

/// Whether mail can wait for a field that has been selected. In Classic DEVS only its own can.
const fn may_have_mail<M: Coupled>(field: usize) -> bool {
    if M::Queue::EXISTS || field >= M::KINDS.len() {
        return true;
    }
    let (influencees, mut source) = (scheduler::as_bits(M::INFLUENCEES), 0);
    while source < influencees.len() {
        let has_sent = source == field || matches!(M::SELECT, Select::Parallel);
        if has_sent && influencees[source] >> field & 1 == 1 {
            return true;
        }
        source += 1;
    }
    false
}

const fn has_population<M: Coupled>() -> bool {
    let mut field = 0;
    while field < M::KINDS.len() && !M::KINDS[field].is_population {
        field += 1;
    }
    field < M::KINDS.len()
}
