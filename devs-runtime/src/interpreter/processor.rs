//! A node of the processor tree. Each message goes to the simulator, coordinator or composed
//! model behind it, and is counted here.

use super::coordinator::Coordinator;
use super::exchange::Exchange;
use super::simulator::Simulator;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::kernel::stack;
use crate::reflect::{AtomicNode, ComposedNode, CoupledNode, NodeMut, NodeRef};
use crate::{NEVER, Time};

pub(super) enum Processor {
    Simulator(Simulator),
    Coordinator(Box<Coordinator>),
    /// A composed model, which keeps its own times, or an absent one.
    Opaque,
}

/// What is shared while the tree is built.
pub(super) struct Census {
    /// The ids given out.
    pub processors: usize,
    pub open_composed: bool,
}

impl Processor {
    /// Gives the processor and the time of its first event.
    pub fn start(
        node: NodeMut<'_>,
        origin: Origin<'_>,
        census: &mut Census,
    ) -> Outcome<(Self, Time)> {
        Ok(match if census.open_composed { node.opened() } else { node } {
            NodeMut::Atomic(model) => {
                let simulator = Simulator::start(model, origin)?;
                let next = simulator.clock.next;
                (Self::Simulator(simulator), next)
            }
            NodeMut::Coupled(model) => {
                let coordinator =
                    stack::grow_as_needed(|| Coordinator::start(model, origin, census))?;
                let next = coordinator.next();
                (Self::Coordinator(Box::new(coordinator)), next)
            }
            NodeMut::Composed(model) => (Self::Opaque, model.start(origin)?),
            NodeMut::Absent(_) => (Self::Opaque, NEVER),
        })
    }

    /// (*): output and internal transition. Gives (done)'s time, and whether there was a (y).
    #[inline]
    pub fn on_star(
        &mut self,
        id: usize,
        node: NodeMut<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<(Time, bool)> {
        exchange.counts.star += 1;
        exchange.counts.done += 1;
        let next = match self.with(node) {
            Pair::Atomic(simulator, model) => {
                model.output(&mut *exchange.outboxes[id]);
                let sent = exchange.pass_y(id);
                return Ok((simulator.on_star(id, model, false, exchange)?, sent));
            }
            Pair::Coupled(coordinator, model) => coordinator.on_star(id, model, exchange)?,
            Pair::Composed(model) => {
                let step = exchange.step();
                model.fire(&mut *exchange.outboxes[id], step)?
            }
            Pair::Absent => NEVER,
        };
        Ok((next, exchange.pass_y(id)))
    }

    /// (x): external transition. Gives (done)'s time.
    #[inline]
    pub fn on_x(&mut self, id: usize, node: NodeMut<'_>, exchange: &mut Exchange) -> Outcome<Time> {
        let pair = self.with(node);
        if !matches!(pair, Pair::Absent) {
            exchange.pass_x(id);
            exchange.counts.done += 1;
        }
        match pair {
            Pair::Atomic(simulator, model) => simulator.on_x(id, model, exchange),
            Pair::Coupled(coordinator, model) => coordinator.on_x(id, model, exchange),
            Pair::Composed(model) => {
                let step = exchange.step();
                model.receive(&mut *exchange.inboxes[id], step)
            }
            Pair::Absent => {
                exchange.inboxes[id].clear();
                Ok(NEVER)
            }
        }
    }

    /// The first half of (*) in Parallel DEVS: output alone. Says whether there was a (y).
    pub fn on_collect(
        &mut self,
        id: usize,
        node: NodeMut<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<bool> {
        exchange.counts.star += 1;
        match self.with(node) {
            Pair::Atomic(_, model) => model.output(&mut *exchange.outboxes[id]),
            Pair::Coupled(coordinator, model) => coordinator.on_collect(id, model, exchange)?,
            Pair::Composed(model) => {
                let step = exchange.step();
                model.collect(&mut *exchange.outboxes[id], step)?;
            }
            Pair::Absent => {}
        }
        Ok(exchange.pass_y(id))
    }

    /// The second half: the transition, with any input. Gives (done)'s time.
    pub fn on_commit(
        &mut self,
        id: usize,
        node: NodeMut<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        let with_input = exchange.inboxes[id].has_messages();
        if with_input {
            exchange.pass_x(id);
        }
        exchange.counts.done += 1;
        match self.with(node) {
            Pair::Atomic(simulator, model) => simulator.on_star(id, model, with_input, exchange),
            Pair::Coupled(coordinator, model) => {
                coordinator.on_commit(id, model, with_input, exchange)
            }
            Pair::Composed(model) => {
                let step = exchange.step();
                model.commit(&mut *exchange.inboxes[id], step)
            }
            Pair::Absent => Ok(NEVER),
        }
    }

    pub fn walk(&self, node: NodeRef<'_>, walk: &mut ClockWalk<'_>) {
        match (self, node.opened(), node) {
            (Self::Simulator(simulator), ..) => walk.show(&simulator.clock),
            (Self::Coordinator(coordinator), NodeRef::Coupled(model), _) => {
                coordinator.walk(model, walk)
            }
            (_, _, NodeRef::Composed(model)) => model.walk(walk),
            _ => {}
        }
    }

    #[inline(always)]
    fn with<'a>(&mut self, node: NodeMut<'a>) -> Pair<'_, 'a> {
        let node = match (&*self, node) {
            (Self::Opaque, NodeMut::Composed(model)) => return Pair::Composed(model),
            (_, NodeMut::Composed(model)) => model.inner_mut().opened(),
            (_, node) => node,
        };
        match (self, node) {
            (Self::Simulator(simulator), NodeMut::Atomic(model)) => Pair::Atomic(simulator, model),
            (Self::Coordinator(coordinator), NodeMut::Coupled(model)) => {
                Pair::Coupled(coordinator, model)
            }
            _ => Pair::Absent,
        }
    }
}

/// A processor with its model.
enum Pair<'p, 'a> {
    Atomic(&'p mut Simulator, &'a mut dyn AtomicNode),
    Coupled(&'p mut Coordinator, &'a mut dyn CoupledNode),
    Composed(&'a mut dyn ComposedNode),
    Absent,
}
