//! What a generated coupling calls. The bounds here are the checks that a macro cannot make,
//! since it sees one item only, and their messages are what the modeller reads.

use std::marker::PhantomData;

use crate::composition::{Many, Members, One};
use crate::kernel::fault::{Fault, Outcome};
use crate::reflect::Layout;
use crate::{Bag, ErrorKind};

/// What `outputs.port` gives when `port` is an input.
pub struct IsAnInputPort;

impl IsAnInputPort {
    /// Never compiles.
    pub fn send<T>(&mut self, _: T)
    where
        Self: Sends<T>,
    {
    }
}

/// A port on which a model may send.
#[diagnostic::on_unimplemented(
    message = "a model cannot send on its input port",
    label = "sent to an input port",
    note = "send on a port that is declared in `outputs(..)`"
)]
pub trait Sends<T> {}

/// What `inputs.port` gives when `port` is an output.
pub struct IsAnOutputPort;

/// A mutable reference to a value of no size, which costs no allocation.
pub fn nowhere<T>(value: T) -> &'static mut T {
    Box::leak(Box::new(value))
}

/// A port from which a coupling may start.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot start at a component's input port",
    label = "this is an input port",
    note = "a coupling starts at a component's output port, or at the coupled model's own input",
    note = "if this one is written backwards, swap its ends: `source -> destination`"
)]
pub trait Source {
    /// The type of the port's messages.
    type Message: 'static;
    /// [`Sound`], which stays unknown after an error.
    type Verdict;
    /// The port's bag.
    fn bag(&mut self) -> &mut Bag<Self::Message>;
}

#[diagnostic::do_not_recommend]
impl<T> Source for Bag<T> {
    type Message = T;
    type Verdict = Sound;
    #[inline(always)]
    fn bag(&mut self) -> &mut Self {
        self
    }
}

/// The verdict on a coupling's source.
pub struct Sound;

/// A port at which a coupling may end, given the verdict on its source.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot end at a component's output port",
    label = "this is an output port",
    note = "a coupling ends at a component's input port, or at the coupled model's own output"
)]
pub trait Destination<Verdict> {
    /// The type of the port's messages.
    type Message: 'static;
    /// The port's bag.
    fn bag(&mut self) -> &mut Bag<Self::Message>;
}

#[diagnostic::do_not_recommend]
impl<T> Destination<Sound> for Bag<T> {
    type Message = T;
    #[inline(always)]
    fn bag(&mut self) -> &mut Self {
        self
    }
}

/// Applies only after a wrong source, so that a coupling written backwards is one error.
#[diagnostic::do_not_recommend]
impl Destination<Self> for IsAnOutputPort {
    type Message = Self;
    fn bag(&mut self) -> &mut Bag<Self> {
        unreachable!("the model did not compile")
    }
}

/// The `Tag` of a generic model's checks. Its type cannot be written, which keeps the compiler from
/// advising the modeller to bound a type parameter by a trait of this module.
pub fn generic() {}

/// Holds when a port for `Self` can take a `Sent`: when they are the same type.
#[diagnostic::on_unimplemented(
    message = "this coupling carries `{Sent}` to a port that takes `{Self}`",
    label = "the port takes `{Self}`, not `{Sent}`",
    note = "give both ports one type, or translate the message to `{Self}`: \
            `a.out(m) -> b.port(convert(m))`"
)]
pub trait Takes<Sent: 'static, Tag = ()>: Sized + 'static {
    /// The same message.
    fn message(sent: Sent) -> Self;
    /// The same bag.
    fn bag(sent: &mut Bag<Sent>) -> &mut Bag<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: 'static, Tag> Takes<T, Tag> for T {
    #[inline(always)]
    fn message(sent: T) -> T {
        sent
    }
    #[inline(always)]
    fn bag(sent: &mut Bag<T>) -> &mut Bag<T> {
        sent
    }
}

/// A message that can go to several receivers.
#[diagnostic::on_unimplemented(
    message = "`{Self}` goes to more than one receiver, but cannot be cloned",
    label = "each receiver needs its own copy of this port's messages",
    note = "give `{Self}` `Clone`, by a derive or a bound, or translate the message on all but one coupling"
)]
pub trait FansOut<Tag = ()>: Sized {
    /// A copy for one receiver.
    fn copy(&self, tag: Tag) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone, Tag> FansOut<Tag> for T {
    #[inline(always)]
    fn copy(&self, _: Tag) -> T {
        self.clone()
    }
}

/// A shape that takes an index.
#[diagnostic::on_unimplemented(
    message = "this component is not an array, so it takes no index",
    label = "a single component",
    note = "remove the brackets: `component.port`"
)]
pub trait Indexed {
    /// Something to name.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl Indexed for Many {}

#[diagnostic::do_not_recommend]
impl Indexed for Members {}

/// A shape that takes no index as a source.
#[diagnostic::on_unimplemented(
    message = "this component is an array, so it needs an index",
    label = "an array of components",
    note = "write `array[..].port` for every element, or `array[0].port` for one"
)]
pub trait Unindexed {
    /// Something to name.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl Unindexed for One {}

/// A shape that takes no index as a destination.
#[diagnostic::on_unimplemented(
    message = "this component is an array, so it needs an index",
    label = "an array of components",
    note = "write `array[..].port` for every element, or `array[0].port` for one"
)]
pub trait HasInbox {
    /// Something to name.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl HasInbox for One {}

#[diagnostic::do_not_recommend]
impl HasInbox for Members {}

/// The bag at the start of a coupling.
#[inline(always)]
pub fn source<P: Source, Tag>(
    port: &mut P,
    _: Tag,
) -> (&mut Bag<P::Message>, Judged<P::Verdict, Tag>) {
    (port.bag(), Judged(PhantomData))
}

/// A coupling whose source has the verdict `V`.
pub struct Judged<V, Tag>(PhantomData<(V, Tag)>);

impl<V, Tag> Judged<V, Tag> {
    /// Fixes a closure's signature to that of a port of mail `I`.
    #[inline(always)]
    pub fn port_of<I, T: 'static, F: Fn(&mut I) -> &mut Bag<T>>(
        &self,
        port: F,
    ) -> (F, PortType<T, Tag>) {
        (port, PortType(PhantomData))
    }

    /// The bag at the end of the coupling.
    #[inline(always)]
    pub fn destination<P: Destination<V>>(self, port: &mut P) -> &mut Bag<P::Message> {
        port.bag()
    }

    /// Moves every message.
    #[inline(always)]
    pub fn move_all<S, P>(self, sent: &mut Bag<S>, port: &mut P)
    where
        P: Destination<V, Message: Takes<S, Tag>>,
    {
        port.bag().append(P::Message::bag(sent));
    }

    /// Copies every message.
    #[inline(always)]
    pub fn copy_all<S, P>(self, sent: &Bag<S>, port: &mut P, copy: impl Fn(&S) -> S)
    where
        P: Destination<V, Message: Takes<S, Tag>>,
    {
        let mut copies = Bag::default();
        copies.append_copies(sent, copy);
        port.bag().append(P::Message::bag(&mut copies));
    }
}

impl<V, Tag> Clone for Judged<V, Tag> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V, Tag> Copy for Judged<V, Tag> {}

/// Stands for a destination port's type.
pub struct PortType<T, Tag>(PhantomData<(T, Tag)>);

impl<T, Tag> PortType<T, Tag> {
    /// The message, coerced to this type.
    #[inline(always)]
    pub fn coerce(&self, translation_of_the_ports_type: T) -> T {
        translation_of_the_ports_type
    }
}

/// Fixes a closure's signature to that of a copy of this bag's messages.
#[inline(always)]
pub fn copier<T, F: Fn(&T) -> T + Copy>(_: &Bag<T>, copy: F) -> F {
    copy
}

/// Something on its way to a port. As a receiver it fixes `S` before the port's type is looked
/// at, so that a mismatch is reported by [`Takes`].
pub struct Sent<S>(pub S);

impl<S: 'static> Sent<S> {
    /// The message, as one for a port of `T`.
    #[inline(always)]
    pub fn taken_as<T: Takes<S, Tag>, Tag>(self, _: &PortType<T, Tag>) -> T {
        T::message(self.0)
    }
}

/// Shows each message in order.
#[inline(always)]
pub fn each_message<T>(bag: &Bag<T>, action: impl FnMut(&T) -> Outcome) -> Outcome {
    bag.try_each(action)
}

/// Hands over each message in order.
#[inline(always)]
pub fn drain_messages<T>(bag: &mut Bag<T>, action: impl FnMut(T) -> Outcome) -> Outcome {
    bag.try_drain(action)
}

/// One use of a coupling, for the checks of its indices.
#[derive(Clone, Copy)]
pub struct Passage {
    /// The coupled model.
    pub layout: &'static Layout,
    /// The coupling's position in the layout.
    pub coupling: usize,
    /// The sender's index, or 0.
    pub sender: usize,
}

impl Passage {
    /// Checks an index into an array of `width`.
    #[inline(always)]
    pub fn inside(self, index: usize, width: usize) -> Outcome<usize> {
        if index < width {
            Ok(index)
        } else {
            Err(outside(self.layout, self.coupling, self.sender, index, width))
        }
    }

    /// Checks an index into the sender's own array.
    #[inline(always)]
    pub fn another(self, index: usize, width: usize) -> Outcome<usize> {
        if index == self.sender {
            return Err(to_itself(self.layout, self.coupling, self.sender));
        }
        self.inside(index, width)
    }
}

#[cold]
#[inline(never)]
fn outside(layout: &Layout, coupling: usize, sender: usize, index: usize, width: usize) -> Fault {
    let flaw = format!("index {index} is outside an array of length {width}");
    misrouted(layout, coupling, sender, &flaw)
}

#[cold]
#[inline(never)]
fn to_itself(layout: &Layout, coupling: usize, sender: usize) -> Fault {
    misrouted(layout, coupling, sender, &format!("element {sender} sends to itself"))
}

/// Blames the sender, which for an input coupling is the coupled model.
fn misrouted(layout: &Layout, coupling: usize, sender: usize, flaw: &str) -> Fault {
    let coupling = &layout.couplings[coupling];
    let cause = format_args!("{flaw}, in the coupling `{}`", coupling.text);
    let fault = Fault::new(ErrorKind::Routing, cause);
    match coupling.source.field {
        Some(field) => fault.within(layout.fields[field], coupling.source.index.map(|_| sender)),
        None => fault,
    }
}
