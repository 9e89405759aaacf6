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

    /// Shows each field's name, and its value if the macro could see that it has `Debug`.
    #[doc(hidden)]
    #[inline]
    fn __devs_fields(&self, _: &mut FieldVisitor<'_>) {}
}

/// Takes the fields of a model that has no `Debug` of its own.
pub type FieldVisitor<'a> = dyn FnMut(&str, Option<&dyn Debug>) + 'a;

/// The input bags of model `M`, one field for each port.
pub type Inputs<M> = <M as Ports>::Inputs;

/// The output bags of model `M`, one field for each port.
pub type Outputs<M> = <M as Ports>::Outputs;

/// Only a type marked `#[atomic]` may have an `impl Atomic`. On any other it would never be called.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not marked `#[atomic]`, so it cannot have an `impl Atomic`",
    label = "not an atomic model",
    note = "put `#[atomic(inputs(..), outputs(..))]` on its definition",
    note = "a `#[coupled]` model needs no `impl Atomic`: its components give it its behaviour"
)]
pub trait DeclaredAtomic: Ports {}

#[diagnostic::do_not_recommend]
impl<M: MarkedAtomic> DeclaredAtomic for M {}

/// What `#[atomic]` implements. It is apart from [`DeclaredAtomic`] to keep a list of all other
/// models out of that error.
pub trait MarkedAtomic: Ports {}
