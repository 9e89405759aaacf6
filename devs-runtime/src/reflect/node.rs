//! Models of each kind behind `dyn`.

use std::any::type_name;
use std::fmt::Debug;
use std::mem::take;
use std::ops::Range;

use super::Layout;
use super::population::PopulationNode;
use crate::kernel::clock::{ClockWalk, NextEvent};
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{AnyMail, Inbox, Mail, Post, typed};
use crate::model::atomic::next_event;
use crate::model::ports::FieldVisitor;
use crate::reflect::step::{Equipped, Step};
use crate::{Atomic, Bag, Context, Imminent, Phase, Ports, StateView, Time, Warnings};

/// A model of any kind.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum NodeRef<'a> {
    /// An atomic model.
    Atomic(&'a dyn AtomicNode),
    /// A coupled model.
    Coupled(&'a dyn CoupledNode),
    /// A model inside [`Composed`](crate::Composed). `opened` looks through it.
    Composed(&'a dyn ComposedNode),
    /// An `Option` that is `None`.
    Absent(&'a dyn PortsNode),
}

/// [`NodeRef`] with the right to change the model.
#[non_exhaustive]
pub enum NodeMut<'a> {
    /// An atomic model.
    Atomic(&'a mut dyn AtomicNode),
    /// A coupled model.
    Coupled(&'a mut dyn CoupledNode),
    /// A model inside [`Composed`](crate::Composed). `opened` looks through it.
    Composed(&'a mut dyn ComposedNode),
    /// An `Option` that is `None`.
    Absent(&'a dyn PortsNode),
}

impl<'a> NodeRef<'a> {
    /// The model without any mark to run composed.
    #[must_use]
    pub fn opened(self) -> Self {
        match self {
            Self::Composed(composed) => composed.inner().opened(),
            other => other,
        }
    }

    /// The model's ports.
    pub fn ports(self) -> &'a dyn PortsNode {
        match self {
            Self::Atomic(model) => model,
            Self::Coupled(model) => model,
            Self::Composed(model) => model,
            Self::Absent(ports) => ports,
        }
    }
}

impl<'a> NodeMut<'a> {
    /// The model without any mark to run composed.
    #[must_use]
    pub fn opened(self) -> Self {
        match self {
            Self::Composed(composed) => composed.inner_mut().opened(),
            other => other,
        }
    }

    /// Lends the model for a call.
    pub fn reborrow(&mut self) -> NodeMut<'_> {
        match self {
            Self::Atomic(model) => NodeMut::Atomic(*model),
            Self::Coupled(model) => NodeMut::Coupled(*model),
            Self::Composed(model) => NodeMut::Composed(*model),
            Self::Absent(ports) => NodeMut::Absent(*ports),
        }
    }

    /// Lends the model for reading.
    pub fn as_ref(&self) -> NodeRef<'_> {
        match self {
            Self::Atomic(model) => NodeRef::Atomic(*model),
            Self::Coupled(model) => NodeRef::Coupled(*model),
            Self::Composed(model) => NodeRef::Composed(*model),
            Self::Absent(ports) => NodeRef::Absent(*ports),
        }
    }
}

/// [`Ports`] behind `dyn`.
pub trait PortsNode {
    /// The full name of the model's type.
    fn type_name(&self) -> &'static str;
    /// Empty input bags.
    fn new_inputs(&self) -> Box<dyn AnyMail>;
    /// Empty output bags.
    fn new_outputs(&self) -> Box<dyn AnyMail>;
}

impl<M: Ports> PortsNode for M {
    fn type_name(&self) -> &'static str {
        type_name::<M>()
    }
    fn new_inputs(&self) -> Box<dyn AnyMail> {
        Box::new(M::Inputs::default())
    }
    fn new_outputs(&self) -> Box<dyn AnyMail> {
        Box::new(M::Outputs::default())
    }
}

/// [`Atomic`] behind `dyn`. Transitions leave their input empty.
#[allow(missing_docs)]
pub trait AtomicNode: PortsNode {
    fn init(&mut self, cx: &mut Context);
    fn time_advance(&self) -> Time;
    fn event_time(&self) -> Option<Time>;
    #[doc(hidden)]
    fn next_event(&self) -> NextEvent;
    fn output(&self, y: &mut dyn AnyMail);
    fn internal(&mut self, cx: &mut Context);
    fn external(&mut self, elapsed: Time, x: &mut dyn AnyMail, cx: &mut Context);
    fn confluent(&mut self, x: &mut dyn AnyMail, cx: &mut Context);
    fn reset_statistics(&mut self, now: Time);
    fn describe(&self, state: &mut StateView);
    fn phase(&self, phase: &mut Phase);
    fn warnings(&self, warnings: &mut Warnings);
    /// The model itself, if the macro could see that it has `Debug`.
    fn debug(&self) -> Option<&dyn Debug>;
    #[doc(hidden)]
    fn fields(&self, visit: &mut FieldVisitor<'_>);
}

impl<M: Atomic> AtomicNode for M {
    fn init(&mut self, cx: &mut Context) {
        Atomic::init(self, cx);
    }
    fn time_advance(&self) -> Time {
        Atomic::time_advance(self)
    }
    fn event_time(&self) -> Option<Time> {
        Atomic::event_time(self)
    }
    fn next_event(&self) -> NextEvent {
        next_event(self)
    }
    fn output(&self, y: &mut dyn AnyMail) {
        Atomic::output(self, typed(y));
    }
    fn internal(&mut self, cx: &mut Context) {
        Atomic::internal(self, cx);
    }
    fn external(&mut self, elapsed: Time, x: &mut dyn AnyMail, cx: &mut Context) {
        Atomic::external(self, elapsed, take(typed(x)), cx);
    }
    fn confluent(&mut self, x: &mut dyn AnyMail, cx: &mut Context) {
        Atomic::confluent(self, take(typed(x)), cx);
    }
    fn reset_statistics(&mut self, now: Time) {
        Atomic::reset_statistics(self, now);
    }
    fn describe(&self, state: &mut StateView) {
        Atomic::describe(self, state);
    }
    fn phase(&self, phase: &mut Phase) {
        Atomic::phase(self, phase);
    }
    fn warnings(&self, warnings: &mut Warnings) {
        Atomic::warnings(self, warnings);
    }
    fn debug(&self) -> Option<&dyn Debug> {
        self.__devs_debug()
    }
    fn fields(&self, visit: &mut FieldVisitor<'_>) {
        self.__devs_fields(visit);
    }
}

/// A coupled model behind `dyn`. Fields are numbered as in its [`Layout`].
pub trait CoupledNode: PortsNode {
    /// What the attribute says.
    fn layout(&self) -> &'static Layout;
    /// The components in one field.
    fn field(&self, field: usize) -> &dyn FieldNode;
    /// The components in one field.
    fn field_mut(&mut self, field: usize) -> &mut dyn FieldNode;
    /// Passes what `sender` of the source field sent through one coupling. This may take the
    /// messages out of `from`.
    #[doc(hidden)]
    fn carry(
        &self,
        coupling: usize,
        sender: usize,
        from: &mut dyn AnyMail,
        to: &mut Addressees<'_>,
    ) -> Outcome;
    /// The model's SELECT function, if its layout has one.
    fn select(&self, _imminent: &[Imminent]) -> usize {
        0
    }
}

impl dyn CoupledNode + '_ {
    /// A field's number of positions, unless it holds a single component.
    #[must_use]
    pub fn array_len(&self, field: usize) -> Option<usize> {
        let field = self.field(field);
        (field.shape() != Shape::Single).then(|| field.positions())
    }

    /// The component at a position of a field. A single one has position 0.
    #[inline]
    #[must_use]
    pub fn component(&self, field: usize, position: usize) -> NodeRef<'_> {
        self.field(field).component(position)
    }

    /// As `component`, with the right to change it.
    #[inline]
    pub fn component_mut(&mut self, field: usize, position: usize) -> NodeMut<'_> {
        self.field_mut(field).component_mut(position)
    }
}

/// What a field of a coupled model holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// One component.
    Single,
    /// An array or a `Vec`.
    Array,
    /// A [`Population`](crate::Population).
    Population,
}

/// The components in one field of a coupled model, by position.
///
/// In a population some positions are vacant, and a member's position may change between steps.
pub trait FieldNode {
    /// What the field holds.
    fn shape(&self) -> Shape;
    /// The full name of the field's type, which tells what an empty collection would hold.
    fn declared_type_name(&self) -> &'static str {
        type_name::<Self>()
    }
    /// The number of positions.
    fn positions(&self) -> usize {
        1
    }
    /// What couplings and paths call the component at a position: an element's index, a member's
    /// number, or `None` for a single component.
    fn index(&self, _position: usize) -> Option<usize> {
        None
    }
    /// The component at a position. A vacant one is `Absent`.
    fn component(&self, position: usize) -> NodeRef<'_>;
    /// The component at a position.
    fn component_mut(&mut self, position: usize) -> NodeMut<'_>;
    /// The full name of the field's type.
    fn type_name(&self) -> &'static str {
        type_name::<Self>()
    }
    /// Drops all components but those at these positions, if the field is a `Vec` or a boxed slice.
    /// A tool can so make small copies of a large model. Such a copy is not fit to be simulated.
    fn keep(&mut self, _positions: Range<usize>) {}

    #[doc(hidden)]
    fn population(&self) -> Option<&dyn PopulationNode> {
        None
    }
    #[doc(hidden)]
    fn population_mut(&mut self) -> Option<&mut dyn PopulationNode> {
        None
    }
}

/// Ends a generated `match` on the number of a field or coupling.
///
/// # Panics
/// Always.
#[cold]
pub fn not_in_layout() -> ! {
    panic!("the model has no such field or coupling")
}

/// The mailboxes at the far end of a coupling: one, or one for each element of an array.
#[doc(hidden)]
pub struct Addressees<'a> {
    /// The mailboxes.
    pub mailboxes: &'a mut [Box<dyn AnyMail>],
    /// Gets `first` plus the index of each mailbox that is opened, perhaps more than once.
    pub opened: &'a mut Vec<usize>,
    /// The caller's number for the first mailbox.
    pub first: usize,
}

impl Addressees<'_> {
    #[inline]
    fn open_at<I: Mail>(&mut self, position: usize) -> &mut I {
        if self.opened.last() != Some(&(self.first + position)) {
            self.opened.push(self.first + position);
        }
        typed(&mut *self.mailboxes[position])
    }
}

impl<I: Mail> Post<I> for Addressees<'_> {
    #[inline]
    fn send<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        port(self.open_at(position)).send(message);
    }

    #[inline]
    fn broadcast(&mut self, sender: Option<usize>, mut deliver: impl FnMut(&mut I)) {
        for position in (0..self.mailboxes.len()).filter(|&position| Some(position) != sender) {
            deliver(self.open_at(position));
        }
    }
}

impl<I: Mail> Inbox<I> for Addressees<'_> {
    #[inline]
    fn open(&mut self) -> &mut I {
        self.open_at(0)
    }
}

/// A [`Composed`](crate::Composed) model behind `dyn`: one atomic model that keeps its own times.
/// Each transition gives the time of the next event.
#[doc(hidden)]
pub trait ComposedNode: PortsNode {
    /// The marked model.
    fn inner(&self) -> NodeRef<'_>;
    /// The marked model.
    fn inner_mut(&mut self) -> NodeMut<'_>;
    /// Sets up the composed state.
    fn start(&mut self, origin: Origin<'_>) -> Outcome<Time>;
    /// Output and internal transition.
    fn fire(&mut self, y: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome<Time>;
    /// External transition.
    fn receive(&mut self, x: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome<Time>;
    /// Output alone.
    fn collect(&mut self, y: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome;
    /// Internal or confluent transition, after `collect`.
    fn commit(&mut self, x: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome<Time>;
    /// Shows the clocks inside.
    fn walk(&self, walk: &mut ClockWalk<'_>);
}
