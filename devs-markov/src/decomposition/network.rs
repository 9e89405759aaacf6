//! The moves of one component at a time, with the others' mail as its input.

use devs_runtime::reflect::{Driver, Transition, TransitionKind};

use super::classes::Classes;
use super::deliveries::{Address, Deliveries, Delivery, Role, Source};
use super::exchanges::{Stage, begin, end, mark_lone_partners, partners};
use crate::error::Error;
use crate::execution::{Clocks, Executor, ModelState, Progress, Stepping, Stopped};
use crate::graph::moves::Triggers;
use crate::graph::{Dynamics, Trigger};
use crate::model::dyn_model::DynModel;
use crate::model::hierarchy::{ROOT, Side};

pub(crate) struct Network {
    pub executor: Executor,
    pub driver: Driver,
    /// The model as it was built, for its couplings.
    pub whole: Box<dyn DynModel>,
    pub(super) classes: Classes,
    pub(super) known: Deliveries,
    /// The deliveries for each atomic model.
    pub deliveries_to: Vec<Vec<usize>>,
}

/// What the number of an event stands for.
pub(super) enum Event {
    Port(usize),
    Sent(usize),
    Received(usize),
}

impl Network {
    pub(super) fn event(&self, number: u32) -> Event {
        match (number as usize).checked_sub(self.executor.tree.ports.len()) {
            None => Event::Port(number as usize),
            Some(code) if code % 2 == 0 => Event::Sent(code / 2),
            Some(code) => Event::Received(code / 2),
        }
    }

    /// Whether each leaf serves a queue. Such a one may leave out of its phase whom it serves.
    pub fn queue_servers(&self) -> Vec<bool> {
        let mut serves = vec![false; self.deliveries_to.len()];
        let queues = self.known.channels.iter().filter(|channel| channel.requester.is_none());
        queues.for_each(|channel| serves[channel.responder] = true);
        serves
    }

    fn record(&mut self, delivery: usize, received: bool) {
        self.executor
            .events
            .push((self.executor.tree.ports.len() + 2 * delivery + usize::from(received)) as u32);
    }

    /// Makes deliveries of the analysis's inputs, and gives the rates that they cause on ports.
    pub fn post_inputs(&mut self) -> Result<Vec<f64>, Error> {
        let mut port_rates = vec![0.0; self.executor.tree.ports.len()];
        for (number, input) in self
            .executor
            .settings
            .inputs
            .clone()
            .iter()
            .enumerate()
            .filter(|(_, input)| input.rate > 0.0)
        {
            self.executor.rewind();
            (input.fill)(self.driver.inbox(ROOT));
            for receiver in self.route(None)? {
                self.clear_inbox(receiver);
                self.deliveries_to[receiver].push(self.known.deliveries.len());
                let address = Address { sender: receiver, receiver, role: Role::Notice, level: 0 };
                self.known.deliveries.push(Delivery { address, source: Source::Input(number) });
            }
            self.executor.events.iter().for_each(|&port| port_rates[port as usize] += input.rate);
        }
        Ok(port_rates)
    }

    fn clear_inbox(&mut self, leaf: usize) {
        self.driver.inbox(self.executor.tree.leaves[leaf]).clear();
    }

    /// Carries an atomic model's outbox, or else the root's inbox, to the inboxes of atomic models,
    /// and lists these.
    fn route(&mut self, sender: Option<usize>) -> Result<Vec<usize>, Error> {
        let sender = sender.map(|leaf| self.executor.tree.leaves[leaf]);
        let stepping = &mut Stepping(&mut self.executor, &mut Clocks::new(0..0));
        let nodes =
            self.driver.route(self.whole.node(), sender, stepping).map_err(Stopped::into_error)?;
        Ok(nodes.into_iter().map(|node| self.executor.tree.nodes[node].leaves.start).collect())
    }

    fn is_released(&self, channel: usize) -> bool {
        self.classes.pairs[self.known.channels[channel].pair].release.is_some()
    }

    /// Whether a delivery can come in a state with these open exchanges.
    fn can_come(
        &self,
        Address { sender, receiver, role, level }: Address,
        open: &[(u32, u32)],
    ) -> bool {
        match role {
            Role::Notice => true,
            Role::Request(channel) => {
                let inside = || {
                    partners(open, channel, Stage::Serving).chain(partners(
                        open,
                        channel,
                        Stage::Reserved,
                    ))
                };
                match self.known.channels[channel].requester {
                    Some(_) => inside().count() == level,
                    // Other requests wait in the queue, which the server never sees.
                    None => {
                        inside().count() < self.classes.servers[receiver]
                            && inside().all(|client| client != sender)
                    }
                }
            }
            Role::Reply(channel) => partners(open, channel, Stage::Awaiting).next().is_some(),
            Role::Release(channel) => {
                partners(open, channel, Stage::Reserved).next() == Some(sender)
            }
        }
    }

    fn deliver(&mut self, delivery: usize, state: &mut ModelState) -> Progress {
        let Delivery { address, source } = &mut self.known.deliveries[delivery];
        let Address { sender, receiver, role, .. } = *address;
        let receivers = match source {
            Source::Output(model) => {
                let outbox = self.driver.outbox(self.executor.tree.leaves[sender]);
                self.executor.tree.atomic(model.node_mut(), sender).output(outbox);
                self.route(Some(sender))?
            }
            Source::Input(number) => {
                (self.executor.settings.inputs[*number].fill)(self.driver.inbox(ROOT));
                self.route(None)?
            }
        };
        receivers
            .into_iter()
            .filter(|&other| other != receiver)
            .for_each(|other| self.clear_inbox(other));
        // The sender counts the messages on ports.
        self.executor.events.clear();
        self.record(delivery, true);
        match role {
            Role::Notice => {}
            Role::Request(channel) => begin(&mut state.open, channel, Stage::Serving, sender),
            Role::Reply(channel) => {
                end(&mut state.open, channel, Stage::Awaiting, sender);
                if self.is_released(channel) {
                    begin(&mut state.open, channel, Stage::Holding, sender);
                }
            }
            Role::Release(channel) => end(&mut state.open, channel, Stage::Reserved, sender),
        }
        state.clocks.let_time_pass();
        self.transition(TransitionKind::External, state)
    }

    /// Makes deliveries of an imminent component's output.
    fn send(&mut self, state: &mut ModelState) -> Result<(), Error> {
        let (sender, before) = (state.clocks.leaves.start, self.executor.events.len());
        let outbox = self.driver.outbox(self.executor.tree.leaves[sender]);
        self.executor.tree.atomic(state.model.node_mut(), sender).output(outbox);
        let receivers = self.route(Some(sender))?;
        let outputs = &self.executor.tree.leaf(sender).ports[Side::Output as usize];
        let events = self.executor.events[before..].iter().map(|&port| port as usize);
        let ports: Vec<usize> = events.filter(|port| outputs.contains(port)).collect();
        for receiver in receivers {
            let delivery = self.delivery(state, &ports, receiver)?;
            self.clear_inbox(receiver);
            let Some(delivery) = delivery else { continue };
            self.record(delivery, false);
            match self.known.deliveries[delivery].address.role {
                Role::Notice => {}
                Role::Request(channel) => {
                    begin(&mut state.open, channel, Stage::Awaiting, receiver)
                }
                Role::Reply(channel) => {
                    end(&mut state.open, channel, Stage::Serving, receiver);
                    if self.is_released(channel) {
                        begin(&mut state.open, channel, Stage::Reserved, receiver);
                    }
                }
                Role::Release(channel) => end(&mut state.open, channel, Stage::Holding, receiver),
            }
        }
        Ok(())
    }

    fn transition(&mut self, kind: TransitionKind, state: &mut ModelState) -> Progress {
        let leaf = state.clocks.leaves.start;
        let model = self.executor.tree.atomic(state.model.node_mut(), leaf);
        let due = Transition::new(kind, model, self.driver.inbox(self.executor.tree.leaves[leaf]));
        self.executor.transition(leaf, due, &mut state.clocks)
    }
}

impl Dynamics for Network {
    fn executor(&mut self) -> &mut Executor {
        &mut self.executor
    }

    /// The rates of deliveries are not known yet, so each is 1 for now.
    fn inputs(&self, state: &ModelState, triggers: &mut Triggers) {
        let deliveries = self.deliveries_to[state.clocks.leaves.start].iter();
        let possible = deliveries.filter(|&&delivery| {
            self.can_come(self.known.deliveries[delivery].address, &state.open)
        });
        triggers.extend(possible.map(|&delivery| (Trigger::Input(delivery as u32), 1.0)));
    }

    fn perform(&mut self, state: &mut ModelState, trigger: Trigger) -> Progress {
        match trigger {
            Trigger::Start => self.transition(TransitionKind::Init, state)?,
            Trigger::Resume => {}
            Trigger::Timer(leaf) => state.clocks.expire(leaf as usize),
            Trigger::Input(delivery) => self.deliver(delivery as usize, state)?,
        }
        let mut steps = 0;
        while state.is_vanishing() && !self.executor.should_pause(steps) {
            if self.executor.phases_seen.is_some() {
                self.send(state)?;
            }
            self.transition(TransitionKind::Internal, state)?;
            steps += 1;
        }
        mark_lone_partners(&mut state.open);
        Ok(())
    }
}
