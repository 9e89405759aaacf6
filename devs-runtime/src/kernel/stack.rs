//! Stack room for deep hierarchies, on whatever thread the user runs them.
//!
//! Safe Rust cannot ask how much of a thread's stack is left. So the engine counts on
//! [`ON_ANY_THREAD`] bytes from where it was called, and moves to a stack of its own when it needs
//! more. A thread keeps such stacks for its next call. On a target that cannot switch stacks,
//! [`fits`] tells which models must be refused.

// The condition is that of the dependency on corosensei in Cargo.toml.
#[cfg_attr(
    not(any(
        all(windows, any(target_arch = "x86_64", target_arch = "x86")),
        all(
            unix,
            any(
                target_arch = "x86_64",
                target_arch = "x86",
                target_arch = "aarch64",
                target_arch = "riscv64",
                target_arch = "loongarch64"
            )
        ),
        all(
            target_os = "linux",
            any(target_arch = "arm", all(target_arch = "powerpc64", target_endian = "little"))
        )
    )),
    path = "stack/fixed.rs"
)]
mod switch;

use std::cell::Cell;

pub(crate) use self::switch::CAN_GROW;
use self::switch::on_own_stack;

/// Enough for one level's frames in a debug build, several times over.
const PER_LEVEL: usize = 16 << 10;
/// Mail travels on the stack, and a level's frames can hold this many copies of it.
const COPIES_OF_MAIL: usize = if cfg!(debug_assertions) { 128 } else { 32 };
/// The same for a level's state, while it is built.
const COPIES_OF_STATE: usize = 32;
/// Left for the models' own functions.
const FOR_MODELS: usize = 256 << 10;
/// Up to this depth any thread's stack will do.
const SHALLOW: usize = 16;
/// The room that the engine counts on in a stack that is not its own.
const ON_ANY_THREAD: usize = SHALLOW * PER_LEVEL + FOR_MODELS;

/// How many ordinary levels one counts for, if its mail takes this many bytes.
pub(crate) fn levels_for_mail(bytes: usize) -> usize {
    1 + bytes * COPIES_OF_MAIL / PER_LEVEL
}

/// Whether a model of this depth, with mail of this many bytes, can be given the stack it needs.
#[inline]
pub(crate) fn fits(depth: usize, mail: usize) -> bool {
    /// What WebAssembly and the main thread of Windows start with.
    const FIXED_STACK: usize = 1 << 20;
    let frames = if cfg!(debug_assertions) { PER_LEVEL } else { PER_LEVEL / 8 };
    let level = frames.saturating_add(mail.saturating_mul(COPIES_OF_MAIL));
    CAN_GROW || depth.saturating_mul(level) <= FIXED_STACK - FOR_MODELS
}

/// Runs one level of a recursion whose depth is not known yet.
#[inline]
pub(crate) fn grow_as_needed<R>(level: impl FnOnce() -> R) -> R {
    with_bytes(FOR_MODELS, level)
}

/// The same for a level that builds a state `S`, which may have large bags in it.
#[inline]
pub(crate) fn grow_to_build<S, R>(level: impl FnOnce() -> R) -> R {
    with_bytes(FOR_MODELS + size_of::<S>() * COPIES_OF_STATE, level)
}

/// Runs a whole recursion of a known depth, so that its levels need no check.
#[inline]
pub(crate) fn with_room_for<R>(depth: usize, recursion: impl FnOnce() -> R) -> R {
    if depth <= SHALLOW {
        return recursion();
    }
    with_bytes(depth.saturating_mul(PER_LEVEL).saturating_add(FOR_MODELS), recursion)
}

/// Runs `work` with at least this many bytes of stack below it.
#[inline]
fn with_bytes<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    provide(bytes, &mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

/// The part of [`with_bytes`] that is compiled once, whatever the model.
fn provide(bytes: usize, work: &mut dyn FnMut()) {
    let here = std::ptr::from_ref(&bytes).addr();
    let mut room = ROOM.get();
    // The position is outside the known room in an outermost call, and after a model's own code
    // has switched stacks.
    if !(room.bottom..=room.top).contains(&here) {
        room = Room { bottom: here.saturating_sub(ON_ANY_THREAD), top: here };
    }
    if here - room.bottom >= bytes { room.run(work) } else { on_own_stack(bytes, work) }
}

/// The addresses of the current stack that the engine may use. Stacks grow downwards.
#[derive(Clone, Copy)]
struct Room {
    bottom: usize,
    top: usize,
}

thread_local! {
    static ROOM: Cell<Room> = const { Cell::new(Room { bottom: 0, top: 0 }) };
}

impl Room {
    /// Makes this the thread's room until `work` returns or panics.
    fn run(self, work: &mut dyn FnMut()) {
        struct Restore(Room);
        impl Drop for Restore {
            fn drop(&mut self) {
                ROOM.set(self.0);
            }
        }
        let _outer = Restore(ROOM.replace(self));
        work();
    }
}
