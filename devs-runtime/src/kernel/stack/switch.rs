//! Moves to a stack of the engine's own, and keeps it for the thread's next call.

use std::cell::RefCell;
use std::cmp::Reverse;

use corosensei::stack::{DefaultStack, Stack};

use super::Room;

/// Whether this target can move to a larger stack.
pub const CAN_GROW: bool = true;

/// Added to each new stack, so that a model has no less room there than on a main thread. The
/// system gives a stack memory only as it is touched.
const MARGIN: usize = 8 << 20;
/// More than any system's guard pages, which count towards a stack's size.
const GUARD: usize = 128 << 10;
/// How many stacks a thread keeps while it does not use them.
const KEPT: usize = 4;

thread_local! {
    /// The stacks that are not in use, the largest first.
    static SPARE: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
}

fn size(stack: &DefaultStack) -> usize {
    stack.base().get() - stack.limit().get()
}

pub fn on_own_stack(bytes: usize, work: &mut dyn FnMut()) {
    // `try_with` fails while the thread ends. A stack is then made and dropped each time.
    let spare = SPARE.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        let large_enough = |stack: &_| size(stack) >= bytes.saturating_add(MARGIN / 2);
        spare.iter().rposition(large_enough).map(|smallest| spare.remove(smallest))
    });
    let mut stack = spare.ok().flatten().unwrap_or_else(|| {
        DefaultStack::new(bytes.saturating_add(MARGIN)).unwrap_or_else(|error| {
            panic!("cannot get {} MiB of stack for a deep model: {error}", bytes >> 20)
        })
    });
    let room = Room { bottom: stack.limit().get() + GUARD, top: stack.base().get() };
    corosensei::on_stack(&mut stack, || room.run(work));
    let _ = SPARE.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        spare.push(stack);
        spare.sort_unstable_by_key(|stack| Reverse(size(stack)));
        spare.truncate(KEPT);
    });
}

#[cfg(test)]
mod tests {
    use super::super::{grow_as_needed, with_room_for};
    use super::*;

    fn spare_stacks() -> Vec<usize> {
        SPARE.with_borrow(|spare| spare.iter().map(|stack| stack.base().get()).collect())
    }

    #[test]
    fn a_shallow_model_gets_no_stack() {
        with_room_for(16, || grow_as_needed(|| grow_as_needed(|| ())));
        assert_eq!(spare_stacks(), []);
    }

    #[test]
    fn later_calls_and_inner_ones_use_the_same_stack() {
        with_room_for(2_000, || ());
        let first = spare_stacks();
        for depth in [200, 2_000, 17] {
            with_room_for(depth, || with_room_for(depth, || assert_eq!(spare_stacks(), [])));
            assert_eq!((spare_stacks(), first.len()), (first.clone(), 1));
        }
    }

    #[test]
    fn a_recursion_spans_stacks_and_a_panic_crosses_them() {
        fn descend(levels: u32) -> u8 {
            let frame = std::hint::black_box([0; 64 << 10]);
            assert!(levels > 0, "at the bottom");
            grow_as_needed(|| descend(levels - 1)) + frame[0]
        }
        let panic = std::panic::catch_unwind(|| descend(400)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"at the bottom"));
        assert_eq!(super::super::ROOM.get().top, 0);
    }
}
