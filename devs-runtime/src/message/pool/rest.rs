//! A bag's second and later messages, in one word.
//!
//! The cells of a large grid send states of a byte or two. Each bag's block would be a miss of the
//! cache, which took half of a step. So a few such messages lie in the word itself.

use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit, needs_drop, take};
use std::panic::RefUnwindSafe;
use std::ptr::{self, NonNull};

use super::{Block, Header};

/// The pointer of a block that it owns, or null. If `T` is tiny it is never null, and may instead be
/// *packed*: the first byte is then twice the number of messages plus 1, and they follow it. No
/// block's address is odd.
pub struct Rest<T> {
    /// A message may have padding, and may be a `Cell`.
    word: UnsafeCell<MaybeUninit<*mut Header>>,
    messages: PhantomData<T>,
}

// SAFETY: It owns its messages as a `Vec` does, and so does a block.
unsafe impl<T: Send> Send for Rest<T> {}
// SAFETY: A shared one only gives shared references to its messages.
unsafe impl<T: Sync> Sync for Rest<T> {}
impl<T: RefUnwindSafe> RefUnwindSafe for Rest<T> {}

impl<T> Rest<T> {
    /// How many messages fit into the word, behind the first byte and aligned.
    const PACKED: usize = match size_of::<T>() {
        _ if needs_drop::<T>() || align_of::<T>() > 2 || cfg!(target_endian = "big") => 0,
        0 => 7,
        size @ (1 | 2) => size_of::<usize>() / size - 1,
        _ => 0,
    };
    pub const IS_TINY: bool = Self::PACKED > 0;

    #[inline(always)]
    fn of_word(word: *mut Header) -> Self {
        Self { word: UnsafeCell::new(MaybeUninit::new(word)), messages: PhantomData }
    }

    /// The number of messages, if they are packed.
    #[inline(always)]
    fn packed(&self) -> Option<usize> {
        if !Self::IS_TINY {
            return None;
        }
        // SAFETY: The first byte is always initialised.
        let tag = unsafe { self.word.get().cast::<u8>().read() };
        (tag & 1 == 1).then_some(usize::from(tag >> 1))
    }

    #[inline(always)]
    fn packed_start(&self) -> *mut T {
        self.word.get().wrapping_byte_add(align_of::<T>().max(size_of::<T>())).cast()
    }

    /// Its block, which it goes on owning.
    #[inline(always)]
    fn block(&self) -> Option<ManuallyDrop<Block<T>>> {
        if self.packed().is_some() {
            return None;
        }
        // SAFETY: A word that is not packed is a whole pointer.
        let header = NonNull::new(unsafe { self.word.get().read().assume_init() })?;
        Some(ManuallyDrop::new(Block { header, messages: PhantomData }))
    }

    /// The first message's place, and the number of messages.
    #[inline(always)]
    fn messages(&self) -> (*mut T, usize) {
        match (self.packed(), self.block()) {
            (Some(len), _) => (self.packed_start(), len),
            (None, Some(block)) => (block.start(), block.len()),
            (None, None) => (ptr::dangling_mut(), 0),
        }
    }

    /// Whether it has neither a message nor a block.
    #[inline(always)]
    pub fn is_unused(&self) -> bool {
        self.packed().map_or_else(|| self.block().is_none(), |len| len == 0)
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        let (start, len) = self.messages();
        // SAFETY: These messages are initialised and aligned, and live as long as `self`.
        unsafe { std::slice::from_raw_parts(start, len) }
    }

    /// Adds a message, or gives it back if there is no room.
    #[inline(always)]
    pub fn try_push(&mut self, message: T) -> Result<(), T> {
        match (self.packed(), self.block()) {
            (Some(len), _) if len < Self::PACKED => {
                // SAFETY: The place after the last message is inside the word.
                unsafe {
                    self.packed_start().add(len).write(message);
                    self.word.get().cast::<u8>().write(2 * len as u8 + 3);
                }
                Ok(())
            }
            (_, Some(mut block)) => block.try_push(message),
            _ => Err(message),
        }
    }

    /// Takes out the messages, in a block if there are any.
    #[inline(always)]
    pub fn take_block(&mut self) -> Option<Block<T>> {
        let rest = take(self);
        if rest.packed().is_some_and(|len| len > 0) {
            return Some(unpacked(rest));
        }
        ManuallyDrop::new(rest).block().map(ManuallyDrop::into_inner)
    }

    /// Stores a block where there is none, with no code to drop the old value.
    #[inline(always)]
    pub fn refill(&mut self, block: Option<Block<T>>) {
        let header = |block| Self::of_word(ManuallyDrop::<Block<T>>::new(block).header.as_ptr());
        std::mem::forget(std::mem::replace(self, block.map_or_else(Self::default, header)));
    }
}

#[cold]
#[inline(never)]
fn unpacked<T>(rest: Rest<T>) -> Block<T> {
    let (mut block, mut messages) = (Block::small(), Drain::new(rest));
    while let Some(message) = messages.next() {
        assert!(block.try_push(message).is_ok(), "the smallest block holds more than a word");
    }
    block
}

impl<T> Default for Rest<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::of_word(ptr::without_provenance_mut(Self::IS_TINY.into()))
    }
}

impl<T> Drop for Rest<T> {
    #[inline(always)]
    fn drop(&mut self) {
        drop(self.block().map(ManuallyDrop::into_inner));
    }
}

/// The messages, by value.
pub struct Drain<T> {
    rest: ManuallyDrop<Rest<T>>,
    /// The messages before this one have been moved out.
    next: usize,
    len: usize,
}

impl<T> Drain<T> {
    #[inline(always)]
    pub fn new(rest: Rest<T>) -> Self {
        Self { len: rest.messages().1, rest: ManuallyDrop::new(rest), next: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len - self.next
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<T> {
        let start = match (self.rest.packed(), self.rest.block()) {
            _ if self.next >= self.len => return None,
            (Some(_), _) => self.rest.packed_start(),
            (None, block) => block?.start(),
        };
        self.next += 1;
        // SAFETY: The message is initialised, and is now counted as moved out.
        Some(unsafe { start.add(self.next - 1).read() })
    }
}

impl<T> Drop for Drain<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(block) = self.rest.block() {
            // SAFETY: `next` messages have been moved out, and `rest` itself is never dropped.
            unsafe { Block::<T>::release(block.header, self.next) };
        }
    }
}
