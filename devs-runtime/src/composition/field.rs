//! A field of a coupled model: one component, an array or a population, behind the same
//! operations, so that the macro need not know which.
//!
//! A component's *position* is its place in the field's storage. Its *index* is what couplings and
//! paths call it. The two differ only in a population, whose members keep their numbers.

use std::ops::Range;

use super::{Extras, Halt, Step};
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{Mail, Post};
use crate::model::select::Candidates;
use crate::reflect::FieldNode;

/// The shape of a field with a single component.
pub struct One;

/// The shape of an array.
pub struct Many;

/// The shape of a population, which is an array with ports of its own.
pub struct Members;

/// A field's number, its name for the path of a fault, and its place in the order of priority.
pub struct Label(pub usize, pub &'static str, pub usize);

/// What a coupled model knows of a field at compile time.
pub struct FieldKind {
    /// What the field adds to its parent's weight.
    pub(super) weight: usize,
    /// Whether the field is a population.
    pub is_population: bool,
}

/// Which of a field's imminent components take part in a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    /// The only one. A second one is a tie.
    Alone,
    /// The one with the lowest index.
    First,
    /// The one with this index.
    Only(usize),
    /// Every one.
    All,
}

/// What a field does on its own.
pub enum Task<'a> {
    /// Lists its imminent components for a SELECT function.
    Nominate(&'a mut Candidates),
    /// Makes the transitions of the components whose output was collected, with their parked mail.
    Commit,
    /// The same for a field that no mail can have reached, which needs less code.
    CommitWithoutMail,
    /// Makes the external transitions that the remaining parked mail calls for.
    Receive,
    /// Lets a population's members leave and join.
    Renew,
}

/// The components of array `F` that take part in the first of two passes.
pub trait Senders<F: Field + ?Sized> {
    /// The positions of the next few.
    fn next(&mut self) -> Option<Range<usize>>;

    /// The output of one.
    fn collect<X: Extras>(
        &mut self,
        field: &mut F,
        label: &Label,
        position: usize,
        y: &mut F::Outputs,
        step: Step<'_, X>,
    ) -> Outcome;
}

/// The components in one field.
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
    /// The bags that a coupling without an index ends at.
    type OwnInputs: Mail;
    /// What runs beside the field.
    type State;
    /// `One`, `Many` or `Members`.
    type Shape;
    /// Mail on the stack, on its way to this field in a single pass.
    type Transit: Default;

    /// What the field holds.
    const KIND: FieldKind;

    /// Starts every component.
    fn start(&mut self, label: &Label, origin: Origin<'_>) -> Outcome<Self::State>;

    /// The earliest next event.
    fn next(state: &Self::State) -> Time;

    /// Gives the output of an imminent component, and its position. In a single pass it also makes
    /// the component's internal transition.
    ///
    /// In the first of two passes an array drops the output: one with couplings uses `senders`.
    fn emit<X: Extras>(
        &mut self,
        state: &mut Self::State,
        label: &Label,
        pick: Pick,
        parks: bool,
        y: &mut Self::Outputs,
        step: Step<'_, X>,
    ) -> Result<usize, Halt>;

    /// Where one sender's couplings without an index put their mail.
    fn inbox<'a>(
        state: &'a mut Self::State,
        transit: &'a mut Self::Transit,
        parks: bool,
    ) -> &'a mut Self::OwnInputs;

    /// Where one sender's couplings with an index put their mail.
    fn post<'a>(
        state: &'a mut Self::State,
        transit: &'a mut Self::Transit,
        parks: bool,
    ) -> impl Post<Self::Inputs>;

    /// Makes the external transitions that one sender's mail calls for, unless it was parked.
    fn deliver<X: Extras>(
        &mut self,
        state: &mut Self::State,
        label: &Label,
        transit: Self::Transit,
        parks: bool,
        step: Step<'_, X>,
    ) -> Outcome;

    /// Where an array's many senders park their mail for this field, with and without an index.
    fn parked(
        state: &mut Self::State,
        positions: usize,
    ) -> (impl Post<Self::Inputs>, Option<&mut Self::OwnInputs>);

    /// Picks an array's imminent components for the first of two passes.
    fn select<X: Extras>(&self, _: &mut Self::State, _: Pick, _: Step<'_, X>) {}

    /// Those components, with what `parked` gives, as they may send to one another.
    #[allow(clippy::type_complexity)]
    fn senders(
        state: &mut Self::State,
        positions: usize,
    ) -> (impl Senders<Self>, (impl Post<Self::Inputs>, Option<&mut Self::OwnInputs>));

    /// Does a task in which no coupling takes part.
    fn perform<X: Extras>(
        &mut self,
        state: &mut Self::State,
        label: &Label,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome;

    /// Shows every clock.
    fn walk(&self, state: &Self::State, label: &Label, walk: &mut ClockWalk<'_>);

    /// The number of positions.
    #[inline(always)]
    fn positions(&self) -> usize {
        1
    }

    /// The number of indices that a coupling may use.
    #[inline(always)]
    fn indices(&self) -> usize {
        self.positions()
    }

    /// The index of the component at a position.
    #[inline(always)]
    fn index_at(&self, position: usize) -> usize {
        position
    }

    /// Where a message for this index goes. For a member that has left it is counted as lost.
    #[inline(always)]
    fn address(&self, index: usize) -> Option<usize> {
        Some(index)
    }

    /// The field behind `dyn`.
    fn node(&self) -> &dyn FieldNode;

    /// The field behind `dyn`.
    fn node_mut(&mut self) -> &mut dyn FieldNode;
}

/// The inbox from [`Field::parked`], of a field that has passed the check of its shape.
#[inline(always)]
pub fn own_inbox<'a, I>(inbox: &'a mut Option<&mut I>) -> &'a mut I {
    inbox.as_mut().expect("a coupling into an array has an index")
}
