//! What all processors share during a step: the time, the options and the message counts.

use crate::Time;
use crate::message::mail::AnyMail;
use crate::reflect::step::{Equipped, Options, Step, Work};
use crate::reflect::watcher::Focus;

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

pub(super) struct Exchange<'a> {
    pub now: Time,
    pub counts: &'a mut MessageCounts,
    /// Counts the changes of populations.
    pub structure: &'a mut u64,
    pub work: &'a Work,
    pub options: &'a Options<'a>,
}

impl<'a> Exchange<'a> {
    /// The step, as the model in focus sees it.
    #[inline(always)]
    pub fn step(&self, focus: Focus) -> Step<'a, Equipped<'a>> {
        Step { now: self.now, work: self.work, extras: Equipped { options: self.options, focus } }
    }

    /// Passes (y) if the outbox holds anything, and says whether it did.
    #[inline]
    pub fn pass_y(&mut self, y: &dyn AnyMail, focus: Focus) -> bool {
        let sent = y.has_messages();
        if sent {
            self.counts.y += 1;
            if let Some((watcher, node)) = self.step(focus).watcher(Focus::OUTPUTS) {
                watcher.sent(node, self.now, y);
            }
        }
        sent
    }

    /// Passes (x) for an inbox that holds something.
    #[inline]
    pub fn pass_x(&mut self, x: &dyn AnyMail, focus: Focus) {
        self.counts.x += 1;
        if let Some((watcher, node)) = self.step(focus).watcher(Focus::INPUTS) {
            watcher.received(node, self.now, x);
        }
    }
}
