//! Whether a type has `Debug`, `Clone` or `Send`. Generic code cannot ask that, but generated code can, as
//! it stands where the type is known.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

#[cfg(feature = "threads")]
use crate::composition::AllowsThreads;
use crate::composition::Field;
use crate::message::mail::Format;

/// Asks about `T`. On `&Inspect<T>`, method lookup tries the traits named `With..` first, and takes
/// those named `Without..` if their bounds do not hold.
pub struct Inspect<T: ?Sized>(pub PhantomData<T>);

impl<T> Inspect<T> {
    /// Asks about the type of a value.
    #[inline]
    pub fn of(_: &T) -> Self {
        Self(PhantomData)
    }
}

/// The case of [`Inspect`] where `T` is known to have `Debug`.
pub trait WithDebug<T> {
    /// `T`'s formatter.
    fn __devs_format(&self) -> Option<Format>
    where
        T: 'static;
    /// The value as `Debug`.
    fn __devs_view<'a>(&self, value: &'a T) -> Option<&'a dyn Debug>;
}

impl<T: Debug> WithDebug<T> for Inspect<T> {
    fn __devs_format(&self) -> Option<Format>
    where
        T: 'static,
    {
        Some(|value, f| value.downcast_ref::<T>().ok_or(fmt::Error)?.fmt(f))
    }
    fn __devs_view<'a>(&self, value: &'a T) -> Option<&'a dyn Debug> {
        Some(value)
    }
}

/// The case of [`Inspect`] where `T` is not known to have `Debug`.
pub trait WithoutDebug<T> {
    /// No formatter.
    fn __devs_format(&self) -> Option<Format> {
        None
    }
    /// No view.
    fn __devs_view<'a>(&self, _: &'a T) -> Option<&'a dyn Debug> {
        None
    }
}

impl<T> WithoutDebug<T> for &Inspect<T> {}

/// The case of [`Inspect`] where `T` is known to have `Clone`.
pub trait WithClone<T> {
    /// A clone of the value.
    fn __devs_copy(&self, value: &T) -> Option<T>;
}

impl<T: Clone> WithClone<T> for Inspect<T> {
    fn __devs_copy(&self, value: &T) -> Option<T> {
        Some(value.clone())
    }
}

/// The case of [`Inspect`] where `T` is not known to have `Clone`.
pub trait WithoutClone<T> {
    /// No clone.
    fn __devs_copy(&self, _: &T) -> Option<T> {
        None
    }
}

impl<T> WithoutClone<T> for &Inspect<T> {}

/// The case of [`Inspect`] where `F` is an array whose elements may run on several threads.
pub trait WithThreads<F: Field> {
    /// The field's state, which now knows how to share out transitions.
    fn __devs_allow_threads(&self, state: F::State) -> F::State;
}

#[cfg(feature = "threads")]
impl<F: Field<State: AllowsThreads>> WithThreads<F> for Inspect<F> {
    fn __devs_allow_threads(&self, mut state: F::State) -> F::State {
        state.allow_threads();
        state
    }
}

/// The other case of [`Inspect`].
pub trait WithoutThreads {
    /// The state as it is.
    #[inline]
    fn __devs_allow_threads<S>(&self, state: S) -> S {
        state
    }
}

impl<F> WithoutThreads for &Inspect<F> {}
