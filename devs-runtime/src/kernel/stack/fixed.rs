//! Stands in for `switch` on the targets that cannot switch stacks.

/// Whether this target can move to a larger stack.
pub const CAN_GROW: bool = false;

pub fn on_own_stack(_: usize, work: &mut dyn FnMut()) {
    work();
}
