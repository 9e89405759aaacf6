//! A model's bags on all its input ports, or on all its output ports.

use std::any::{Any, TypeId, type_name};
use std::fmt;

use crate::Bag;

/// Is shown a message, with the position of its port.
pub type ShowMessage<'a> = dyn FnMut(usize, &dyn Any) + 'a;

/// A generated struct with one bag for each port.
pub trait Mail: Default + 'static {
    /// The names of the ports, in declared order.
    const NAMES: &'static [&'static str];
    /// The names of the ports that are marked `#[required]`.
    const REQUIRED: &'static [&'static str] = &[];
    /// Whether any port's messages need dropping.
    const NEEDS_DROP: bool;
    /// Whether every bag is empty.
    fn is_empty(&self) -> bool;
    /// Drops the bags one by one. To drop many at once takes a call, which keeps them all in memory.
    #[inline(always)]
    fn discard(self) {}
    /// The ports, in declared order.
    fn ports() -> Vec<Port>;
    /// Shows each message with the position of its port.
    fn each(&self, visit: &mut ShowMessage<'_>);
}

/// [`Mail`] with a port whose name has the 64-bit FNV-1a hash `ID`. A trait cannot take a string.
pub trait HasPort<const ID: u64, Found = ()> {}

/// [`Mail`] of any type.
pub trait AnyMail: Any {
    /// Whether any bag holds a message.
    fn has_messages(&self) -> bool;
    /// Drops every message.
    fn clear(&mut self);
    /// See [`Mail::ports`].
    fn port_list(&self) -> Vec<Port>;
    /// See [`Mail::each`].
    fn each_message(&self, visit: &mut ShowMessage<'_>);
}

impl<M: Mail> AnyMail for M {
    fn has_messages(&self) -> bool {
        !self.is_empty()
    }
    fn clear(&mut self) {
        *self = M::default();
    }
    fn port_list(&self) -> Vec<Port> {
        M::ports()
    }
    fn each_message(&self, visit: &mut ShowMessage<'_>) {
        self.each(visit);
    }
}

/// Recovers the type of a mailbox.
///
/// # Panics
/// If the mailbox was made for another model.
#[inline]
pub fn typed<M: Mail>(mail: &mut dyn AnyMail) -> &mut M {
    (mail as &mut dyn Any).downcast_mut().expect("a mailbox has its model's type")
}

/// One port's part of [`Mail::each`].
pub fn show_bag<T>(bag: &Bag<T>, port: usize, visit: &mut ShowMessage<'_>) {
    for message in bag {
        visit(port, message);
    }
}

/// Formats a value of the one type that it was made for.
pub type Format = fn(&dyn Any, &mut fmt::Formatter<'_>) -> fmt::Result;

/// A port as tools see it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Port {
    /// Without any `r#`.
    pub name: &'static str,
    /// The name of the message type.
    pub type_name: &'static str,
    /// The message type.
    pub type_id: TypeId,
    /// The message's `Debug`, if the macro could see it.
    pub format: Option<Format>,
}

impl Port {
    /// A port for messages of type `T`.
    pub fn new<T: 'static>(name: &'static str, format: Option<Format>) -> Self {
        Self { name, type_name: type_name::<T>(), type_id: TypeId::of::<T>(), format }
    }
}

/// The inboxes of an array's elements, by position, as a coupling sees them.
pub trait Post<I> {
    /// Adds one message to one element's port.
    fn send<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    );

    /// As `send`, where other elements are likely to get mail too.
    #[inline(always)]
    fn send_one_of_many<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        self.send(position, port, message);
    }

    /// Adds a copy of each message of a bag.
    #[inline(always)]
    fn send_copies<Sent, T: 'static>(
        &mut self,
        position: usize,
        port: impl Fn(&mut I) -> &mut Bag<T>,
        bag: &Bag<Sent>,
        copy: impl Fn(&Sent) -> T,
    ) {
        for message in bag {
            self.send(position, &port, copy(message));
        }
    }

    /// Runs `deliver` on each element's inbox, in order, but for that of the sender.
    fn broadcast(&mut self, sender: Option<usize>, deliver: impl FnMut(&mut I));

    /// Ends the parking of mail.
    #[inline(always)]
    fn close(self)
    where
        Self: Sized,
    {
    }
}

/// The one inbox at the end of a coupling without an index.
pub trait Inbox<I> {
    /// The bags, which may be left empty.
    fn open(&mut self) -> &mut I;
}

impl<I: Mail> Inbox<I> for I {
    #[inline(always)]
    fn open(&mut self) -> &mut I {
        self
    }
}
