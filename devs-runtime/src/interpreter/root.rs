//! The root coordinator: it sends (*) to the top processor at each next event, and (x) for input
//! from outside.

use super::exchange::{Exchange, MessageCounts};
use super::mailboxes::{Claim, OwnMail};
use super::processor::Processor;
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::AnyMail;
use crate::reflect::step::{Equipped, Options, Work};
use crate::reflect::{NodeMut, NodeRef};

/// The processor tree of one model, which each call must be given again.
pub(crate) struct Interpreter {
    top: Processor,
    next: Time,
    pub counts: MessageCounts,
    /// Counts the changes of populations, after which another thread's mailboxes no longer fit.
    structure: u64,
    claim: Claim,
}

/// An interpreter with its mailboxes at hand, for any number of steps.
pub(crate) struct Running<'a> {
    top: &'a mut Processor,
    next: &'a mut Time,
    mail: OwnMail<'a>,
    exchange: Exchange<'a>,
}

impl Interpreter {
    pub fn start(root: NodeMut<'_>, origin: Origin<'_>) -> Outcome<Self> {
        let (top, next) = Processor::start(root, origin)?;
        Ok(Self {
            top,
            next,
            counts: MessageCounts::default(),
            structure: 0,
            claim: Claim::default(),
        })
    }

    /// The time of the next event.
    pub fn next(&self) -> Time {
        self.next
    }

    /// Lets `steps` run the model, which `reflect` gives behind `dyn`.
    pub fn run<M, T>(
        &mut self,
        model: &mut M,
        reflect: fn(&mut M) -> NodeMut<'_>,
        work: &Work,
        options: &Options<'_>,
        steps: impl FnOnce(&mut Running<'_>, &mut M) -> Outcome<T>,
    ) -> Outcome<T> {
        let Self { top, next, counts, structure, claim } = self;
        let mut mailboxes = claim.take(reflect(model).as_ref(), *structure);
        let mail = mailboxes.mail(0, Equipped::at_root(options).focus);
        let exchange = Exchange { now: *next, counts, structure, work, options };
        let result = steps(&mut Running { top, next, mail, exchange }, model)?;
        claim.keep(mailboxes, *structure);
        Ok(result)
    }

    /// Shows every clock, depth first.
    pub fn walk(&self, root: NodeRef<'_>, walk: &mut ClockWalk<'_>) {
        self.top.walk(root, walk);
    }
}

impl Running<'_> {
    /// The time of the next event.
    #[inline]
    pub fn next(&self) -> Time {
        *self.next
    }

    /// Makes the next event, which must exist, and shows any output of the root.
    pub fn step(
        &mut self,
        root: NodeMut<'_>,
        outputs: &mut dyn FnMut(&mut dyn AnyMail),
    ) -> Outcome {
        self.exchange.now = *self.next;
        let (next, sent) = self.top.on_star(root, &mut self.mail, &mut self.exchange)?;
        *self.next = next;
        if sent {
            self.hand_out(outputs);
        }
        Ok(())
    }

    /// The root's inbox, to be filled before `input`.
    pub fn inbox(&mut self) -> &mut dyn AnyMail {
        self.mail.inbox
    }

    /// Makes the external or confluent transition for what is in the root's inbox.
    pub fn input(
        &mut self,
        mut root: NodeMut<'_>,
        now: Time,
        outputs: &mut dyn FnMut(&mut dyn AnyMail),
    ) -> Outcome {
        self.exchange.now = now;
        if *self.next != now {
            *self.next = self.top.on_x(root, &mut self.mail, &mut self.exchange)?;
            return Ok(());
        }
        let sent = self.top.on_collect(root.reborrow(), &mut self.mail, &mut self.exchange)?;
        *self.next = self.top.on_commit(root, &mut self.mail, &mut self.exchange)?;
        if sent {
            self.hand_out(outputs);
        }
        Ok(())
    }

    fn hand_out(&mut self, outputs: &mut dyn FnMut(&mut dyn AnyMail)) {
        outputs(&mut **self.mail.outbox);
        self.mail.outbox.clear();
    }
}
