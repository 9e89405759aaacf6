//! A model as the slow tools see it: components, ports and couplings behind `dyn`. The
//! interpreter, traces, diagrams and Markov analysis walk this; composed code never does.

use std::any::type_name;
use std::fmt::Debug;
use std::mem::take;

use crate::composition::{Form, Step};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{AnyMail, Mail, Post, typed};
use crate::{Atomic, Context, Imminent, Model, Phase, Ports, StateView, Time};

/// What the `#[coupled]` attribute says.
#[derive(Debug)]
pub struct Layout {
    /// The names of the component fields, in field order.
    pub fields: &'static [&'static str],
    /// Those of one source are together, in the order in which they carry its mail.
    pub couplings: &'static [Coupling],
    /// How ties are settled.
    pub select: Select,
}

/// The formalism of a coupled model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    /// Parallel DEVS.
    Parallel,
    /// Classic DEVS, with every field in order of priority.
    List(&'static [usize]),
    /// Classic DEVS, with [`CoupledNode::select`].
    Function,
}

/// One coupling, with its expressions as source text.
#[derive(Debug)]
pub struct Coupling {
    /// The whole coupling.
    pub text: &'static str,
    /// Where it starts.
    pub source: End,
    /// Where it ends.
    pub destination: End,
    /// `PATTERN in ITERATOR`.
    pub repetition: Option<&'static str>,
    /// What follows `if`.
    pub condition: Option<&'static str>,
}

/// One end of a coupling.
#[derive(Debug)]
pub struct End {
    /// The component's field, or `None` for the coupled model's own port.
    pub field: Option<usize>,
    /// What stands in brackets.
    pub index: Option<&'static str>,
    /// The port's name.
    pub port: &'static str,
    /// What stands in parentheses: a source's pattern, or a destination's translation.
    pub argument: Option<&'static str>,
}

/// A model of any kind.
#[derive(Clone, Copy)]
pub enum NodeRef<'a> {
    /// An atomic model.
    Atomic(&'a dyn AtomicNode),
    /// A coupled model.
    Coupled(&'a dyn CoupledNode),
    /// A model marked to run composed.
    Island(&'a dyn IslandNode),
    /// An `Option` that is `None`.
    Absent(&'a dyn PortsNode),
}

/// [`NodeRef`] with the right to change the model.
pub enum NodeMut<'a> {
    /// An atomic model.
    Atomic(&'a mut dyn AtomicNode),
    /// A coupled model.
    Coupled(&'a mut dyn CoupledNode),
    /// A model marked to run composed.
    Island(&'a mut dyn IslandNode),
    /// An `Option` that is `None`.
    Absent(&'a dyn PortsNode),
}

impl<'a> NodeRef<'a> {
    /// Describes a model.
    pub fn of<M: Model>(model: &'a M) -> Self {
        M::Form::node(model)
    }

    /// The model without any mark to run composed.
    #[must_use]
    pub fn opened(self) -> Self {
        match self {
            Self::Island(island) => island.inner().opened(),
            other => other,
        }
    }

    /// The model's ports.
    pub fn ports(self) -> &'a dyn PortsNode {
        match self {
            Self::Atomic(model) => model,
            Self::Coupled(model) => model,
            Self::Island(model) => model,
            Self::Absent(ports) => ports,
        }
    }
}

impl<'a> NodeMut<'a> {
    /// Describes a model.
    pub fn of<M: Model>(model: &'a mut M) -> Self {
        M::Form::node_mut(model)
    }

    /// The model without any mark to run composed.
    #[must_use]
    pub fn opened(self) -> Self {
        match self {
            Self::Island(island) => island.inner_mut().opened(),
            other => other,
        }
    }

    /// Lends the model for a call.
    pub fn reborrow(&mut self) -> NodeMut<'_> {
        match self {
            Self::Atomic(model) => NodeMut::Atomic(*model),
            Self::Coupled(model) => NodeMut::Coupled(*model),
            Self::Island(model) => NodeMut::Island(*model),
            Self::Absent(ports) => NodeMut::Absent(*ports),
        }
    }

    /// Lends the model for reading.
    pub fn as_ref(&self) -> NodeRef<'_> {
        match self {
            Self::Atomic(model) => NodeRef::Atomic(*model),
            Self::Coupled(model) => NodeRef::Coupled(*model),
            Self::Island(model) => NodeRef::Island(*model),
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
    fn output(&self, y: &mut dyn AnyMail);
    fn internal(&mut self, cx: &mut Context);
    fn external(&mut self, elapsed: Time, x: &mut dyn AnyMail, cx: &mut Context);
    fn confluent(&mut self, x: &mut dyn AnyMail, cx: &mut Context);
    fn reset_statistics(&mut self, now: Time);
    fn describe(&self, state: &mut StateView);
    fn phase(&self, phase: &mut Phase);
    /// The model itself, if the macro could see that it has `Debug`.
    fn debug(&self) -> Option<&dyn Debug>;
}

impl<M: Atomic> AtomicNode for M {
    fn init(&mut self, cx: &mut Context) {
        Atomic::init(self, cx);
    }
    fn time_advance(&self) -> Time {
        Atomic::time_advance(self)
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
    fn debug(&self) -> Option<&dyn Debug> {
        self.__devs_debug()
    }
}

/// A coupled model behind `dyn`. Fields are numbered as in its [`Layout`].
pub trait CoupledNode: PortsNode {
    /// What the attribute says.
    fn layout(&self) -> &'static Layout;
    /// A field's length, if it is an array.
    fn array_len(&self, field: usize) -> Option<usize>;
    /// A component. A single one has index 0.
    fn component(&self, field: usize, index: usize) -> NodeRef<'_>;
    /// A component. A single one has index 0.
    fn component_mut(&mut self, field: usize, index: usize) -> NodeMut<'_>;
    /// Passes what `sender` of the source field sent through one coupling. This may take the
    /// messages out of `from`.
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

/// Ends a generated `match` on the number of a field or coupling.
///
/// # Panics
/// Always.
#[cold]
pub fn not_in_layout() -> ! {
    panic!("the model has no such field or coupling")
}

/// The mailboxes at the far end of a coupling: one, or one for each element of an array.
pub struct Addressees<'a> {
    /// The mailboxes.
    pub mailboxes: &'a mut [Box<dyn AnyMail>],
    /// Gets `first` plus the index of each mailbox that is opened, perhaps more than once.
    pub opened: &'a mut Vec<usize>,
    /// The caller's number for the first mailbox.
    pub first: usize,
}

impl<I: Mail> Post<I> for Addressees<'_> {
    #[inline]
    fn width(&self) -> usize {
        self.mailboxes.len()
    }

    #[inline]
    fn open(&mut self, index: usize) -> &mut I {
        if self.opened.last() != Some(&(self.first + index)) {
            self.opened.push(self.first + index);
        }
        typed(&mut *self.mailboxes[index])
    }
}

/// A [`Composed`](crate::Composed) model behind `dyn`: one atomic model that keeps its own times.
/// Each transition gives the time of the next event.
pub trait IslandNode: PortsNode {
    /// The marked model.
    fn inner(&self) -> NodeRef<'_>;
    /// The marked model.
    fn inner_mut(&mut self) -> NodeMut<'_>;
    /// Sets up the composed state.
    fn start(&mut self, origin: Origin<'_>) -> Outcome<Time>;
    /// Output and internal transition.
    fn fire(&mut self, y: &mut dyn AnyMail, step: Step<'_>) -> Outcome<Time>;
    /// External transition.
    fn receive(&mut self, x: &mut dyn AnyMail, step: Step<'_>) -> Outcome<Time>;
    /// Output alone.
    fn collect(&mut self, y: &mut dyn AnyMail, step: Step<'_>) -> Outcome;
    /// Internal or confluent transition, after `collect`.
    fn commit(&mut self, x: &mut dyn AnyMail, step: Step<'_>) -> Outcome<Time>;
    /// Shows the clocks inside.
    fn walk(&self, walk: &mut ClockWalk<'_>);
}
