//! The moves of one component at a time, with the others' mail as its input.

use super::classes::Classes;
use super::ledger::{Stage, begin, end, mark_lone_partners, partners};
use super::letters::{Address, Letter, Register, Role, Source};
use crate::Error;
use crate::machine::hierarchy::{ROOT, Side};
use crate::machine::{Machine, Progress, Snapshot, Subject, Transition, leaf_mut};
use crate::space::{Dynamics, Trigger};

pub(super) struct Network {
    pub machine: Machine,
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
    pub fn post_inputs(&mut self, model: &dyn Subject) -> Result<Vec<f64>, Error> {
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
            (input.fill)(&mut *self.machine.mail.inboxes[ROOT]);
            for receiver in self.machine.post(None, model.node())? {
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
        self.machine.mail.inboxes[self.machine.tree.leaves[leaf]].clear();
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
        let Letter { address, source } = &self.register.letters[letter];
        let Address { sender, receiver, role, .. } = *address;
        let receivers = match source {
            Source::Output(model) => self.machine.post(Some(sender), model.node())?,
            Source::Input(number) => {
                (self.machine.settings.inputs[*number].fill)(&mut *self.machine.mail.inboxes[ROOT]);
                self.machine.post(None, state.model.node())?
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
        self.transition(Transition::External, state)
    }

    /// Makes letters of an imminent component's output.
    fn send(&mut self, state: &mut Snapshot) -> Result<(), Error> {
        let (sender, before) = (state.clocks.leaves.start, self.machine.events.len());
        let receivers = self.machine.post(Some(sender), state.model.node())?;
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

    fn transition(&mut self, kind: Transition, state: &mut Snapshot) -> Progress {
        let leaf = state.clocks.leaves.start;
        let model = leaf_mut(&self.machine.tree, state.model.node_mut(), leaf);
        self.machine.transition(leaf, kind, model, &mut state.clocks)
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
            Trigger::Start => self.transition(Transition::Init, state)?,
            Trigger::Resume => {}
            Trigger::Timer(leaf) => state.clocks.expire(leaf as usize),
            Trigger::Input(letter) => self.deliver(letter as usize, state)?,
        }
        let mut steps = 0;
        while state.is_vanishing() && !self.machine.should_pause(steps) {
            if self.machine.catalogue.is_some() {
                self.send(state)?;
            }
            self.transition(Transition::Internal, state)?;
            steps += 1;
        }
        mark_lone_partners(&mut state.open);
        Ok(())
    }
}
