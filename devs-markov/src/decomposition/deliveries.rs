//! The mail that passes between components, sorted into the classes of coupling.

use std::collections::HashMap;
use std::fmt::Write;

use super::exchanges::{Stage, partners};
use super::network::Network;
use crate::error::{Error, ErrorKind};
use crate::execution::ModelState;
use crate::model::dyn_model::DynModel;
use crate::model::hierarchy::{Side, join};

/// Mail from this many phases of a sender is kept apart. After that, mail that prints the same is
/// one delivery, or else two long queues in a row would cost the product of their lengths.
const VARIANTS: usize = 16;

/// What a delivery does, on which channel.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Notice,
    Request(usize),
    Reply(usize),
    Release(usize),
}

/// A declared pair between particular components. A queue has one for all its clients.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Channel {
    pub pair: usize,
    pub responder: usize,
    /// A queue has no single requester.
    pub requester: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Address {
    pub sender: usize,
    pub receiver: usize,
    pub role: Role,
    /// For a request, how many earlier ones await their replies.
    pub level: usize,
}

/// What one component gets from one output of another. Messages cannot be copied, so a delivery
/// keeps a copy of the component that sends it.
pub(super) struct Delivery {
    pub address: Address,
    pub source: Source,
}

pub(super) enum Source {
    Output(Box<dyn DynModel>),
    /// One of the analysis's inputs. The sender has no meaning.
    Input(usize),
}

#[derive(Default)]
pub(super) struct Deliveries {
    pub deliveries: Vec<Delivery>,
    pub channels: Vec<Channel>,
    channel_numbers: HashMap<Channel, usize>,
    /// The delivery that a sender makes in each of its phases.
    pub by_phase: HashMap<(Address, u32), usize>,
    by_text: HashMap<Address, HashMap<String, usize>>,
    counts: HashMap<Address, usize>,
    /// For each sender and receiver, any port that carries mail of no declared class.
    traffic: HashMap<(usize, usize), Option<usize>>,
}

impl Network {
    /// The delivery for what is in a receiver's inbox, which `state` sent on `ports`. There is none
    /// for a grant that a client overhears.
    pub(super) fn delivery(
        &mut self,
        state: &ModelState,
        ports: &[usize],
        receiver: usize,
    ) -> Result<Option<usize>, Error> {
        let (sender, phase) = (state.clocks.leaves.start, state.clocks.slots[0].phase);
        let Some(role) = self.role(state, ports, receiver)? else { return Ok(None) };
        let level = match role {
            Role::Request(channel) => partners(&state.open, channel, Stage::Awaiting).count(),
            _ => 0,
        };
        let address = Address { sender, receiver, role, level };
        if let Some(&delivery) = self.known.by_phase.get(&(address, phase)) {
            return Ok(Some(delivery));
        }
        self.check_feedback(address, ports)?;

        let text = self.inbox_text(receiver);
        let Deliveries { deliveries, by_phase, by_text, counts, .. } = &mut self.known;
        let (count, texts) =
            (counts.entry(address).or_default(), by_text.entry(address).or_default());
        let delivery =
            texts.get(&text).copied().filter(|_| *count >= VARIANTS).unwrap_or_else(|| {
                *count += 1;
                texts.insert(text, deliveries.len());
                self.deliveries_to[receiver].push(deliveries.len());
                deliveries
                    .push(Delivery { address, source: Source::Output(state.model.duplicate()) });
                deliveries.len() - 1
            });
        by_phase.insert((address, phase), delivery);

        let limit = self.executor.settings.max_states;
        if count.saturating_pow(2).max(deliveries.len()) / 8 > limit.max(1 << 16) {
            let cause = format!(
                "the model sends more distinct messages than a limit of {limit} states allows; raise the limit"
            );
            return Err(self.executor.refusal(ErrorKind::TooManyStates, sender, cause));
        }
        Ok(Some(delivery))
    }

    fn role(
        &mut self,
        state: &ModelState,
        ports: &[usize],
        receiver: usize,
    ) -> Result<Option<Role>, Error> {
        let (tree, sender) = (&*self.executor.tree, state.clocks.leaves.start);
        let Deliveries { deliveries, channels, channel_numbers, .. } = &mut self.known;
        let (mut roles, mut overheard) = (Vec::new(), false);
        for (number, pair) in self.classes.pairs.iter().enumerate() {
            let channel = |requester, responder| Channel {
                pair: number,
                responder,
                requester: (!pair.queued).then_some(requester),
            };
            let open = |channel: Channel, stage| {
                let number = channel_numbers.get(&channel).copied();
                number.filter(|&number| {
                    partners(&state.open, number, stage).any(|partner| partner == receiver)
                })
            };
            let sent = || ports.iter().copied();
            if pair.reply.meets(sent()) && pair.request.belongs_to(tree, receiver) {
                let asked = |&delivery: &usize| {
                    let Address { sender: client, role, .. } = deliveries[delivery].address;
                    client == receiver && matches!(role, Role::Request(_))
                };
                match open(channel(receiver, sender), Stage::Serving) {
                    Some(channel) => roles.push(Role::Reply(channel)),
                    None => {
                        overheard |= pair.queued && self.deliveries_to[sender].iter().any(asked)
                    }
                }
            }
            if pair.release.as_ref().is_some_and(|release| release.meets(sent())) {
                roles.extend(open(channel(sender, receiver), Stage::Holding).map(Role::Release));
            }
            if pair.request.meets(sent()) && pair.reply.belongs_to(tree, receiver) {
                roles.push(Role::Request(
                    *channel_numbers.entry(channel(sender, receiver)).or_insert_with_key(|&new| {
                        channels.push(new);
                        channels.len() - 1
                    }),
                ));
            }
        }
        let other = &tree.leaf(receiver).path;
        let is_open = |channel| {
            [Stage::Awaiting, Stage::Holding]
                .iter()
                .any(|&stage| partners(&state.open, channel, stage).count() > 0)
        };
        let cause = match roles[..] {
            [] => return Ok((!overheard).then_some(Role::Notice)),
            [Role::Request(channel)]
                if channels[channel].requester.is_none() && is_open(channel) =>
            {
                format!(
                    "it sends `{other}` a second queued request before the first is over, but a finite source has one at a time"
                )
            }
            [role] => return Ok(Some(role)),
            _ => format!(
                "one output sends `{other}` mail of two declared pairs; send them in separate steps"
            ),
        };
        Err(self.executor.refusal(ErrorKind::Coupling, sender, cause))
    }

    /// Mail in both directions is nearly always a request and its reply. As two independent
    /// streams it would give nonsense, so the modeller must say that this is meant.
    fn check_feedback(&mut self, address: Address, ports: &[usize]) -> Result<(), Error> {
        let Address { sender, receiver, role, .. } = address;
        let declared = role != Role::Notice
            || self.classes.notifying.iter().any(|set| set.meets(ports.iter().copied()));
        let traffic = &mut self.known.traffic;
        let forth = traffic.entry((sender, receiver)).or_default();
        *forth = forth.or(ports.first().copied().filter(|_| !declared));
        let forth = forth.map(|port| (sender, receiver, port));
        let Some(back) = traffic.get(&(receiver, sender)) else { return Ok(()) };
        let Some((sender, receiver, port)) = back.map(|port| (receiver, sender, port)).or(forth)
        else {
            return Ok(());
        };
        let tree = &self.executor.tree;
        let cause = format!(
            "it and `{}` send to each other, so declare the class of `{}`: queued, synchronising or notifying",
            tree.leaf(receiver).path,
            join(&tree.leaf(sender).path, tree.ports[port].name),
        );
        Err(self.executor.refusal(ErrorKind::Coupling, sender, cause))
    }

    /// The messages as `Debug` prints them, without their clocks and serial numbers.
    fn inbox_text(&mut self, leaf: usize) -> String {
        let (tree, mut text) = (&self.executor.tree, String::new());
        let ports = &tree.ports[tree.leaf(leaf).ports[Side::Input as usize].clone()];
        self.driver.inbox(tree.leaves[leaf]).each_message(&mut |port, message| {
            let message = self.executor.reader.text_of(message, &ports[port]);
            let _ = write!(text, " {port} {}", message.unwrap_or_default());
        });
        text
    }
}
