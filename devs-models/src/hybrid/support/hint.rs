//! Advice to the optimiser.

/// Moves the caller's branch out of the way of the common case.
#[cold]
#[inline(always)]
pub const fn rarely() {}

/// Declares a function that is seldom called from a composed model's loop.
///
/// The usual x86-64 convention lets a callee overwrite every floating-point register, so the loop
/// would keep its numbers in memory even on the paths that make no call. The Windows convention,
/// which any x86-64 system can use, preserves ten of them.
macro_rules! out_of_line {
    ($(#[$attribute:meta])* $visibility:vis fn $($rest:tt)*) => {
        #[cfg(target_arch = "x86_64")]
        #[inline(never)]
        $(#[$attribute])*
        $visibility extern "win64" fn $($rest)*

        #[cfg(not(target_arch = "x86_64"))]
        #[inline(never)]
        $(#[$attribute])*
        $visibility fn $($rest)*
    };
}

pub(in crate::hybrid) use out_of_line;
