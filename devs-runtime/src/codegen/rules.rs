//! The rules that a model's types must keep, under the names that the compiler's messages use.
//!
//! A macro sees one item only, so it leaves these checks to the compiler. Nothing here is for a
//! model to implement or call.

// Generated code calls each of these traits directly, never through a function with a bound. The
// compiler would quote such a bound in its message.

use std::marker::PhantomData;

use super::checked::IfFound;
use super::shapes::{Changing, Indexed, Single, WithInbox};
use crate::composition::Field;
use crate::message::mail::HasPort;
pub use crate::model::ports::DeclaredAtomic;
pub use crate::swapping::port_set::{HasPortSet, SamePorts};
use crate::{Atomic, Bag, Composed, Fits, Model, Ports};

/// Declares a rule that generated code checks by naming its function `check`.
macro_rules! rule {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        pub trait $name {
            #[doc(hidden)]
            fn check() {}
        }
    };
}

rule! {
    /// A field of a coupled model holds components, unless it is marked `#[param]`.
    #[diagnostic::on_unimplemented(
        message = "`{Self}` is not a DEVS model, so it cannot be a component",
        label = "not a model",
        note = "if this field holds plain data, mark it `#[param]`",
        note = "a component is a type marked `#[atomic]`, `#[coupled]` or `#[one_of]`, \
                or a `Box`, `Option`, array, `Vec` or `Population` of one",
        note = "a generic `#[atomic]` type also needs an `impl Atomic`, with bounds that its arguments meet"
    )]
    Component
}

#[diagnostic::do_not_recommend]
impl<F: Field> Component for F {}

rule! {
    /// A generic field holds components for every choice of the struct's parameters.
    #[diagnostic::on_unimplemented(
        message = "this field is not a DEVS model for every choice of the struct's parameters",
        label = "not always a model",
        note = "if it is a model, it needs an `impl Atomic` or `#[coupled]`, \
                and this struct must repeat the bounds of that, such as `T: Clone`",
        note = "if this field holds plain data, mark it `#[param]`"
    )]
    GenericComponent
}

#[diagnostic::do_not_recommend]
impl<F: Field> GenericComponent for F {}

rule! {
    /// A type marked `#[atomic]` has an `impl Atomic`.
    #[diagnostic::on_unimplemented(
        message = "the atomic model `{Self}` has no behaviour",
        label = "marked `#[atomic]`, but there is no `impl Atomic` for it",
        note = "add `impl Atomic for {Self} {{}}`; each of its functions has a default"
    )]
    HasBehaviour
}

#[diagnostic::do_not_recommend]
impl<M: Atomic> HasBehaviour for M {}

rule! {
    /// What follows `ports =` declares ports.
    #[diagnostic::on_unimplemented(
        message = "`{Self}` is not a port set",
        label = "declares no ports",
        note = "a port set is a struct without fields, marked `#[ports(inputs(..), outputs(..))]`"
    )]
    PortSet
}

#[diagnostic::do_not_recommend]
impl<S: HasPortSet> PortSet for S {}

rule! {
    /// A variant of a `one_of` holds a model.
    #[diagnostic::on_unimplemented(
        message = "`{Self}` is not a DEVS model, so it cannot be a variant of a `one_of`",
        label = "not a model",
        note = "a variant holds one type marked `#[atomic]`, `#[coupled]` or `#[one_of]`, \
                or a `Box` or `Option` of one"
    )]
    VariantModel
}

#[diagnostic::do_not_recommend]
impl<M: Model> VariantModel for M {}

/// The model in a variant fits the port set `S` of its `one_of`.
pub trait VariantOf<S> {
    #[doc(hidden)]
    fn check() {}
}

impl<S: Ports, M: Fits<S>> VariantOf<S> for M {}

rule! {
    /// Only a field with many components takes an index.
    #[diagnostic::on_unimplemented(
        message = "this component is not an array, so it takes no index",
        label = "a single component",
        note = "remove the brackets: `component.port`"
    )]
    TakesIndex
}

#[diagnostic::do_not_recommend]
impl<F: Field<Shape: Indexed>> TakesIndex for F {}

rule! {
    /// A coupling from a field with many components needs an index.
    #[diagnostic::on_unimplemented(
        message = "this component is an array or a population, so it needs an index",
        label = "holds many components",
        note = "write `array[..].port` for every element, or `array[0].port` for one"
    )]
    SendsWithoutIndex
}

#[diagnostic::do_not_recommend]
impl<F: Field<Shape: Single>> SendsWithoutIndex for F {}

rule! {
    /// A coupling into an array needs an index.
    #[diagnostic::on_unimplemented(
        message = "this component is an array, so it needs an index",
        label = "an array of components",
        note = "write `array[..].port` for every element, or `array[0].port` for one"
    )]
    ReceivesWithoutIndex
}

#[diagnostic::do_not_recommend]
impl<F: Field<Shape: WithInbox>> ReceivesWithoutIndex for F {}

rule! {
    /// A coupling may ask how many components a field holds, but may not ask a model for its state.
    #[diagnostic::on_unimplemented(
        message = "a coupling cannot read the state of the component `{Self}`",
        label = "only an array or a `Population` may be asked for `len()` or `is_empty()`",
        note = "the result would depend on the order of transitions; send the value in the message, \
                or keep it in a `#[param]` field"
    )]
    HasLength
}

#[diagnostic::do_not_recommend]
impl<F: Field<Shape: Indexed>> HasLength for F {}

rule! {
    /// A coupling may ask who is in a population, but may not ask a model for its state.
    #[diagnostic::on_unimplemented(
        message = "a coupling cannot read the state of the component `{Self}`",
        label = "only a `Population` may be asked whether it `contains` a member",
        note = "the result would depend on the order of transitions; send the value in the message, \
                or keep it in a `#[param]` field"
    )]
    HasMembers
}

#[diagnostic::do_not_recommend]
impl<F: Field<Shape: Changing>> HasMembers for F {}

rule! {
    /// A coupling may ask whether a component is present, but may not ask a model for its state.
    #[diagnostic::on_unimplemented(
        message = "a coupling cannot read the state of the component `{Self}`",
        label = "only an `Option` may be asked for `is_some()` or `is_none()`",
        note = "the result would depend on the order of transitions; send the value in the message, \
                or keep it in a `#[param]` field"
    )]
    MayBeAbsent
}

#[diagnostic::do_not_recommend]
impl<M> MayBeAbsent for Option<M> {}

#[diagnostic::do_not_recommend]
impl<M: MayBeAbsent> MayBeAbsent for Box<M> {}

#[diagnostic::do_not_recommend]
impl<M: MayBeAbsent + Model> MayBeAbsent for Composed<M> {}

/// Declares the rule that a field has a port among its bags `$mail`. It is for a generic field, whose
/// ports no constant can check.
///
/// The compiler infers `Found` from the port. Without one it knows neither that nor the types that
/// `check` gives, and so reports nothing about their uses.
macro_rules! port_rule {
    ($(#[$attribute:meta])* $name:ident in $mail:ident) => {
        $(#[$attribute])*
        pub trait $name<const ID: u64, Found: IfFound> {
            /// Gives back the bags, and the type of the field to check next.
            #[doc(hidden)]
            #[inline(always)]
            fn check<M, Next>(
                mail: &mut M,
                _: PhantomData<Self>,
            ) -> (&mut Found::Type<M>, PhantomData<Found::Type<Next>>) {
                (Found::same(mail), PhantomData)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<F, const ID: u64, Found: IfFound> $name<ID, Found> for F
        where
            F: Field<$mail: HasPort<ID, Found>>,
        {
        }
    };
}

port_rule! {
    /// A coupling names an output port that the model has.
    #[diagnostic::on_unimplemented(
        message = "`{Self}` has no output port of this name",
        label = "not an output port",
        note = "a coupling runs from a component's output to another's input; \
                if this one is written backwards, swap its ends",
        note = "a type parameter has ports only through a bound such as `M: Fits<Stage>`"
    )]
    HasOutput in Outputs
}

port_rule! {
    /// A coupling names an input port that the model has.
    #[diagnostic::on_unimplemented(
        message = "`{Self}` has no input port of this name",
        label = "not an input port",
        note = "a type parameter has ports only through a bound such as `M: Fits<Stage>`",
        note = "a `Population` has `join` and `leave`, and its members' ports need an index"
    )]
    HasInput in OwnInputs
}

port_rule! {
    /// A coupling with an index names an input port that the elements have.
    #[diagnostic::on_unimplemented(
        message = "the models in `{Self}` have no input port of this name",
        label = "not an input port",
        note = "a type parameter has ports only through a bound such as `M: Fits<Stage>`"
    )]
    ElementsHaveInput in Inputs
}

/// What the rules of a coupling are stated for.
#[derive(Clone, Copy, Debug)]
pub struct Coupling;

/// Stands for [`Coupling`] in a generic model. Its type cannot be written, which keeps the compiler
/// from advising a bound by a trait of this module.
#[doc(hidden)]
pub fn generic_coupling() {}

/// A coupling carries messages only between ports of one type.
///
/// `Self` comes last among the arguments of each function. The compiler then knows both message
/// types before it looks for an implementation, and its error is this one.
#[diagnostic::on_unimplemented(
    message = "this coupling carries `{Sent}` to a port that takes `{Taken}`",
    label = "the port takes `{Taken}`, not `{Sent}`",
    note = "give both ports one type, or translate the message to `{Taken}`: \
            `a.out(m) -> b.port(convert(m))`"
)]
pub trait Carries<Sent: 'static, Taken: 'static> {
    #[doc(hidden)]
    fn message(sent: Sent, port: PhantomData<Taken>, coupling: Self) -> Taken;
    #[doc(hidden)]
    fn move_all(from: &mut Bag<Sent>, to: &mut Bag<Taken>, coupling: Self);
    #[doc(hidden)]
    fn copy_all(
        from: &Bag<Sent>,
        to: &mut Bag<Taken>,
        copy: impl Fn(&Sent) -> Sent,
        coupling: Self,
    );
}

#[diagnostic::do_not_recommend]
impl<T: 'static, C> Carries<T, T> for C {
    #[inline(always)]
    fn message(sent: T, _: PhantomData<T>, _: C) -> T {
        sent
    }

    #[inline(always)]
    fn move_all(from: &mut Bag<T>, to: &mut Bag<T>, _: C) {
        to.append(from);
    }

    #[inline(always)]
    fn copy_all(from: &Bag<T>, to: &mut Bag<T>, copy: impl Fn(&T) -> T, _: C) {
        to.append_copies(from, copy);
    }
}

/// A message that goes to several receivers has `Clone`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` goes to more than one receiver, but cannot be cloned",
    label = "each receiver needs its own copy of this port's messages",
    note = "give `{Self}` `Clone`, by a derive or a bound, or translate the message on all but one coupling"
)]
pub trait FansOut<C = Coupling>: Sized {
    #[doc(hidden)]
    fn copy(&self, coupling: C) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone, C> FansOut<C> for T {
    #[inline(always)]
    fn copy(&self, _: C) -> T {
        self.clone()
    }
}

/// A model sends only on its output ports.
#[diagnostic::on_unimplemented(
    message = "a model cannot send on its input port",
    label = "this is an input port",
    note = "send on a port that is declared in `outputs(..)`"
)]
pub trait Sends {}

/// What `y.port` refers to in `output` when `port` is an input. The bound is on the reference, as
/// the compiler would quote the definition of a struct that fails one.
#[derive(Debug)]
pub struct InputPort<T = ()>(#[doc(hidden)] pub T);

impl<T> InputPort<T>
where
    &'static Self: Sends,
    T: 'static,
{
    #[doc(hidden)]
    pub fn send<M>(&self, _: M) {}

    #[doc(hidden)]
    pub fn extend<M>(&self, _: M) {}
}
