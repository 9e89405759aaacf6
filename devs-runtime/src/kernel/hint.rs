//! Advice to the optimiser and the processor.

/// Moves the caller's branch out of the way of the common case.
#[cold]
#[inline(always)]
pub(crate) fn rarely() {}

/// Starts to load memory that will soon be needed.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(_address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: The target has the instruction, which changes nothing and cannot fail.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
