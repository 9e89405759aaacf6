//! Sets of ports that several models share, so that one model can stand for another.

use crate::{Composed, Model, Ports};

/// A model with the port set `S`. As a bound, it lets a coupled model wire a component whose type
/// is a parameter.
///
/// `S` is a struct marked [`#[ports]`](macro@crate::ports), and a model fits it by naming it in
/// `ports = S`. A `Box`, `Option` or [`Composed`] of such a model fits too.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[ports(inputs(job: u32), outputs(done: u32))]
/// struct Stage;
///
/// #[atomic(ports = Stage)]
/// struct Lathe;
/// impl Atomic for Lathe {}
///
/// #[coupled(ports = Stage, couplings(job -> first.job, first.done -> last.job, last.done -> done))]
/// struct Tandem<A: Fits<Stage>, B: Fits<Stage>> {
///     first: A,
///     last: B,
/// }
///
/// let three = Tandem { first: Lathe, last: Tandem { first: Lathe, last: Lathe } };
/// Simulation::builder(three).build()?;
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be a model with the ports of `{S}`",
    label = "does not fit",
    note = "a model fits if its attribute says `ports = {S}`, \
            and a type parameter if it has the bound `Fits<{S}>`"
)]
pub trait Fits<S: Ports>:
    Model<Inputs = S::Inputs, Outputs = S::Outputs> + HasPortSet<Set: SamePorts<S>>
{
}

// The comparison is a bound on the set, not on the model, so that its error can name both sets.
impl<M, Own, S> Fits<S> for M
where
    M: HasPortSet<Set = Own> + Model<Inputs = Own::Inputs, Outputs = Own::Outputs>,
    Own: SamePorts<S>,
    S: Ports,
{
}

/// A type whose ports are declared by a known attribute.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model or a port set",
    label = "declares no ports",
    note = "a port set is a struct marked `#[ports(inputs(..), outputs(..))]`, \
            and a model takes it with `ports = Set` in its attribute"
)]
pub trait HasPortSet: Ports + Sized {
    /// The type that declares the ports: a shared set, or else the model itself.
    #[doc(hidden)]
    type Set: Ports;

    /// A clone, if the macro could see that the type has `Clone`.
    #[doc(hidden)]
    fn __devs_clone(&self) -> Option<Self> {
        None
    }
}

/// A model must have the very port set that it is asked to fit.
#[diagnostic::on_unimplemented(
    message = "this model has the ports of `{Self}`, but it needs those of `{S}`",
    label = "does not fit `{S}`",
    note = "declare its ports as `ports = {S}`, or wrap it in a `#[coupled(ports = {S}, ..)]` \
            whose couplings lead to its own ports",
    note = "if `{S}` is a model that names a port set, ask for that set instead"
)]
pub trait SamePorts<S: Ports>: Ports<Inputs = S::Inputs, Outputs = S::Outputs> {}

#[diagnostic::do_not_recommend]
impl<S: Ports> SamePorts<S> for S {}

#[diagnostic::do_not_recommend]
impl<M: HasPortSet> HasPortSet for Box<M> {
    type Set = M::Set;

    fn __devs_clone(&self) -> Option<Self> {
        M::__devs_clone(self).map(Self::new)
    }
}

#[diagnostic::do_not_recommend]
impl<M: HasPortSet> HasPortSet for Option<M> {
    type Set = M::Set;

    fn __devs_clone(&self) -> Option<Self> {
        self.as_ref().map_or(Some(None), |model| model.__devs_clone().map(Some))
    }
}

#[diagnostic::do_not_recommend]
impl<M: HasPortSet + Model> HasPortSet for Composed<M> {
    type Set = M::Set;

    fn __devs_clone(&self) -> Option<Self> {
        M::__devs_clone(self).map(Self::new)
    }
}
