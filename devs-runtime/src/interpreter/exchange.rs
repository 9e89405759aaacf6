//! What all processors share during a step: the time, the mailboxes and the message counts.

use super::Watcher;
use crate::Time;
use crate::message::mail::AnyMail;
use crate::reflect::step::{Plain, Step, Work};

/// The messages that the interpreter's processors have passed, by Lee and Kim's four kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MessageCounts {
    /// (x): input for a processor.
    pub x: u64,
    /// (y): output from a processor.
    pub y: u64,
    /// (*): a call to make the internal transition.
    pub star: u64,
    /// (done): a processor's report of its next event.
    pub done: u64,
}

pub(super) struct Exchange<'a, 'w> {
    pub now: Time,
    /// By processor id.
    pub inboxes: &'a mut [Box<dyn AnyMail>],
    /// By processor id.
    pub outboxes: &'a mut [Box<dyn AnyMail>],
    pub counts: &'a mut MessageCounts,
    pub work: &'a Work,
    pub watcher: Option<&'a mut (dyn Watcher + 'w)>,
}

impl<'a> Exchange<'a, '_> {
    pub fn step(&self) -> Step<'a> {
        Step { now: self.now, work: self.work, extras: Plain }
    }

    /// Passes (y) if the processor's outbox holds anything, and says whether it did.
    #[inline]
    pub fn pass_y(&mut self, id: usize) -> bool {
        let y = &*self.outboxes[id];
        let sent = y.has_messages();
        if sent {
            self.counts.y += 1;
            if let Some(watcher) = &mut self.watcher {
                watcher.sent(id, self.now, y);
            }
        }
        sent
    }

    /// Passes (x) for the processor's inbox, which holds something.
    #[inline]
    pub fn pass_x(&mut self, id: usize) {
        self.counts.x += 1;
        if let Some(watcher) = &mut self.watcher {
            watcher.received(id, self.now, &*self.inboxes[id]);
        }
    }
}
