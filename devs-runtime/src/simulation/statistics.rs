//! The end of a warm-up.

use crate::kernel::fault::{Fault, Outcome};
use crate::reflect::description::NodeMut;
use crate::{ErrorKind, Time};

/// Calls `reset_statistics` on every atomic component, depth first.
pub(super) fn reset(node: NodeMut<'_>, now: Time) -> Outcome {
    match node.opened() {
        NodeMut::Atomic(model) => {
            let before = model.time_advance();
            model.reset_statistics(now);
            let after = model.time_advance();
            if after != before {
                let cause = format_args!(
                    "`reset_statistics` changed the time advance from {before:?} to {after:?}"
                );
                return Err(Fault::new(ErrorKind::TimeAdvance, cause));
            }
        }
        NodeMut::Coupled(model) => {
            for (field, name) in model.layout().fields.iter().enumerate() {
                let len = model.array_len(field);
                for index in 0..len.unwrap_or(1) {
                    reset(model.component_mut(field, index), now)
                        .map_err(|fault| fault.within(name, len.map(|_| index)))?;
                }
            }
        }
        NodeMut::Island(_) | NodeMut::Absent(_) => {}
    }
    Ok(())
}
