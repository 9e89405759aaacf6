//! Every processor's inbox and outbox, in a tree like that of the processors.
//!
//! They are empty between steps, but their type is not `Send`. Each thread therefore keeps its
//! own, and a simulation can still move between threads.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use crate::message::mail::AnyMail;
use crate::reflect::watcher::Focus;
use crate::reflect::{CoupledNode, NodeRef};

/// The mailboxes of one coupled model's children.
#[derive(Default)]
pub(super) struct Mailboxes {
    /// One for each child, so an array's are a slice, and then one for each population.
    pub inboxes: Vec<Box<dyn AnyMail>>,
    pub outboxes: Vec<Box<dyn AnyMail>>,
    /// For each child, those of its own children.
    pub inside: Vec<Mailboxes>,
}

/// What one processor works with: its mailboxes, those below it, and its place in a trace.
pub(super) struct OwnMail<'a> {
    pub inbox: &'a mut dyn AnyMail,
    pub outbox: &'a mut Box<dyn AnyMail>,
    pub inside: &'a mut Mailboxes,
    pub focus: Focus,
}

impl Mailboxes {
    /// The mailboxes of these models, and of all inside them.
    pub fn of<'a>(models: impl Iterator<Item = NodeRef<'a>>) -> Self {
        let mut mailboxes = Self::default();
        for model in models {
            mailboxes.inboxes.push(model.ports().new_inputs());
            mailboxes.outboxes.push(model.ports().new_outputs());
            mailboxes.inside.push(Self::inside(model));
        }
        mailboxes
    }

    /// The mailboxes of a model's children. A composed model needs none.
    pub fn inside(model: NodeRef<'_>) -> Self {
        match model {
            NodeRef::Coupled(model) => Self::of_children(model),
            _ => Self::default(),
        }
    }

    fn of_children(model: &dyn CoupledNode) -> Self {
        let fields = (0..model.layout().fields.len()).map(|field| model.field(field));
        let children =
            fields.clone().flat_map(|field| (0..field.positions()).map(|at| field.component(at)));
        let mut mailboxes = Self::of(children);
        mailboxes.inboxes.extend(fields.filter_map(|field| Some(field.population()?.new_inbox())));
        mailboxes
    }

    #[inline(always)]
    pub fn mail(&mut self, child: usize, focus: Focus) -> OwnMail<'_> {
        let (inbox, outbox) = (&mut *self.inboxes[child], &mut self.outboxes[child]);
        OwnMail { inbox, outbox, inside: &mut self.inside[child], focus }
    }
}

/// The mailboxes of one interpreter, and the count of changes of structure that they fit.
type Kept = (Weak<()>, u64, Mailboxes);

thread_local! {
    static KEPT: RefCell<Vec<Kept>> = const { RefCell::new(Vec::new()) };
}

/// An interpreter's claim to mailboxes on any thread.
#[derive(Default)]
pub(super) struct Claim(Arc<()>);

impl Claim {
    /// The mailboxes that this thread has kept, if they still fit, or else new ones.
    pub fn take(&self, root: NodeRef<'_>, structure: u64) -> Mailboxes {
        match self.withdraw() {
            Some((_, fitted, mailboxes)) if fitted == structure => mailboxes,
            _ => Mailboxes::of([root].into_iter()),
        }
    }

    /// Keeps mailboxes that are all empty.
    pub fn keep(&self, mailboxes: Mailboxes, structure: u64) {
        let _ = KEPT.try_with(|kept| {
            kept.borrow_mut().push((Arc::downgrade(&self.0), structure, mailboxes))
        });
    }

    fn withdraw(&self) -> Option<Kept> {
        let withdraw = |kept: &RefCell<Vec<Kept>>| {
            let mut kept = kept.borrow_mut();
            let own = kept.iter().rposition(|(owner, ..)| owner.as_ptr() == Arc::as_ptr(&self.0));
            if own.is_none() {
                // This drops the mailboxes of interpreters that ended on other threads.
                kept.retain(|(owner, ..)| owner.strong_count() > 0);
            }
            own.map(|at| kept.swap_remove(at))
        };
        KEPT.try_with(withdraw).ok().flatten()
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.withdraw();
    }
}
