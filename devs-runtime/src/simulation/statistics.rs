//! The end of a warm-up.

use crate::kernel::clock::NextEvent;
use crate::kernel::fault::{Fault, Outcome};
use crate::reflect::NodeMut;
use crate::{ErrorKind, Time};

/// Calls `reset_statistics` on every atomic component, depth first.
pub(super) fn reset(node: NodeMut<'_>, now: Time) -> Outcome {
    match node.opened() {
        NodeMut::Atomic(model) => {
            let before = model.next_event();
            model.reset_statistics(now);
            let after = model.next_event();
            if after != before {
                let [before, after] =
                    [before, after].map(|(NextEvent::After(time) | NextEvent::At(time))| time);
                let what = if model.event_time().is_some() { "event time" } else { "time advance" };
                let cause = format_args!(
                    "`reset_statistics` changed the {what} from {before:?} to {after:?}"
                );
                return Err(Fault::new(ErrorKind::TimeAdvance, cause));
            }
        }
        NodeMut::Coupled(model) => {
            for (field, name) in model.layout().fields.iter().enumerate() {
                let field = model.field_mut(field);
                for position in 0..field.positions() {
                    reset(field.component_mut(position), now)
                        .map_err(|fault| fault.within(name, field.index(position)))?;
                }
            }
        }
        NodeMut::Composed(_) | NodeMut::Absent(_) => {}
    }
    Ok(())
}
