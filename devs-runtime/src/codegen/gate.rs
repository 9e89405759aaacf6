//! The checks that a type is a model, and the gate that makes each failure a single error.

use crate::composition::Field;
use crate::{Atomic, Ports};

/// Generated code makes a check in `OPEN`, and names the checked type through [`Passes`]. After a
/// failed check that name has no meaning, so its uses are no further errors.
pub struct Gate<const OPEN: bool>;

/// Names `T` through a [`Gate`].
pub trait Passes<T: ?Sized> {
    /// `T`.
    type Type: ?Sized;
}

impl<T: ?Sized> Passes<T> for Gate<true> {
    type Type = T;
}

/// The type of a field that holds components.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a DEVS model, so it cannot be a component",
    label = "not a model",
    note = "if this field holds plain data, mark it `#[param]`",
    note = "a component is a type marked `#[atomic]` or `#[coupled]`, \
            or a `Box`, `Option`, array or `Vec` of one",
    note = "a generic `#[atomic]` type also needs an `impl Atomic`, with bounds that its arguments meet"
)]
pub trait Component {
    /// Something to name.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<F: Field> Component for F {}

/// [`Component`] for a type that uses the coupled model's generic parameters.
#[diagnostic::on_unimplemented(
    message = "this field is not a DEVS model for every choice of the struct's parameters",
    label = "not always a model",
    note = "if it is a model, it needs an `impl Atomic` or `#[coupled]`, \
            and this struct must repeat the bounds of that, such as `T: Clone`",
    note = "if this field holds plain data, mark it `#[param]`"
)]
pub trait GenericComponent {
    /// Something to name.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<F: Field> GenericComponent for F {}

/// An atomic model with its functions. Unlike [`Atomic`], its error lists no other models.
#[diagnostic::on_unimplemented(
    message = "the atomic model `{Self}` has no behaviour",
    label = "marked `#[atomic]`, but there is no `impl Atomic` for it",
    note = "add `impl Atomic for {Self} {{}}`; each of its functions has a default"
)]
pub trait Behaves {
    /// Something to name.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<M: Atomic> Behaves for M {}

/// A type marked `#[atomic]`. On any other, an `impl Atomic` would never be called.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not marked `#[atomic]`, so it cannot have an `impl Atomic`",
    label = "not an atomic model",
    note = "put `#[atomic(inputs(..), outputs(..))]` on its definition",
    note = "a `#[coupled]` model needs no `impl Atomic`: its components give it its behaviour"
)]
pub trait DeclaredAtomic: Ports {}

#[diagnostic::do_not_recommend]
impl<M: Leaf> DeclaredAtomic for M {}

/// What `#[atomic]` implements. It is apart from [`DeclaredAtomic`] to keep a list of all other
/// models out of that error.
pub trait Leaf: Ports {}
