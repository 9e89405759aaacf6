//! How an enum marked `#[one_of]` runs: as the model in its variant.
//!
//! The macro implements [`Variant`] for each variant, and gives the enum the form
//! `OneOf<Either<Case<0>, Either<Case<1>, Case<2>>>>`, or the like. No variant changes during a
//! run, so the state is that of the one model, and each function is a `match` that leads to it.

use std::marker::PhantomData;

use crate::composition::{Extras, Form, Halt, State, Step};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::reflect::{NodeMut, NodeRef};
use crate::{Model, Ports, Time};

/// The variant at position `AT` of an enum.
pub trait Variant<const AT: usize>: Ports {
    /// The type of its model.
    type Model: Model<Inputs = Self::Inputs, Outputs = Self::Outputs>;
    /// The model, if the enum is this variant.
    fn get(&self) -> Option<&Self::Model>;
    /// The model, if the enum is this variant.
    fn get_mut(&mut self) -> Option<&mut Self::Model>;
}

/// Writes the four operations of a step, which give `$value` if they succeed. Each passes its name and
/// arguments to the macro `$body`. Without that, they are only declared.
macro_rules! operations {
    ($name:ident($mail:ty) -> $result:ty) => {
        /// As in [`Form`].
        fn $name<X: Extras>(model: &mut E, state: &mut Self::State, mail: $mail, step: Step<'_, X>) -> $result;
    };
    ($name:ident($mail:ty) -> $result:ty, $body:ident) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name<X: Extras>(
            model: &mut E,
            state: &mut Self::State,
            mail: $mail,
            step: Step<'_, X>,
        ) -> $result {
            $body!($name, model, state, mail, step)
        }
    };
    ($value:ty $(, $body:ident)?) => {
        operations!(fire(&mut E::Outputs) -> Result<$value, Halt> $(, $body)?);
        operations!(receive(E::Inputs) -> Outcome<$value> $(, $body)?);
        operations!(collect(&mut E::Outputs) -> Outcome<$value> $(, $body)?);
        operations!(commit(E::Inputs) -> Outcome<$value> $(, $body)?);
    };
}

/// As [`Form`], for an `E` that is one of some variants. `start` and the operations of a step also
/// give the next event, as a second `match` to read it would take a tenth of a small model's step.
pub trait Cases<E: Ports> {
    type State;
    const WEIGHT: usize;
    const INDIRECT_WEIGHT: usize;

    /// Whether `model` is one of these variants.
    fn covers(model: &E) -> bool;
    fn start(model: &mut E, origin: Origin<'_>) -> Outcome<(Self::State, Time)>;
    operations!(Time);
    fn walk(model: &E, state: &Self::State, walk: &mut ClockWalk<'_>);
    fn node(model: &E) -> NodeRef<'_>;
    fn node_mut(model: &mut E) -> NodeMut<'_>;
}

/// The form of the variant at position `AT`.
pub struct Case<const AT: usize>;

/// The form of the variants that `A` or `B` covers. With states for `A` and `B`, it is their state.
pub enum Either<A, B> {
    /// One of those of `A`.
    Left(A),
    /// One of those of `B`.
    Right(B),
}

/// The form of a whole enum, whose variants `C` covers.
pub struct OneOf<C>(PhantomData<C>);

/// The state of a variant, with a copy of its next event, so that scheduling needs no `match`.
pub struct Scheduled<S> {
    next: Time,
    held: S,
}

#[inline(always)]
fn held<M>(model: Option<M>) -> M {
    model.expect("a model keeps its variant during a run")
}

macro_rules! in_variant {
    ($name:ident, $model:ident, $state:ident, $mail:ident, $step:ident) => {{
        <E::Model as Model>::Form::$name(held($model.get_mut()), $state, $mail, $step)?;
        Ok(<E::Model as Model>::Form::next($state))
    }};
}

impl<E: Variant<AT>, const AT: usize> Cases<E> for Case<AT> {
    type State = State<E::Model>;
    const WEIGHT: usize = <E::Model as Model>::Form::WEIGHT;
    const INDIRECT_WEIGHT: usize = <E::Model as Model>::Form::INDIRECT_WEIGHT;

    fn covers(model: &E) -> bool {
        model.get().is_some()
    }

    fn start(model: &mut E, origin: Origin<'_>) -> Outcome<(Self::State, Time)> {
        let state = <E::Model as Model>::Form::start(held(model.get_mut()), origin)?;
        let next = <E::Model as Model>::Form::next(&state);
        Ok((state, next))
    }

    operations!(Time, in_variant);

    fn walk(model: &E, state: &Self::State, walk: &mut ClockWalk<'_>) {
        <E::Model as Model>::Form::walk(held(model.get()), state, walk);
    }

    fn node(model: &E) -> NodeRef<'_> {
        NodeRef::of(held(model.get()))
    }

    fn node_mut(model: &mut E) -> NodeMut<'_> {
        NodeMut::of(held(model.get_mut()))
    }
}

macro_rules! on_either_side {
    ($name:ident, $model:ident, $state:ident, $($argument:ident),*) => {
        match $state {
            Either::Left(state) => A::$name($model, state, $($argument),*),
            Either::Right(state) => B::$name($model, state, $($argument),*),
        }
    };
}

impl<E: Ports, A: Cases<E>, B: Cases<E>> Cases<E> for Either<A, B> {
    type State = Either<A::State, B::State>;
    const WEIGHT: usize = A::WEIGHT + B::WEIGHT;
    const INDIRECT_WEIGHT: usize = A::INDIRECT_WEIGHT + B::INDIRECT_WEIGHT;

    fn covers(model: &E) -> bool {
        A::covers(model) || B::covers(model)
    }

    fn start(model: &mut E, origin: Origin<'_>) -> Outcome<(Self::State, Time)> {
        if A::covers(model) {
            A::start(model, origin).map(|(state, next)| (Either::Left(state), next))
        } else {
            B::start(model, origin).map(|(state, next)| (Either::Right(state), next))
        }
    }

    operations!(Time, on_either_side);

    fn walk(model: &E, state: &Self::State, walk: &mut ClockWalk<'_>) {
        on_either_side!(walk, model, state, walk);
    }

    fn node(model: &E) -> NodeRef<'_> {
        if A::covers(model) { A::node(model) } else { B::node(model) }
    }

    fn node_mut(model: &mut E) -> NodeMut<'_> {
        if A::covers(model) { A::node_mut(model) } else { B::node_mut(model) }
    }
}

macro_rules! then_schedule {
    ($name:ident, $model:ident, $state:ident, $mail:ident, $step:ident) => {{
        $state.next = C::$name($model, &mut $state.held, $mail, $step)?;
        Ok(())
    }};
}

impl<E: Ports, C: Cases<E>> Form<E> for OneOf<C> {
    type State = Scheduled<C::State>;
    const WEIGHT: usize = C::WEIGHT;
    const INDIRECT_WEIGHT: usize = C::INDIRECT_WEIGHT;

    fn start(model: &mut E, origin: Origin<'_>) -> Outcome<Self::State> {
        C::start(model, origin).map(|(held, next)| Scheduled { next, held })
    }

    #[inline(always)]
    fn next(state: &Self::State) -> Time {
        state.next
    }

    operations!((), then_schedule);

    fn walk(model: &E, state: &Self::State, walk: &mut ClockWalk<'_>) {
        C::walk(model, &state.held, walk);
    }

    fn node(model: &E) -> NodeRef<'_> {
        C::node(model)
    }

    fn node_mut(model: &mut E) -> NodeMut<'_> {
        C::node_mut(model)
    }
}
