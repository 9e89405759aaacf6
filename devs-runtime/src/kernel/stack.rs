//! Stack room for deep hierarchies, on whatever thread the user runs them.

/// Enough for one level's frames in a debug build, several times over.
const PER_LEVEL: usize = 16 << 10;
/// Mail travels on the stack, and a level's frames can hold this many copies of it.
const COPIES_OF_MAIL: usize = if cfg!(debug_assertions) { 128 } else { 32 };
/// The same for a level's state, while it is built.
const COPIES_OF_STATE: usize = 32;
/// Left for the models' own functions.
const FOR_MODELS: usize = 256 << 10;
/// Up to here any thread's stack will do.
const SHALLOW: usize = 16;

/// How many ordinary levels one counts for, if its mail takes this many bytes.
pub(crate) fn levels_for_mail(bytes: usize) -> usize {
    1 + bytes * COPIES_OF_MAIL / PER_LEVEL
}

/// Runs one level of a recursion whose depth is not known yet.
#[inline]
pub(crate) fn grow_as_needed<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(FOR_MODELS, 8 * FOR_MODELS, level)
}

/// The same for a level that builds a state `S`, which may have large bags in it.
#[inline]
pub(crate) fn grow_to_build<S, R>(level: impl FnOnce() -> R) -> R {
    let bytes = FOR_MODELS + size_of::<S>() * COPIES_OF_STATE;
    stacker::maybe_grow(bytes, 8 * bytes, level)
}

/// Runs a whole recursion of a known depth, so that its levels need no check.
#[inline]
pub(crate) fn with_room_for<R>(depth: usize, recursion: impl FnOnce() -> R) -> R {
    if depth <= SHALLOW {
        return recursion();
    }
    let bytes = depth * PER_LEVEL + FOR_MODELS;
    stacker::maybe_grow(bytes, bytes, recursion)
}
