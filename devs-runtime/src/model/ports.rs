//! A model's input and output ports.

use std::fmt::Debug;

use crate::message::mail::Mail;

/// A type with input and output ports. `#[atomic]` and `#[coupled]` implement it; nothing else
/// should.
#[diagnostic::on_unimplemented(
    message = "`{Self}` declares no ports",
    label = "this type has no `#[atomic]` or `#[coupled]` attribute",
    note = "put `#[atomic(inputs(..), outputs(..))]` on its definition"
)]
pub trait Ports {
    /// A struct with a [`Bag`](crate::Bag) for each input port.
    type Inputs: Mail;
    /// A struct with a [`Bag`](crate::Bag) for each output port.
    type Outputs: Mail;

    /// The model itself, if the macro could see that it has `Debug`.
    #[doc(hidden)]
    #[inline]
    fn __devs_debug(&self) -> Option<&dyn Debug> {
        None
    }
}

/// The input bags of model `M`, one field for each port.
pub type Inputs<M> = <M as Ports>::Inputs;

/// The output bags of model `M`, one field for each port.
pub type Outputs<M> = <M as Ports>::Outputs;
