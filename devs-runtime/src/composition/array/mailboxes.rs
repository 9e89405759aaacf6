//! Mail on its way to an array's elements.

use std::mem::{replace, take};

use crate::Bag;
use crate::composition::queue::index_set::{IndexSet, Word};
use crate::composition::{OnStack, release};
use crate::message::mail::{Mail, Post};
use crate::message::pool;

/// With fewer inboxes, their storage fits into the cache in any order.
const LARGE_DELIVERY: u64 = 16_384;

/// An inbox for each element.
pub(super) struct Mailboxes<I> {
    pub(super) inboxes: Box<[I]>,
    /// Includes every element whose inbox is not empty.
    pub(super) opened: IndexSet,
    /// Whether a large delivery has shuffled the spare storage of bags since it was last sorted.
    is_shuffled: bool,
}

impl<I: Mail> Mailboxes<I> {
    pub(super) fn new(len: usize) -> Self {
        Self {
            inboxes: (0..len).map(|_| I::default()).collect(),
            opened: IndexSet::new(len),
            is_shuffled: false,
        }
    }

    /// Notes that this many inboxes were emptied in one step. After every second large delivery the
    /// spare storage is sorted, which measured better than after each or every fourth.
    #[inline(always)]
    pub(super) fn note_delivered(&mut self, inboxes: u64) {
        if inboxes >= LARGE_DELIVERY {
            if self.is_shuffled {
                pool::sort_spares(inboxes as usize);
            }
            self.is_shuffled = !self.is_shuffled;
        }
    }

    /// With the model's own `len`, a coupling's test of an index does for the bounds check too.
    #[inline(always)]
    pub(super) fn parking(&mut self, len: usize) -> Parking<'_, I> {
        Parking { inboxes: &mut self.inboxes[..len], opened: &mut self.opened, recent: Word::EMPTY }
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
    recent: Word,
}

impl<I> Post<I> for Parking<'_, I> {
    #[inline(always)]
    fn send<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        if !self.recent.covers(position) {
            self.opened.insert_word(replace(&mut self.recent, Word::around(position)));
        }
        self.recent.insert(position);
        port(&mut self.inboxes[position]).send(message);
    }

    #[inline(always)]
    fn send_one_of_many<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        let bag = port(&mut self.inboxes[position]);
        if bag.is_empty() {
            self.opened.insert(position);
        }
        bag.send_one_of_many(message);
    }

    #[inline(always)]
    fn send_copies<Sent, T: 'static>(
        &mut self,
        position: usize,
        port: impl Fn(&mut I) -> &mut Bag<T>,
        bag: &Bag<Sent>,
        copy: impl Fn(&Sent) -> T,
    ) {
        self.opened.insert(position);
        port(&mut self.inboxes[position]).append_copies(bag, copy);
    }

    #[inline(always)]
    fn broadcast(&mut self, sender: Option<usize>, mut deliver: impl FnMut(&mut I)) {
        self.opened.fill(self.inboxes.len());
        for (position, inbox) in self.inboxes.iter_mut().enumerate() {
            if Some(position) != sender {
                deliver(inbox);
            }
        }
    }

    #[inline(always)]
    fn close(self) {
        self.opened.insert_word(self.recent);
    }
}

/// The inbox of one sender's only addressee so far. It is on the stack, so that a lone message
/// touches no mailbox.
#[derive(Default)]
pub struct Transit<I: Mail> {
    pub(super) addressee: Option<usize>,
    pub(super) inbox: OnStack<I>,
}

/// Takes one sender's mail: on the stack while there is one addressee, and in the mailboxes from
/// the second on, or if the mail is to be parked.
pub(super) struct Dispatch<'a, I: Mail> {
    pub(super) transit: &'a mut Transit<I>,
    pub(super) mailboxes: &'a mut Mailboxes<I>,
    pub(super) parks: bool,
}

impl<I: Mail> Dispatch<'_, I> {
    /// Moves what is on the stack to its mailbox.
    #[inline(always)]
    fn put_down(&mut self) {
        if let Some(addressee) = self.transit.addressee.take() {
            // The stack is used only while every mailbox is empty, so nothing is lost.
            let mail = release(take(&mut self.transit.inbox));
            std::mem::forget(replace(self.mailboxes.open(addressee), mail));
        }
    }
}

impl<I: Mail> Post<I> for Dispatch<'_, I> {
    #[inline(always)]
    fn send<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        let on_stack = match self.transit.addressee {
            Some(addressee) => addressee == position,
            None => !self.parks && self.mailboxes.opened.is_empty(),
        };
        if on_stack {
            self.transit.addressee = Some(position);
            port(&mut self.transit.inbox).send(message);
        } else {
            self.send_one_of_many(position, port, message);
        }
    }

    #[inline(always)]
    fn send_one_of_many<T: 'static>(
        &mut self,
        position: usize,
        port: impl FnOnce(&mut I) -> &mut Bag<T>,
        message: T,
    ) {
        self.put_down();
        let bag = port(&mut self.mailboxes.inboxes[position]);
        if bag.is_empty() {
            self.mailboxes.opened.insert(position);
        }
        bag.send(message);
    }

    #[inline(always)]
    fn send_copies<Sent, T: 'static>(
        &mut self,
        position: usize,
        port: impl Fn(&mut I) -> &mut Bag<T>,
        bag: &Bag<Sent>,
        copy: impl Fn(&Sent) -> T,
    ) {
        self.put_down();
        port(self.mailboxes.open(position)).append_copies(bag, copy);
    }

    #[inline(always)]
    fn broadcast(&mut self, sender: Option<usize>, deliver: impl FnMut(&mut I)) {
        self.put_down();
        self.mailboxes.parking(self.mailboxes.inboxes.len()).broadcast(sender, deliver);
    }
}
