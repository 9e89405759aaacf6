//! A field of a coupled model: one component or an array of them, behind the same operations, so
//! that the macro need not know which.

use std::marker::PhantomData;
use std::ops::Range;

use super::{Halt, Step};
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{Mail, Post};
use crate::model::select::Candidates;
use crate::reflect::{NodeMut, NodeRef};

/// Which of a field's imminent components take part in a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    /// All of them.
    All,
    /// The one with the lowest index.
    First,
    /// The one with this index.
    Only(usize),
}

/// A field's marked components, whose outputs are `Y`.
pub trait Senders<Y> {
    /// The indices of the next few.
    fn next(&mut self) -> Option<Range<usize>>;

    /// The output of one.
    fn collect(&mut self, name: &'static str, index: usize, y: &mut Y, step: Step<'_>) -> Outcome;
}

/// The components in one field. `name` is the field's, for the path of a fault.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a DEVS model, so it cannot be a component",
    label = "not a model",
    note = "if this field holds plain data, mark it `#[param]`",
    note = "a component is a type marked `#[atomic]` or `#[coupled]`, \
            or a `Box`, `Option`, array or `Vec` of one"
)]
pub trait Field {
    /// One component's input bags.
    type Inputs: Mail;
    /// One component's output bags.
    type Outputs: Mail;
    /// What runs beside the field.
    type State;
    /// [`One`](crate::codegen::wiring::One) or [`Many`](crate::codegen::wiring::Many).
    type Shape;
    /// Mail on the stack, on its way to this field in a single pass.
    type Hand: Default;

    /// What the field adds to its parent's weight.
    const WEIGHT: usize;
    /// The shape, as a value for the checks of couplings.
    const SHAPE: PhantomData<Self::Shape> = PhantomData;

    /// Starts every component.
    fn start(&mut self, name: &'static str, origin: Origin<'_>) -> Outcome<Self::State>;

    /// The earliest next event.
    fn next(state: &Self::State) -> Time;

    /// Fires the first imminent component, and gives its index. With `alone`, a second imminent
    /// one is a tie.
    fn fire(
        &mut self,
        state: &mut Self::State,
        name: &'static str,
        alone: bool,
        y: &mut Self::Outputs,
        step: Step<'_>,
    ) -> Result<usize, Halt>;

    /// Where couplings put mail in a single pass.
    fn by_hand<'a>(state: &'a mut Self::State, hand: &'a mut Self::Hand)
    -> impl Post<Self::Inputs>;

    /// Makes the external transitions that the mail of a single pass calls for.
    fn deliver(
        &mut self,
        state: &mut Self::State,
        name: &'static str,
        hand: Self::Hand,
        step: Step<'_>,
    ) -> Outcome;

    /// Lists the imminent components for a SELECT function.
    fn nominate(
        state: &mut Self::State,
        field: usize,
        name: &'static str,
        now: Time,
        candidates: &mut Candidates,
    );

    /// Marks imminent components for a step of two passes.
    fn mark(state: &mut Self::State, pick: Pick, now: Time);

    /// Where couplings put mail between two passes.
    fn parked<'a>(&'a self, state: &'a mut Self::State) -> impl Post<Self::Inputs>;

    /// The marked components, beside the same place for mail.
    fn senders<'a>(
        &'a self,
        state: &'a mut Self::State,
    ) -> (impl Senders<Self::Outputs>, impl Post<Self::Inputs>);

    /// Makes each marked component's transition, with its parked mail.
    fn commit(&mut self, state: &mut Self::State, name: &'static str, step: Step<'_>) -> Outcome;

    /// Makes the external transitions that the remaining parked mail calls for.
    fn deliver_parked(
        &mut self,
        state: &mut Self::State,
        name: &'static str,
        step: Step<'_>,
    ) -> Outcome;

    /// Shows every clock.
    fn walk(state: &Self::State, name: &'static str, walk: &mut ClockWalk<'_>);

    /// The length, if this is an array.
    fn array_len(&self) -> Option<usize>;

    /// One component's description.
    fn node(&self, index: usize) -> NodeRef<'_>;

    /// One component's description.
    fn node_mut(&mut self, index: usize) -> NodeMut<'_>;
}
