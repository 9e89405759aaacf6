//! Advice to the optimiser.

/// Moves the caller's branch out of the way of the common case.
#[cold]
#[inline(always)]
pub(crate) fn rarely() {}
