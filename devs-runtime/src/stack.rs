//! Stack room for deep hierarchies, on whatever thread the user runs them.

/// Enough for one level's frames in a debug build, several times over.
const PER_LEVEL: usize = 16 << 10;
/// Left for the models' own functions.
const FOR_MODELS: usize = 256 << 10;
/// Up to here any thread's stack will do.
const SHALLOW: usize = 16;

/// Runs one level of a recursion whose depth is not known yet.
#[inline]
pub(crate) fn grow_as_needed<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(FOR_MODELS, 8 * FOR_MODELS, level)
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
