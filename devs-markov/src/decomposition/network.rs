//! The moves of one component at a time, with the others' mail as its input.

use devs_runtime::reflect::{Driver, Transition, TransitionKind};

use super::classes::Classes;
use super::ledger::{Stage, begin, end, mark_lone_partners, partners};
use super::letters::{Address, Letter, Register, Role, Source};
use crate::Error;
use crate::machine::hierarchy::{ROOT, Side};
use crate::machine::{Clocks, Halt, Machine, Progress, Snapshot, Stepping, Subject};
use crate::space::{Dynamics, Trigger};

pub(super) struct Network {
    pub machine: Machine,
    pub driver: Driver,
    /// The model as it was built, for its couplings.
    pub whole: Box<dyn Subject>,
    pub classes: Classes,
    pub register: Register,
    /// The letters for each atomic model.
    pub mail_for: Vec<Vec<usize>>,
}

/// What the number of an event stands for.
pub(super) enum Event {
    Port(usize),
    Sent(usize),
    Received(usize),
}

impl Network {
    pub fn event(&self, number: u32) -> Event {
        match (number as usize).checked_sub(self.machine.tree.ports.len()) {
            None => Event::Port(number as usize),
            Some(code) if code % 2 == 0 => Event::Sent(code / 2),
            Some(code) => Event::Received(code / 2),
        }
    }

    fn record(&mut self, letter: usize, received: bool) {
        self.machine
            .events
            .push((self.machine.tree.ports.len() + 2 * letter + usize::from(received)) as u32);
    }

    /// Makes letters of the analysis's inputs, and gives the rates that they cause on ports.
    pub fn post_inputs(&mut self) -> Result<Vec<f64>, Error> {
        let mut port_rates = vec![0.0; self.machine.tree.ports.len()];
        for (number, input) in self
            .machine
            .settings
            .inputs
            .clone()
            .iter()
            .enumerate()
            .filter(|(_, input)| input.rate > 0.0)
        {
            self.machine.rewind();
            (input.fill)(self.driver.inbox(ROOT));
            for receiver in self.route(None)? {
                self.clear_inbox(receiver);
                self.mail_for[receiver].push(self.register.letters.len());
                let address = Address { sender: receiver, receiver, role: Role::Notice, level: 0 };
                self.register.letters.push(Letter { address, source: Source::Input(number) });
            }
            self.machine.events.iter().for_each(|&port| port_rates[port as usize] += input.rate);
        }
        Ok(port_rates)
    }

    fn clear_inbox(&mut self, leaf: usize) {
        self.driver.inbox(self.machine.tree.leaves[leaf]).clear();
    }

    /// Carries an atomic model's outbox, or else the root's inbox, to the inboxes of atomic models,
    /// and lists these.
    fn route(&mut self, sender: Option<usize>) -> Result<Vec<usize>, Error> {
        let sender = sender.map(|leaf| self.machine.tree.leaves[leaf]);
        let stepping = &mut Stepping(&mut self.machine, &mut Clocks::new(0..0));
        let nodes =
            self.driver.route(self.whole.node(), sender, stepping).map_err(Halt::into_error)?;
        Ok(nodes.into_iter().map(|node| self.machine.tree.nodes[node].leaves.start).collect())
    }

    fn is_released(&self, channel: usize) -> bool {
        self.classes.pairs[self.register.channels[channel].pair].release.is_some()
    }

    /// Whether a letter can come in a state with these open exchanges.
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
                        Stage::Lent,
                    ))
                };
                match self.register.channels[channel].requester {
                    Some(_) => inside().count() == level,
                    // Other requests wait in the queue, which the server never sees.
                    None => {
                        inside().count() < self.classes.servers[receiver]
                            && inside().all(|client| client != sender)
                    }
                }
            }
            Role::Reply(channel) => partners(open, channel, Stage::Awaiting).next().is_some(),
            Role::Release(channel) => partners(open, channel, Stage::Lent).next() == Some(sender),
        }
    }

    fn deliver(&mut self, letter: usize, state: &mut Snapshot) -> Progress {
        let Letter { address, source } = &mut self.register.letters[letter];
        let Address { sender, receiver, role, .. } = *address;
        let receivers = match source {
            Source::Output(model) => {
                let outbox = self.driver.outbox(self.machine.tree.leaves[sender]);
                self.machine.tree.atomic(model.node_mut(), sender).output(outbox);
                self.route(Some(sender))?
            }
            Source::Input(number) => {
                (self.machine.settings.inputs[*number].fill)(self.driver.inbox(ROOT));
                self.route(None)?
            }
        };
        receivers
            .into_iter()
            .filter(|&other| other != receiver)
            .for_each(|other| self.clear_inbox(other));
        // The sender counts the messages on ports.
        self.machine.events.clear();
        self.record(letter, true);
        match role {
            Role::Notice => {}
            Role::Request(channel) => begin(&mut state.open, channel, Stage::Serving, sender),
            Role::Reply(channel) => {
                end(&mut state.open, channel, Stage::Awaiting, sender);
                if self.is_released(channel) {
                    begin(&mut state.open, channel, Stage::Holding, sender);
                }
            }
            Role::Release(channel) => end(&mut state.open, channel, Stage::Lent, sender),
        }
        state.clocks.let_time_pass();
        self.transition(TransitionKind::External, state)
    }

    /// Makes letters of an imminent component's output.
    fn send(&mut self, state: &mut Snapshot) -> Result<(), Error> {
        let (sender, before) = (state.clocks.leaves.start, self.machine.events.len());
        let outbox = self.driver.outbox(self.machine.tree.leaves[sender]);
        self.machine.tree.atomic(state.model.node_mut(), sender).output(outbox);
        let receivers = self.route(Some(sender))?;
        let outputs = &self.machine.tree.leaf(sender).ports[Side::Output as usize];
        let events = self.machine.events[before..].iter().map(|&port| port as usize);
        let ports: Vec<usize> = events.filter(|port| outputs.contains(port)).collect();
        for receiver in receivers {
            let letter = self.letter(state, &ports, receiver)?;
            self.clear_inbox(receiver);
            let Some(letter) = letter else { continue };
            self.record(letter, false);
            match self.register.letters[letter].address.role {
                Role::Notice => {}
                Role::Request(channel) => {
                    begin(&mut state.open, channel, Stage::Awaiting, receiver)
                }
                Role::Reply(channel) => {
                    end(&mut state.open, channel, Stage::Serving, receiver);
                    if self.is_released(channel) {
                        begin(&mut state.open, channel, Stage::Lent, receiver);
                    }
                }
                Role::Release(channel) => end(&mut state.open, channel, Stage::Holding, receiver),
            }
        }
        Ok(())
    }

    fn transition(&mut self, kind: TransitionKind, state: &mut Snapshot) -> Progress {
        let leaf = state.clocks.leaves.start;
        let model = self.machine.tree.atomic(state.model.node_mut(), leaf);
        let due = Transition::new(kind, model, self.driver.inbox(self.machine.tree.leaves[leaf]));
        self.machine.transition(leaf, due, &mut state.clocks)
    }
}

impl Dynamics for Network {
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// The rates are unknown, so each is 1 for now.
    fn inputs(&self, state: &Snapshot, triggers: &mut Vec<(Trigger, f64)>) {
        let letters = self.mail_for[state.clocks.leaves.start].iter();
        let possible = letters
            .filter(|&&letter| self.can_come(self.register.letters[letter].address, &state.open));
        triggers.extend(possible.map(|&letter| (Trigger::Input(letter as u32), 1.0)));
    }

    fn perform(&mut self, state: &mut Snapshot, trigger: Trigger) -> Progress {
        match trigger {
            Trigger::Start => self.transition(TransitionKind::Init, state)?,
            Trigger::Resume => {}
            Trigger::Timer(leaf) => state.clocks.expire(leaf as usize),
            Trigger::Input(letter) => self.deliver(letter as usize, state)?,
        }
        let mut steps = 0;
        while state.is_vanishing() && !self.machine.should_pause(steps) {
            if self.machine.catalogue.is_some() {
                self.send(state)?;
            }
            self.transition(TransitionKind::Internal, state)?;
            steps += 1;
        }
        mark_lone_partners(&mut state.open);
        Ok(())
    }
}
