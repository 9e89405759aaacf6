//! The trait of all that can be simulated.

use super::Form;
use crate::Ports;
use crate::reflect::{NodeMut, NodeRef};

/// An atomic or coupled model, or a `Box` or `Option` of one. Use it as a bound; the macros
/// implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a DEVS model",
    label = "not a model",
    note = "a model is a type marked `#[atomic]`, `#[coupled]` or `#[one_of]`",
    note = "if this is a field that holds plain data, mark it `#[param]`"
)]
pub trait Model: Ports + Sized {
    #[doc(hidden)]
    type Form: Form<Self>;
}

impl<'a> NodeRef<'a> {
    /// A model behind `dyn`.
    pub fn of<M: Model>(model: &'a M) -> Self {
        M::Form::node(model)
    }
}

impl<'a> NodeMut<'a> {
    /// A model behind `dyn`.
    pub fn of<M: Model>(model: &'a mut M) -> Self {
        M::Form::node_mut(model)
    }
}
