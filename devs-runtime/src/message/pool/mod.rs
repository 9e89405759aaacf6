//! The storage of a bag's second and later messages.
//!
//! In a grid most bags hold a few messages. Safe code must look up a spare `Vec` by its message
//! type, which would take most of the time of a step. A block is untyped while it is spare, so
//! taking and returning one is a few loads and stores. CI runs the tests at the end of this file
//! under Valgrind.

#![allow(unsafe_code)]

mod rest;
mod spares;

use std::marker::PhantomData;
use std::mem::needs_drop;
use std::ptr::{self, NonNull};

pub(super) use self::rest::{Drain, Rest};
use self::spares::{Class, give, give_large, has_spare, take};
pub(crate) use self::spares::{free_spares, sort_spares};
use super::traffic;

/// The start of a block. Its messages follow, at [`Block::OFFSET`].
#[repr(C)]
struct Header {
    len: usize,
    capacity: usize,
}

/// A list of messages behind one pointer. The first `len` of them are initialised, and the block
/// was allocated for `class_of::<T>(capacity)`.
pub struct Block<T> {
    header: NonNull<Header>,
    messages: PhantomData<T>,
}

// SAFETY: A block owns its messages as a `Vec` does, and any thread may free or keep its memory.
unsafe impl<T: Send> Send for Block<T> {}
// SAFETY: A shared block only gives shared references to its messages.
unsafe impl<T: Sync> Sync for Block<T> {}

impl<T> Block<T> {
    const OFFSET: usize = size_of::<Header>().next_multiple_of(align_of::<T>());
    /// What one message counts for in the traffic of a run. A large one takes longer to move.
    const LOAD: usize = 1 + size_of::<T>() / 32;
    const FIRST_CLASS: Class = Self::class_of(7);
    const FIRST_CAPACITY: usize = Self::capacity_of(Self::FIRST_CLASS);

    const fn class_of(messages: usize) -> Class {
        Class::new(
            messages.saturating_mul(size_of::<T>()).saturating_add(Self::OFFSET),
            align_of::<T>(),
        )
    }

    const fn capacity_of(class: Class) -> usize {
        match (class.bytes() - Self::OFFSET).checked_div(size_of::<T>()) {
            Some(capacity) => capacity,
            None => 1 << 12,
        }
    }

    /// An empty block of the smallest class.
    #[inline(always)]
    pub fn small() -> Self {
        Self::of_class(Self::FIRST_CLASS, Self::FIRST_CAPACITY)
    }

    /// An empty block with room for `messages`, unless the run is flooded with them.
    #[inline]
    pub fn with_room(messages: usize) -> Option<Self> {
        if messages <= Self::FIRST_CAPACITY {
            return Some(Self::small());
        }
        if size_of::<T>() == 0 {
            // These take no memory, but count as if they did, so that a flood of them ends too.
            let capacity = messages.saturating_mul(2);
            let is_admitted = traffic::admits(messages, capacity.saturating_mul(4));
            return is_admitted.then(|| Self::of_class(Self::FIRST_CLASS, capacity));
        }
        let class = Self::class_of(messages);
        let fresh = if has_spare(class) { 0 } else { class.bytes() };
        traffic::admits(messages, fresh).then(|| Self::of_class(class, Self::capacity_of(class)))
    }

    #[inline(always)]
    fn of_class(class: Class, capacity: usize) -> Self {
        let header = take(class).cast::<Header>();
        // SAFETY: Every class is large and aligned enough for a header, and the block is ours.
        unsafe { header.write(Header { len: 0, capacity }) };
        Self { header, messages: PhantomData }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        // SAFETY: The header is initialised for as long as the block lives.
        unsafe { (*self.header.as_ptr()).len }
    }

    /// How many more messages fit.
    #[inline(always)]
    pub fn room(&self) -> usize {
        // SAFETY: As in `len`.
        unsafe { (*self.header.as_ptr()).capacity - self.len() }
    }

    /// # Safety
    /// Exactly the first `len` messages must be initialised and owned by the block.
    #[inline(always)]
    unsafe fn set_len(&mut self, len: usize) {
        // SAFETY: As in `len`.
        unsafe { (*self.header.as_ptr()).len = len };
    }

    #[inline(always)]
    fn start(&self) -> *mut T {
        // SAFETY: The block has at least `OFFSET` bytes.
        unsafe { self.header.byte_add(Self::OFFSET).cast().as_ptr() }
    }

    /// Adds a message, or gives it back if there is no room.
    #[inline(always)]
    pub fn try_push(&mut self, message: T) -> Result<(), T> {
        let len = self.len();
        if self.room() == 0 {
            return Err(message);
        }
        // SAFETY: The place after the last message is inside the block, and is then initialised.
        unsafe {
            self.start().add(len).write(message);
            self.set_len(len + 1);
        }
        Ok(())
    }

    /// Adds a copy of each message. They must fit.
    #[inline]
    pub fn extend_with_copies<S>(&mut self, messages: &[S], copy: impl Fn(&S) -> T) {
        assert!(messages.len() <= self.room());
        let len = self.len();
        for (at, message) in messages.iter().enumerate() {
            // SAFETY: They fit. Each is counted as soon as it is written if it needs dropping, so a
            // panic in `copy` leaks nothing that matters.
            unsafe {
                self.start().add(len + at).write(copy(message));
                if needs_drop::<T>() {
                    self.set_len(len + at + 1);
                }
            }
        }
        // SAFETY: All copies have been written.
        unsafe { self.set_len(len + messages.len()) };
    }

    /// Moves all messages of `other` behind these. They must fit.
    #[inline]
    pub fn append(&mut self, mut other: Self) {
        let (len, more) = (self.len(), other.len());
        assert!(more <= self.room());
        // SAFETY: They fit, two blocks never overlap, and only `self` owns the messages afterwards.
        unsafe {
            ptr::copy_nonoverlapping(other.start(), self.start().add(len), more);
            other.set_len(0);
            self.set_len(len + more);
        }
    }

    /// Drops the messages from `first` on and returns the memory.
    ///
    /// # Safety
    /// The earlier messages must have been moved out, and the block must not be used again.
    #[inline(never)]
    unsafe fn release(header: NonNull<Header>, first: usize) {
        // SAFETY: The caller gives up the block. If a message panics in its drop, the memory leaks.
        unsafe {
            let Header { len, capacity } = header.read();
            let start = header.byte_add(Self::OFFSET).cast::<T>().as_ptr();
            ptr::slice_from_raw_parts_mut(start.add(first), len - first).drop_in_place();
            traffic::count(len.saturating_mul(Self::LOAD));
            if capacity == Self::FIRST_CAPACITY || size_of::<T>() == 0 {
                give(header.cast(), Self::FIRST_CLASS);
            } else {
                give_large(header.cast(), Self::class_of(capacity));
            }
        }
    }
}

impl<T> Drop for Block<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: This is the last use of the block.
        unsafe { Self::release(self.header, 0) };
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::rc::Rc;

    use crate::Bag;

    /// Fills, copies, joins and partly drains bags of every length around the classes' limits. Spare
    /// blocks are freed in between, so that Valgrind sees any use after a release.
    fn behaves_as_a_vec<T: Clone + PartialEq + Debug + 'static>(make: impl Fn(usize) -> T) {
        for len in (0..40).chain([111, 112, 113, 114, 500, 2_000]) {
            let expected = Vec::from_iter((0..len).map(&make));
            let mut bag = Bag::default();
            bag.extend(expected.iter().cloned());
            let (mut copy, mut joined) = (bag.clone(), bag.clone());
            joined.append(&mut copy);
            joined.append_copies(&bag, T::clone);
            super::sort_spares(len);
            super::free_spares();
            assert!(copy.is_empty() && joined.iter().eq(expected.iter().cycle().take(3 * len)));
            assert!(joined.iter().all(|message| std::ptr::from_ref(message).is_aligned()));
            let mut messages = bag.into_iter();
            assert!(messages.by_ref().take(len / 2).eq(expected[..len / 2].iter().cloned()));
            assert_eq!(messages.len(), len - len / 2);
        }
    }

    #[test]
    fn messages_of_any_size_and_alignment_come_out_as_they_went_in() {
        #[derive(Clone, Debug, PartialEq)]
        #[repr(align(256))]
        struct Aligned(usize);
        #[derive(Clone, Debug, PartialEq)]
        #[repr(align(64))]
        struct AlignedNothing;

        behaves_as_a_vec(|_| ());
        behaves_as_a_vec(|n| n as u8);
        behaves_as_a_vec(|n| n as u16);
        behaves_as_a_vec(|n| (n % 3 > 0).then_some(n as u8));
        behaves_as_a_vec(|n| std::cell::Cell::new(n as u8));
        behaves_as_a_vec(|n| [n as u8; 3]);
        behaves_as_a_vec(|n| n as u128);
        behaves_as_a_vec(|n| n.to_string());
        behaves_as_a_vec(Aligned);
        behaves_as_a_vec(|_| AlignedNothing);
    }

    #[test]
    fn each_message_is_dropped_once_even_after_a_panic() {
        let counted = Rc::new(());
        behaves_as_a_vec(|_| Rc::clone(&counted));
        let (mut bag, mut copies) = (Bag::default(), Bag::default());
        bag.extend((0..20).map(|n| (n, Rc::clone(&counted))));
        let copy = |message: &(i32, Rc<()>)| {
            assert!(message.0 != 12, "a copy fails");
            message.clone()
        };
        assert!(catch_unwind(AssertUnwindSafe(|| copies.append_copies(&bag, copy))).is_err());
        drop((bag, copies));
        assert_eq!(Rc::strong_count(&counted), 1);
    }

    #[test]
    fn a_thread_keeps_no_block_that_it_only_received() {
        let mut bag = Bag::default();
        bag.extend([1_u64, 2, 3]);
        let receiver = std::thread::spawn(move || {
            drop(bag);
            super::has_spare(super::Block::<u64>::FIRST_CLASS)
        });
        assert!(!receiver.join().unwrap());
    }
}
