//! `Box<M>` and `Option<M>` as models. Neither adds to a path.

use std::borrow::BorrowMut;
use std::marker::PhantomData;
use std::ops::DerefMut;

use super::{Extras, Form, Halt, State, Step};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, NEVER, Ports, Time};

/// A model that points to another, and composes as that one does.
pub trait Holder:
    DerefMut<Target = Self::Held>
    + Ports<Inputs = <Self::Held as Ports>::Inputs, Outputs = <Self::Held as Ports>::Outputs>
{
    type Held: Model;
    fn node(&self) -> NodeRef<'_>;
    fn node_mut(&mut self) -> NodeMut<'_>;
}

/// Where a [`Holder`] keeps the state of model `M`.
pub trait Storage<M: Model> {
    type Stored: BorrowMut<State<M>> + From<State<M>>;
    const WEIGHT: usize;
}

/// Beside the holder's own place.
pub struct Here;

impl<M: Model> Storage<M> for Here {
    type Stored = State<M>;
    const WEIGHT: usize = M::Form::WEIGHT;
}

/// Behind a pointer, which lets a type be recursive.
pub struct OnHeap;

impl<M: Model> Storage<M> for OnHeap {
    type Stored = Box<State<M>>;
    const WEIGHT: usize = M::Form::INDIRECT_WEIGHT;
}

/// The [`Form`] of a [`Holder`].
pub struct Through<S>(PhantomData<S>);

pub type InPlace = Through<Here>;

impl<H: Holder, S: Storage<H::Held>> Form<H> for Through<S> {
    type State = S::Stored;
    const WEIGHT: usize = S::WEIGHT;
    const INDIRECT_WEIGHT: usize = <H::Held as Model>::Form::INDIRECT_WEIGHT;

    fn start(model: &mut H, origin: Origin<'_>) -> Outcome<S::Stored> {
        stack::grow_to_build::<State<H::Held>, _>(|| {
            <H::Held as Model>::Form::start(model, origin).map(Into::into)
        })
    }

    #[inline(always)]
    fn next(state: &S::Stored) -> Time {
        <H::Held as Model>::Form::next(std::borrow::Borrow::borrow(state))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire<X: Extras>(
        model: &mut H,
        state: &mut S::Stored,
        y: &mut H::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt> {
        <H::Held as Model>::Form::fire(model, state.borrow_mut(), y, step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn receive<X: Extras>(
        model: &mut H,
        state: &mut S::Stored,
        x: H::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        <H::Held as Model>::Form::receive(model, state.borrow_mut(), x, step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect<X: Extras>(
        model: &mut H,
        state: &mut S::Stored,
        y: &mut H::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        <H::Held as Model>::Form::collect(model, state.borrow_mut(), y, step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit<X: Extras>(
        model: &mut H,
        state: &mut S::Stored,
        x: H::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        <H::Held as Model>::Form::commit(model, state.borrow_mut(), x, step)
    }

    fn walk(model: &H, state: &S::Stored, walk: &mut ClockWalk<'_>) {
        <H::Held as Model>::Form::walk(model, std::borrow::Borrow::borrow(state), walk);
    }

    fn node(model: &H) -> NodeRef<'_> {
        model.node()
    }

    fn node_mut(model: &mut H) -> NodeMut<'_> {
        model.node_mut()
    }
}

#[diagnostic::do_not_recommend]
impl<M: Ports> Ports for Box<M> {
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;
}

#[diagnostic::do_not_recommend]
impl<M: Model> Model for Box<M> {
    type Form = Through<OnHeap>;
}

impl<M: Model> Holder for Box<M> {
    type Held = M;

    fn node(&self) -> NodeRef<'_> {
        NodeRef::of::<M>(self)
    }

    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::of::<M>(self)
    }
}

#[diagnostic::do_not_recommend]
impl<M: Ports> Ports for Option<M> {
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;
}

#[diagnostic::do_not_recommend]
impl<M: Model> Model for Option<M> {
    type Form = Optional;
}

/// The [`Form`] of an `Option`: `None` is passive and drops its mail.
pub struct Optional;

impl<M: Model> Form<Option<M>> for Optional {
    type State = Option<State<M>>;
    const WEIGHT: usize = M::Form::WEIGHT;
    const INDIRECT_WEIGHT: usize = M::Form::INDIRECT_WEIGHT;

    fn start(model: &mut Option<M>, origin: Origin<'_>) -> Outcome<Self::State> {
        model.as_mut().map(|model| M::Form::start(model, origin)).transpose()
    }

    #[inline(always)]
    fn next(state: &Self::State) -> Time {
        state.as_ref().map_or(NEVER, M::Form::next)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fire<X: Extras>(
        model: &mut Option<M>,
        state: &mut Self::State,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt> {
        let (Some(model), Some(state)) = (model, state) else { return Ok(()) };
        M::Form::fire(model, state, y, step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn receive<X: Extras>(
        model: &mut Option<M>,
        state: &mut Self::State,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        let (Some(model), Some(state)) = (model, state) else { return Ok(()) };
        M::Form::receive(model, state, x, step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect<X: Extras>(
        model: &mut Option<M>,
        state: &mut Self::State,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        let (Some(model), Some(state)) = (model, state) else { return Ok(()) };
        M::Form::collect(model, state, y, step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn commit<X: Extras>(
        model: &mut Option<M>,
        state: &mut Self::State,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        let (Some(model), Some(state)) = (model, state) else { return Ok(()) };
        M::Form::commit(model, state, x, step)
    }

    fn walk(model: &Option<M>, state: &Self::State, walk: &mut ClockWalk<'_>) {
        if let (Some(model), Some(state)) = (model, state) {
            M::Form::walk(model, state, walk);
        }
    }

    fn node(model: &Option<M>) -> NodeRef<'_> {
        model.as_ref().map_or(NodeRef::Absent(model), NodeRef::of)
    }

    fn node_mut(model: &mut Option<M>) -> NodeMut<'_> {
        match model {
            Some(model) => NodeMut::of(model),
            None => NodeMut::Absent(model),
        }
    }
}
