//! Spare storage for bags of more than one message, so that a warm run allocates nothing.
//!
//! Buffers come in size classes. With one list for all sizes, a large bag would now and then get
//! a small buffer and grow it, long after the warm-up.

use std::any::{Any, TypeId};
use std::cell::RefCell;

/// Boxed, so that it adds one word to a bag.
pub(crate) type Buffer<T> = Box<Vec<T>>;

/// The spare buffers of one message type, by size class.
type Shelves<T> = [Vec<Buffer<T>>; usize::BITS as usize / 2];

thread_local! {
    static SPARES: RefCell<Vec<(TypeId, Box<dyn Any>)>> = const { RefCell::new(Vec::new()) };
}

/// An empty buffer with room for `messages`.
#[inline]
pub(crate) fn take<T: 'static>(messages: usize) -> Buffer<T> {
    let class = class_of::<T>(messages);
    with_shelf(class, Vec::pop).flatten().unwrap_or_else(|| allocate(class))
}

/// Drops the buffer's messages and keeps its storage.
#[cold]
#[inline(never)]
pub(crate) fn give<T: 'static>(mut buffer: Buffer<T>) {
    // A message may hold a bag of its own, so it must go before the pool is borrowed.
    buffer.clear();
    with_shelf(class_of::<T>(buffer.capacity()), |shelf| shelf.push(buffer));
}

/// Class 0 holds 8 messages, or 128 bytes of them if that is more. Each class holds four times
/// as many as the one before.
const fn smallest<T>() -> usize {
    match size_of::<T>() {
        0 => usize::MAX,
        size @ 1..16 => 128 / size.next_power_of_two(),
        _ => 8,
    }
}

#[inline(always)]
fn class_of<T>(messages: usize) -> usize {
    if messages <= smallest::<T>() {
        0
    } else {
        ((messages - 1) / smallest::<T>()).ilog2() as usize / 2 + 1
    }
}

#[cold]
#[inline(never)]
fn allocate<T>(class: usize) -> Buffer<T> {
    Box::new(Vec::with_capacity(smallest::<T>() << (2 * class)))
}

/// Gives `None` while the thread shuts down.
#[inline(always)]
fn with_shelf<T: 'static, R>(
    class: usize,
    action: impl FnOnce(&mut Vec<Buffer<T>>) -> R,
) -> Option<R> {
    let visit = |spares: &RefCell<Vec<(TypeId, Box<dyn Any>)>>| {
        let mut spares = spares.borrow_mut();
        let shelves = match spares.iter_mut().find(|(known, _)| *known == TypeId::of::<T>()) {
            Some((_, shelves)) => shelves,
            None => add_shelves::<T>(&mut spares),
        };
        Some(action(&mut shelves.downcast_mut::<Shelves<T>>()?[class]))
    };
    SPARES.try_with(visit).ok().flatten()
}

#[cold]
#[inline(never)]
fn add_shelves<T: 'static>(spares: &mut Vec<(TypeId, Box<dyn Any>)>) -> &mut Box<dyn Any> {
    let shelves: Shelves<T> = std::array::from_fn(|_| Vec::new());
    let position = spares.len();
    spares.push((TypeId::of::<T>(), Box::new(shelves)));
    &mut spares[position].1
}
