//! A node of the processor tree. Each message goes to the simulator, coordinator or composed
//! model behind it, and is counted here.

use super::coordinator::Coordinator;
use super::exchange::Exchange;
use super::mailboxes::OwnMail;
use super::simulator::Simulator;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::reflect::{NodeMut, NodeRef};
use crate::{NEVER, Time};

#[derive(Default)]
pub(super) enum Processor {
    Simulator(Simulator),
    Coordinator(Box<Coordinator>),
    /// A composed model keeps its own times and shows its own events. An absent one has none.
    #[default]
    Unneeded,
}

impl Processor {
    /// Gives the processor and the time of its first event.
    pub fn start(node: NodeMut<'_>, origin: Origin<'_>) -> Outcome<(Self, Time)> {
        Ok(match node {
            NodeMut::Atomic(model) => {
                let simulator = Simulator::start(model, origin)?;
                let next = simulator.clock.next;
                (Self::Simulator(simulator), next)
            }
            NodeMut::Coupled(model) => {
                let coordinator = stack::grow_as_needed(|| Coordinator::start(model, origin))?;
                let next = coordinator.next();
                (Self::Coordinator(Box::new(coordinator)), next)
            }
            NodeMut::Composed(model) => (Self::Unneeded, model.start(origin)?),
            NodeMut::Absent(_) => (Self::Unneeded, NEVER),
        })
    }

    /// (*): output and internal transition. Gives (done)'s time, and whether there was a (y).
    #[inline]
    pub fn on_star(
        &mut self,
        node: NodeMut<'_>,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<(Time, bool)> {
        exchange.counts.star += 1;
        exchange.counts.done += 1;
        let (step, mut focus) = (exchange.step(mail.focus), mail.focus);
        let next = match (self, node) {
            (Self::Simulator(simulator), NodeMut::Atomic(model)) => {
                model.output(&mut **mail.outbox);
                let sent = exchange.pass_y(&**mail.outbox, focus);
                return Ok((simulator.on_star(model, None, step)?, sent));
            }
            (Self::Coordinator(coordinator), NodeMut::Coupled(model)) => {
                coordinator.on_star(model, mail, exchange)?
            }
            (_, NodeMut::Composed(model)) => {
                focus = focus.inside_only();
                model.fire(&mut **mail.outbox, step)?
            }
            _ => NEVER,
        };
        Ok((next, exchange.pass_y(&**mail.outbox, focus)))
    }

    /// (x): external transition. Gives (done)'s time.
    #[inline]
    pub fn on_x(
        &mut self,
        node: NodeMut<'_>,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        let step = exchange.step(mail.focus);
        let mut pass_x = |focus| {
            exchange.pass_x(mail.inbox, focus);
            exchange.counts.done += 1;
        };
        match (self, node) {
            (Self::Simulator(simulator), NodeMut::Atomic(model)) => {
                pass_x(mail.focus);
                simulator.on_x(model, mail.inbox, step)
            }
            (Self::Coordinator(coordinator), NodeMut::Coupled(model)) => {
                pass_x(mail.focus);
                coordinator.on_x(model, mail, exchange)
            }
            (_, NodeMut::Composed(model)) => {
                pass_x(mail.focus.inside_only());
                model.receive(mail.inbox, step)
            }
            _ => {
                mail.inbox.clear();
                Ok(NEVER)
            }
        }
    }

    /// The first half of (*) in Parallel DEVS: output alone. Says whether there was a (y).
    pub fn on_collect(
        &mut self,
        node: NodeMut<'_>,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<bool> {
        exchange.counts.star += 1;
        let mut focus = mail.focus;
        match (self, node) {
            (_, NodeMut::Atomic(model)) => model.output(&mut **mail.outbox),
            (Self::Coordinator(coordinator), NodeMut::Coupled(model)) => {
                coordinator.on_collect(model, mail, exchange)?
            }
            (_, NodeMut::Composed(model)) => {
                model.collect(&mut **mail.outbox, exchange.step(focus))?;
                focus = focus.inside_only();
            }
            _ => {}
        }
        Ok(exchange.pass_y(&**mail.outbox, focus))
    }

    /// The second half: the transition, with any input. Gives (done)'s time.
    pub fn on_commit(
        &mut self,
        node: NodeMut<'_>,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        let (step, with_input) = (exchange.step(mail.focus), mail.inbox.has_messages());
        if with_input {
            let shows_itself = matches!(node, NodeMut::Composed(_));
            exchange.pass_x(
                mail.inbox,
                if shows_itself { mail.focus.inside_only() } else { mail.focus },
            );
        }
        exchange.counts.done += 1;
        match (self, node) {
            (Self::Simulator(simulator), NodeMut::Atomic(model)) => {
                simulator.on_star(model, with_input.then_some(&mut *mail.inbox), step)
            }
            (Self::Coordinator(coordinator), NodeMut::Coupled(model)) => {
                coordinator.on_commit(model, mail, with_input, exchange)
            }
            (_, NodeMut::Composed(model)) => model.commit(mail.inbox, step),
            _ => Ok(NEVER),
        }
    }

    pub fn walk(&self, node: NodeRef<'_>, walk: &mut ClockWalk<'_>) {
        match (self, node) {
            (Self::Simulator(simulator), _) => walk.show(&simulator.clock),
            (Self::Coordinator(coordinator), NodeRef::Coupled(model)) => {
                coordinator.walk(model, walk)
            }
            (_, NodeRef::Composed(model)) => model.walk(walk),
            _ => {}
        }
    }
}
