//! Spare storage for bags of more than one message, so that a warm run allocates nothing.
//!
//! Buffers come in size classes. With one list for all sizes, a large bag would now and then get
//! a small buffer and grow it, long after the warm-up.

use std::any::{Any, TypeId};
use std::cell::RefCell;

/// Boxed, so that it adds one word to a bag.
pub(crate) type Buffer<T> = Box<Vec<T>>;

const SMALLEST: usize = 8;

/// The spare buffers of one message type, by size class.
type Shelves<T> = Vec<Vec<Buffer<T>>>;

thread_local! {
    static SPARES: RefCell<Vec<(TypeId, Box<dyn Any>)>> = const { RefCell::new(Vec::new()) };
}

/// An empty buffer with room for `messages`.
pub(crate) fn take<T: 'static>(messages: usize) -> Buffer<T> {
    let class = class_of::<T>(messages);
    with_shelf(class, Vec::pop)
        .flatten()
        .unwrap_or_else(|| Box::new(Vec::with_capacity(SMALLEST << (2 * class))))
}

/// Drops the buffer's messages and keeps its storage.
#[cold]
#[inline(never)]
pub(crate) fn give<T: 'static>(mut buffer: Buffer<T>) {
    // A message may hold a bag of its own, so it must go before the pool is borrowed.
    buffer.clear();
    with_shelf(class_of::<T>(buffer.capacity()), |shelf| shelf.push(buffer));
}

/// Class `c` holds `SMALLEST * 4^c` messages.
fn class_of<T>(messages: usize) -> usize {
    if size_of::<T>() == 0 || messages <= SMALLEST {
        0
    } else {
        ((messages - 1) / SMALLEST).ilog2() as usize / 2 + 1
    }
}

/// Gives `None` while the thread shuts down.
#[inline]
fn with_shelf<T: 'static, R>(
    class: usize,
    action: impl FnOnce(&mut Vec<Buffer<T>>) -> R,
) -> Option<R> {
    let visit = |spares: &RefCell<Vec<(TypeId, Box<dyn Any>)>>| {
        let mut spares = spares.borrow_mut();
        let id = TypeId::of::<T>();
        let position = spares.iter().position(|(known, _)| *known == id).unwrap_or_else(|| {
            spares.push((id, Box::new(Shelves::<T>::new())));
            spares.len() - 1
        });
        let shelves: &mut Shelves<T> = spares[position].1.downcast_mut()?;
        if shelves.len() <= class {
            shelves.resize_with(class + 1, Vec::new);
        }
        Some(action(&mut shelves[class]))
    };
    SPARES.try_with(visit).ok().flatten()
}
