//! One error for a failed check, however often generated code and its users need what was checked.
//!
//! Generated code makes a check inside the constant of a [`Check`], and from then on names the
//! checked type through [`IfPassed`]. If the check fails, that name has no meaning, and the
//! compiler reports nothing about its uses.

/// A check that has been made while `PASSED` was worked out.
pub struct Check<const PASSED: bool>;

/// Names `T`, but only after a [`Check`] that passed.
pub trait IfPassed<T: ?Sized> {
    /// `T`.
    type Type: ?Sized;
}

impl<T: ?Sized> IfPassed<T> for Check<true> {
    type Type = T;
}

/// As [`IfPassed`], for a check that a trait makes. `Self` is inferred as `()` if it finds a port.
pub trait IfFound {
    /// `T`.
    type Type<T>;
    /// The same value.
    fn same<T>(value: &mut T) -> &mut Self::Type<T>;
}

impl IfFound for () {
    type Type<T> = T;

    #[inline(always)]
    fn same<T>(value: &mut T) -> &mut T {
        value
    }
}
