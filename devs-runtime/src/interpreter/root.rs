//! The root coordinator: it sends (*) to the top processor at each next event, and (x) for input
//! from outside.

use super::Watcher;
use super::exchange::{Exchange, MessageCounts};
use super::mailroom::Ticket;
use super::processor::{Census, Processor};
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::path::{Segment, path_text};
use crate::message::mail::AnyMail;
use crate::reflect::step::Work;
use crate::reflect::{NodeMut, NodeRef};

const ROOT: usize = 0;

/// The processor tree of one model, which each call must be given again.
pub struct Interpreter {
    top: Processor,
    next: Time,
    census: Census,
    counts: MessageCounts,
    ticket: Ticket,
}

/// An interpreter with its mailboxes at hand, for any number of steps.
pub struct Shift<'a, 'w> {
    top: &'a mut Processor,
    next: &'a mut Time,
    exchange: Exchange<'a, 'w>,
}

impl Interpreter {
    /// Builds the tree. With `open_composed`, models marked to run composed are interpreted too.
    pub fn start(root: NodeMut<'_>, origin: Origin<'_>, open_composed: bool) -> Outcome<Self> {
        let mut census = Census { processors: 1, open_composed };
        let (top, next) = Processor::start(root, origin, &mut census)?;
        Ok(Self { top, next, census, counts: MessageCounts::default(), ticket: Ticket::default() })
    }

    /// The time of the next event.
    pub fn next(&self) -> Time {
        self.next
    }

    /// The messages passed so far.
    pub fn counts(&self) -> MessageCounts {
        self.counts
    }

    pub(crate) fn set_counts(&mut self, counts: MessageCounts) {
        self.counts = counts;
    }

    /// Lets `steps` run the model, which `describe` describes. `work` counts transitions beyond
    /// one a step.
    pub fn shift<'w, M, T>(
        &mut self,
        model: &mut M,
        describe: fn(&mut M) -> NodeMut<'_>,
        work: &Work,
        watcher: Option<&mut (dyn Watcher + 'w)>,
        steps: impl FnOnce(&mut Shift<'_, 'w>, &mut M) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut mailroom =
            self.ticket.check_out(describe(model).as_ref(), self.census.open_composed);
        let exchange = Exchange {
            now: self.next,
            inboxes: &mut mailroom.inboxes,
            outboxes: &mut mailroom.outboxes,
            counts: &mut self.counts,
            work,
            watcher,
        };
        let result =
            steps(&mut Shift { top: &mut self.top, next: &mut self.next, exchange }, model)?;
        self.ticket.check_in(mailroom);
        Ok(result)
    }

    /// Shows every clock, depth first.
    pub fn walk(&self, root: NodeRef<'_>, walk: &mut ClockWalk<'_>) {
        self.top.walk(root, walk);
    }

    /// Each processor's path, by id.
    pub fn paths(&self) -> Vec<String> {
        fn name_children(parent: &Processor, path: &mut Vec<Segment>, paths: &mut [String]) {
            let Processor::Coordinator(coordinator) = parent else { return };
            for (at, child) in coordinator.processors.iter().enumerate() {
                path.push(coordinator.children.segment(at));
                paths[coordinator.children.first_id + at] = path_text(&*path);
                name_children(child, path, paths);
                path.pop();
            }
        }
        let mut paths = vec![String::new(); self.census.processors];
        name_children(&self.top, &mut Vec::new(), &mut paths);
        paths
    }
}

impl Shift<'_, '_> {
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
        let (next, sent) = self.top.on_star(ROOT, root, &mut self.exchange)?;
        *self.next = next;
        if sent {
            self.hand_out(outputs);
        }
        Ok(())
    }

    /// The root's inbox, to be filled before `input`.
    pub fn inbox(&mut self) -> &mut dyn AnyMail {
        &mut *self.exchange.inboxes[ROOT]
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
            *self.next = self.top.on_x(ROOT, root, &mut self.exchange)?;
            return Ok(());
        }
        let sent = self.top.on_collect(ROOT, root.reborrow(), &mut self.exchange)?;
        *self.next = self.top.on_commit(ROOT, root, &mut self.exchange)?;
        if sent {
            self.hand_out(outputs);
        }
        Ok(())
    }

    fn hand_out(&mut self, outputs: &mut dyn FnMut(&mut dyn AnyMail)) {
        let y = &mut *self.exchange.outboxes[ROOT];
        outputs(y);
        y.clear();
    }
}
