//! Mail on its way to an array's elements.

use std::mem::{replace, take};

use crate::Bag;
use crate::composition::Held;
use crate::composition::queue::index_set::{IndexSet, Run};
use crate::message::mail::{Mail, Post};

/// An inbox for each element.
pub(super) struct Mailboxes<I> {
    pub(super) inboxes: Box<[I]>,
    /// Includes every element whose inbox is not empty.
    pub(super) opened: IndexSet,
}

impl<I: Mail> Mailboxes<I> {
    pub(super) fn new(len: usize) -> Self {
        Self { inboxes: (0..len).map(|_| I::default()).collect(), opened: IndexSet::new(len) }
    }

    /// With the model's own `len`, a coupling's test of an index does for the bounds check too.
    #[inline(always)]
    pub(super) fn parking(&mut self, len: usize) -> Parking<'_, I> {
        Parking { inboxes: &mut self.inboxes[..len], opened: &mut self.opened, recent: Run::EMPTY }
    }

    #[inline(always)]
    fn open(&mut self, index: usize) -> &mut I {
        self.opened.insert(index);
        &mut self.inboxes[index]
    }
}

/// The mailboxes while many senders fill them. It is a local, so its fields stay in registers.
pub(super) struct Parking<'a, I> {
    inboxes: &'a mut [I],
    opened: &'a mut IndexSet,
    /// The latest addressees, not yet in `opened`.
    recent: Run,
}

impl<I> Post<I> for Parking<'_, I> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.inboxes.len()
    }

    #[inline(always)]
    fn open(&mut self, index: usize) -> &mut I {
        if !self.recent.covers(index) {
            self.opened.insert_run(replace(&mut self.recent, Run::around(index)));
        }
        self.recent.insert(index);
        &mut self.inboxes[index]
    }

    #[inline(always)]
    fn broadcast(&mut self, sender: Option<usize>, mut deliver: impl FnMut(&mut I)) {
        self.opened.fill(self.inboxes.len());
        for (index, inbox) in self.inboxes.iter_mut().enumerate() {
            if Some(index) != sender {
                deliver(inbox);
            }
        }
    }

    #[inline(always)]
    fn close(self) {
        self.opened.insert_run(self.recent);
    }
}

/// The inbox of a step's only addressee so far. It is on the stack, so that a lone message
/// touches no mailbox.
#[derive(Default)]
pub struct Hand<I: Mail> {
    pub(super) addressee: Option<usize>,
    pub(super) inbox: Held<I>,
}

/// Uses the hand while there is one addressee, and the mailboxes from the second on.
pub(super) struct Courier<'a, I: Mail> {
    pub(super) hand: &'a mut Hand<I>,
    pub(super) mailboxes: &'a mut Mailboxes<I>,
}

impl<I: Mail> Courier<'_, I> {
    /// Moves what is in the hand to its mailbox.
    #[inline(always)]
    fn put_down(&mut self) {
        if let Some(addressee) = self.hand.addressee.take() {
            // The hand is used only while every mailbox is empty, so nothing is lost.
            std::mem::forget(replace(self.mailboxes.open(addressee), take(self.hand.inbox.get())));
        }
    }
}

impl<I: Mail> Post<I> for Courier<'_, I> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.mailboxes.inboxes.len()
    }

    #[inline(always)]
    fn open(&mut self, index: usize) -> &mut I {
        self.put_down();
        self.mailboxes.open(index)
    }

    #[inline(always)]
    fn broadcast(&mut self, sender: Option<usize>, deliver: impl FnMut(&mut I)) {
        self.put_down();
        self.mailboxes.parking(self.width()).broadcast(sender, deliver);
    }

    #[inline(always)]
    fn send<T: 'static>(
        &mut self,
        index: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        let by_hand = match self.hand.addressee {
            Some(addressee) => addressee == index,
            None => self.mailboxes.opened.is_empty(),
        };
        if by_hand {
            self.hand.addressee = Some(index);
            port(self.hand.inbox.get()).send(message);
        } else {
            port(self.open(index)).send(message);
        }
    }
}
