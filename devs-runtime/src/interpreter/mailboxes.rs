//! Every processor's inbox and outbox.
//!
//! They are empty between steps, but their type is not `Send`. Each thread therefore keeps its
//! own, and a simulation can still move between threads.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use crate::message::mail::AnyMail;
use crate::reflect::NodeRef;

/// Mailboxes by processor id.
#[derive(Default)]
pub(super) struct Mailroom {
    pub inboxes: Vec<Box<dyn AnyMail>>,
    pub outboxes: Vec<Box<dyn AnyMail>>,
}

impl Mailroom {
    fn new(root: NodeRef<'_>, open_composed: bool) -> Self {
        let mut mailroom = Self::default();
        mailroom.add(root);
        mailroom.add_components(root, open_composed);
        mailroom
    }

    fn add(&mut self, node: NodeRef<'_>) {
        self.inboxes.push(node.ports().new_inputs());
        self.outboxes.push(node.ports().new_outputs());
    }

    /// Siblings have consecutive ids, so an array's mailboxes are a slice.
    fn add_components(&mut self, node: NodeRef<'_>, open_composed: bool) {
        let node = if open_composed { node.opened() } else { node };
        let NodeRef::Coupled(model) = node else { return };
        let components = || {
            (0..model.layout().fields.len()).flat_map(move |field| {
                (0..model.array_len(field).unwrap_or(1)).map(move |at| model.component(field, at))
            })
        };
        components().for_each(|component| self.add(component));
        components().for_each(|component| self.add_components(component, open_composed));
    }
}

thread_local! {
    static KEPT: RefCell<Vec<(Weak<()>, Mailroom)>> = const { RefCell::new(Vec::new()) };
}

/// An interpreter's claim to a mailroom on any thread.
#[derive(Default)]
pub(super) struct Ticket(Arc<()>);

impl Ticket {
    pub fn check_out(&self, root: NodeRef<'_>, open_composed: bool) -> Mailroom {
        self.withdraw().unwrap_or_else(|| Mailroom::new(root, open_composed))
    }

    /// Keeps a mailroom whose boxes are all empty.
    pub fn check_in(&self, mailroom: Mailroom) {
        let _ = KEPT.try_with(|kept| kept.borrow_mut().push((Arc::downgrade(&self.0), mailroom)));
    }

    fn withdraw(&self) -> Option<Mailroom> {
        let withdraw = |kept: &RefCell<Vec<(Weak<()>, Mailroom)>>| {
            let mut kept = kept.borrow_mut();
            let own = kept.iter().rposition(|(owner, _)| owner.as_ptr() == Arc::as_ptr(&self.0));
            if own.is_none() {
                // Those of interpreters that ended on other threads.
                kept.retain(|(owner, _)| owner.strong_count() > 0);
            }
            own.map(|at| kept.swap_remove(at).1)
        };
        KEPT.try_with(withdraw).ok().flatten()
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.withdraw();
    }
}
