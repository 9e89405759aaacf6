//! What a generated coupling calls at run time.

use std::marker::PhantomData;

use crate::kernel::fault::{Fault, Outcome};
use crate::message::mail::Post;
use crate::reflect::Layout;
use crate::{Bag, ErrorKind};

/// Gives back a closure that finds one port among the bags `I`, and with it the port's type.
#[inline(always)]
pub fn port_of<I, T: 'static, F: Fn(&mut I) -> &mut Bag<T>>(port: F) -> (F, PhantomData<T>) {
    (port, PhantomData)
}

/// Gives a variable the type of a port, so that a translation is coerced when it is assigned.
///
/// # Panics
/// Always. It stands only in code that never runs.
pub fn message_of<T>(_: PhantomData<T>) -> T {
    unreachable!()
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

/// Gives each addressee a copy of the whole bag, and says so, unless one of them may come twice.
#[inline(always)]
pub fn spread<I, Sent, Taken: 'static>(
    bag: &Bag<Sent>,
    addressees: Bag<usize>,
    to: &mut impl Post<I>,
    port: impl Fn(&mut I) -> &mut Bag<Taken>,
    copy: impl Fn(&Sent) -> Taken,
) -> bool {
    let are_distinct = addressees.iter().is_sorted_by(|earlier, later| earlier < later);
    if are_distinct {
        for position in addressees {
            to.send_copies(position, &port, bag, &copy);
        }
    }
    are_distinct
}

/// Checks a coupling's indices for one sender, and knows whom to blame.
#[derive(Clone, Copy)]
pub struct IndexCheck {
    /// The coupled model.
    pub layout: &'static Layout,
    /// The coupling's position in the layout.
    pub coupling: usize,
    /// The sender's index, or 0.
    pub sender: usize,
}

impl IndexCheck {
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
    let mistake = format!("index {index} is outside an array of length {width}");
    misrouted(layout, coupling, sender, &mistake)
}

#[cold]
#[inline(never)]
fn to_itself(layout: &Layout, coupling: usize, sender: usize) -> Fault {
    misrouted(layout, coupling, sender, &format!("element {sender} sends to itself"))
}

/// Blames the sender, which for an input coupling is the coupled model.
fn misrouted(layout: &Layout, coupling: usize, sender: usize, mistake: &str) -> Fault {
    let coupling = &layout.couplings[coupling];
    let cause = format_args!("{mistake}, in the coupling `{}`", coupling.text);
    let fault = Fault::new(ErrorKind::Routing, cause);
    match coupling.source.field {
        Some(field) => fault.within(layout.fields[field], coupling.source.index.map(|_| sender)),
        None => fault,
    }
}
