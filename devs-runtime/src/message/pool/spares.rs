//! Each thread's spare blocks of memory, by size.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use crate::kernel::hint::prefetch;

/// A size and alignment of blocks. With one list for all sizes, a large bag would now and then get
/// a small block and grow it, long after the warm-up.
#[derive(Clone, Copy)]
pub(super) struct Class {
    size_log: u32,
    /// Such a block is aligned to its own size, and any other to 16 bytes.
    over_aligned: bool,
}

impl Class {
    const COUNT: usize = 2 * usize::BITS as usize;

    /// Each class is four times as large as the one before, and from half a megabyte on twice.
    #[inline]
    pub const fn new(bytes: usize, align: usize) -> Self {
        assert!(bytes <= 1 << (usize::BITS - 2), "a bag is too large");
        let size_log = (bytes - 1).ilog2() + 1;
        Self {
            size_log: if size_log < 19 { size_log | 1 } else { size_log },
            over_aligned: align > 16,
        }
    }

    #[inline]
    pub const fn bytes(self) -> usize {
        1 << self.size_log
    }

    fn layout(self) -> Layout {
        // No type is aligned to more than its size, or to more than 2^29 bytes.
        let align = if self.over_aligned { self.bytes().min(1 << 29) } else { 16 };
        Layout::from_size_align(self.bytes(), align).expect("a class has a valid layout")
    }

    #[inline(always)]
    fn with_shelf<T>(self, action: impl FnOnce(&Shelf) -> T) -> T {
        let number = (2 * self.size_log as usize + usize::from(self.over_aligned)) % Self::COUNT;
        SHELVES.with(
            #[inline(always)]
            |shelves| action(&shelves[number]),
        )
    }
}

/// One thread's spare blocks of one class.
struct Shelf {
    /// A list and not a chain through the blocks, so that taking one does not wait for its memory.
    spares: RefCell<ManuallyDrop<Vec<NonNull<u8>>>>,
    /// The blocks that the thread has allocated. The list grows to about as many and no further,
    /// so those that come from other threads do not pile up.
    allocated: Cell<usize>,
}

impl Shelf {
    const fn new() -> Self {
        Self { spares: RefCell::new(ManuallyDrop::new(Vec::new())), allocated: Cell::new(0) }
    }
}

thread_local! {
    /// It has no destructor, so that an access needs no check.
    static SHELVES: [Shelf; Class::COUNT] = const { [const { Shelf::new() }; Class::COUNT] };
    static CLEAN_UP: CleanUp = const { CleanUp };
}

#[inline]
pub(super) fn has_spare(class: Class) -> bool {
    class.with_shelf(|shelf| !shelf.spares.borrow().is_empty())
}

/// A block of this class, which the caller then owns.
#[inline(always)]
pub(super) fn take(class: Class) -> NonNull<u8> {
    // A list is in use only while the allocator, called from here, sends messages itself.
    let spare = class.with_shelf(|shelf| {
        let mut spares = shelf.spares.try_borrow_mut().ok()?;
        if let Some(&later) = spares.get(spares.len().wrapping_sub(PREFETCHED)) {
            prefetch(later.as_ptr());
        }
        spares.pop()
    });
    spare.unwrap_or_else(|| allocate(class))
}

/// How many blocks ahead one is fetched. A large grid's blocks have left the cache since its last step.
const PREFETCHED: usize = 16;

#[cold]
#[inline(never)]
fn allocate(class: Class) -> NonNull<u8> {
    // A thread that is shutting down keeps nothing.
    if CLEAN_UP.try_with(|_| ()).is_ok() {
        class.with_shelf(|shelf| shelf.allocated.update(|count| count.saturating_add(1)));
    }
    // SAFETY: No class has size 0.
    let block = unsafe { alloc(class.layout()) };
    NonNull::new(block).unwrap_or_else(|| handle_alloc_error(class.layout()))
}

/// # Safety
/// The block must be of this class, and must not be used again.
#[inline(always)]
pub(super) unsafe fn give(block: NonNull<u8>, class: Class) {
    let is_kept = class.with_shelf(|shelf| match shelf.spares.try_borrow_mut() {
        Ok(mut spares) if spares.len() < spares.capacity() => {
            spares.push(block);
            true
        }
        _ => false,
    });
    if !is_kept {
        // SAFETY: As the caller promises.
        unsafe { give_to_full_shelf(block, class) };
    }
}

/// # Safety
/// As for [`give`].
#[cold]
#[inline(never)]
unsafe fn give_to_full_shelf(block: NonNull<u8>, class: Class) {
    class.with_shelf(|shelf| match shelf.spares.try_borrow_mut() {
        Ok(mut spares) if spares.len() < shelf.allocated.get() => spares.push(block),
        // SAFETY: As the caller promises.
        _ => unsafe { free(block, class) },
    });
}

/// A call of its own, so that the caller's shelf for small blocks stays a constant.
///
/// # Safety
/// As for [`give`].
#[inline(never)]
pub(super) unsafe fn give_large(block: NonNull<u8>, class: Class) {
    // SAFETY: As the caller promises.
    unsafe { give(block, class) };
}

/// # Safety
/// As for [`give`].
unsafe fn free(block: NonNull<u8>, class: Class) {
    // SAFETY: The block was allocated with its class's layout.
    unsafe { dealloc(block.as_ptr(), class.layout()) };
}

/// Sorts the next `count` blocks of each class by address.
///
/// Blocks come back in another order than they were taken in, so the steps of a large array
/// shuffle them, until neighbours' mail lies far apart and each bag misses the cache.
pub(crate) fn sort_spares(count: usize) {
    SHELVES.with(|shelves| {
        for mut spares in shelves.iter().filter_map(|shelf| shelf.spares.try_borrow_mut().ok()) {
            let first = spares.len().saturating_sub(count);
            spares[first..].sort_unstable_by_key(|&block| Reverse(block));
        }
    });
}

/// Frees the thread's spare blocks.
pub(crate) fn free_spares() {
    for (size_log, over_aligned) in (0..usize::BITS).flat_map(|log| [(log, false), (log, true)]) {
        let class = Class { size_log, over_aligned };
        let spares = class.with_shelf(|shelf| {
            shelf.allocated.set(0);
            ManuallyDrop::into_inner(shelf.spares.take())
        });
        // SAFETY: These blocks have just left the shelf of their class.
        spares.into_iter().for_each(|block| unsafe { free(block, class) });
    }
}

struct CleanUp;

impl Drop for CleanUp {
    fn drop(&mut self) {
        free_spares();
    }
}
