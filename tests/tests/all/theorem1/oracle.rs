//! The rules of docs/semantics.md, carried out as plainly as possible.
//!
//! The two engines share their couplings' code, their streams and the calls of `Simulation`, so
//! they could agree on a mistake. This simulator shares nothing with them.

use devs_runtime::{NEVER, Time};

use super::actor::{Act, Actor, Mail};
use super::case::Wires;
use crate::documented_stream::DocumentedStream;

/// The path of the component that failed.
pub type Outcome = Result<(), String>;

pub enum Node {
    Atomic(Atom),
    Coupled(Network),
}

pub struct Atom {
    pub actor: Actor,
    pub deaf: bool,
    pub path: String,
    pub stream: DocumentedStream,
    pub last: Time,
    pub next: Time,
    pub in_tenths: bool,
}

/// A time as a run with or without a resolution of 0.1 has it.
pub fn rounded(time: Time, in_tenths: bool) -> Time {
    if in_tenths { (time * 10.0).round() / 10.0 + 0.0 } else { time }
}

pub struct Network {
    /// In field order, then by index. Absent ones are left out.
    pub children: Vec<Child>,
    pub couplings: Vec<Coupling>,
    pub select: Select,
    pub door: Option<Door>,
}

/// The field [`GUESTS`], which is the last one, is a population.
pub struct Door {
    /// From a number and the value on `join`, the new member.
    pub admit: Box<dyn Fn(usize, u64) -> Child>,
    pub joined: usize,
    /// The values on the ports [`JOIN`] and [`LEAVE`].
    pub inbox: Mail,
}

pub const GUESTS: &str = "guests";
/// The population's own ports, as if they were those of a field.
pub const JOIN: Port = ("door", 0);
pub const LEAVE: Port = ("door", 1);
/// As a receiver's index: every member but the sender.
pub const EVERY_MEMBER: usize = usize::MAX;

pub struct Child {
    pub field: &'static str,
    pub index: Option<usize>,
    pub node: Node,
    pub inbox: Mail,
    pub fires: bool,
}

pub enum Select {
    Parallel,
    List(&'static [&'static str]),
    Function(Wires),
}

/// A field, or [`OWN`], and a port.
pub type Port = (&'static str, usize);
pub const OWN: &str = "";

/// From the sender's index and a message, the receivers' indices and their messages.
pub type Carry = Box<dyn Fn(usize, u64) -> Vec<(usize, u64)>>;

pub struct Coupling {
    pub from: Port,
    pub to: Port,
    pub translated: bool,
    pub carry: Carry,
}

pub fn is_empty(mail: &Mail) -> bool {
    mail.iter().all(Vec::is_empty)
}

impl Node {
    pub fn init(&mut self, now: Time) -> Outcome {
        match self {
            Self::Atomic(atom) => atom.act(Act::Init, now, Mail::default()),
            Self::Coupled(network) => {
                network.children.iter_mut().try_for_each(|child| child.node.init(now))
            }
        }
    }

    pub fn next(&self) -> Time {
        match self {
            Self::Atomic(atom) => atom.next,
            Self::Coupled(network) => {
                network.children.iter().map(|child| child.node.next()).fold(NEVER, Time::min)
            }
        }
    }

    pub fn output(&mut self, now: Time) -> Mail {
        let network = match self {
            Self::Atomic(atom) => return atom.actor.output(),
            Self::Coupled(network) => network,
        };
        let mut outbox = Mail::default();
        for at in network.selected(now) {
            let child = &mut network.children[at];
            child.fires = true;
            let (field, index, y) = (child.field, child.index, child.node.output(now));
            network.route(field, index.unwrap_or(0), &y, &mut outbox);
        }
        outbox
    }

    /// The transition after `output`: internal without input, and confluent with it.
    pub fn fire(&mut self, now: Time, x: Mail) -> Outcome {
        match self {
            Self::Atomic(atom) if is_empty(&x) || atom.deaf => {
                atom.act(Act::Internal, now, Mail::default())
            }
            Self::Atomic(atom) => atom.act(Act::Confluent, now, x),
            Self::Coupled(network) => {
                if !matches!(network.select, Select::Parallel) {
                    network.transitions(now, &Mail::default())?;
                }
                network.transitions(now, &x)
            }
        }
    }

    pub fn external(&mut self, now: Time, x: Mail) -> Outcome {
        match self {
            Self::Atomic(atom) if atom.deaf => Ok(()),
            Self::Atomic(atom) => {
                let (next, is_absolute) = (atom.next, atom.actor.event_time.is_some());
                let sigma = if is_absolute {
                    rounded(next - atom.last, atom.in_tenths)
                } else {
                    atom.actor.sigma
                };
                let since = rounded(now - atom.last, atom.in_tenths);
                let elapsed = if next == now { sigma } else { since.min(sigma.next_down()) };
                atom.act(Act::External { elapsed }, now, x)?;
                if !is_absolute && atom.actor.sigma == sigma - elapsed {
                    atom.next = next;
                }
                Ok(())
            }
            Self::Coupled(network) => network.transitions(now, &x),
        }
    }
}

impl Atom {
    fn act(&mut self, act: Act, now: Time, x: Mail) -> Outcome {
        self.actor.act(act, now, x, || self.stream.word()).map_err(|_| self.path.clone())?;
        let next = self.actor.event_time.unwrap_or(now + self.actor.sigma);
        (self.last, self.next) = (now, rounded(next, self.in_tenths));
        Ok(())
    }
}

impl Network {
    fn selected(&self, now: Time) -> Vec<usize> {
        let imminent: Vec<usize> =
            (0..self.children.len()).filter(|&at| self.children[at].node.next() == now).collect();
        match &self.select {
            Select::List(list) => {
                let rank = |&at: &usize| {
                    let field = self.children[at].field;
                    list.iter().position(|&name| name == field).unwrap_or(list.len())
                };
                imminent.into_iter().min_by_key(rank).into_iter().collect()
            }
            Select::Function(wires) if imminent.len() > 1 => {
                let children = imminent.iter().map(|&at| &self.children[at]);
                vec![imminent[wires.select(children.map(|child| (child.field, child.index)))]]
            }
            Select::Function(_) | Select::Parallel => imminent,
        }
    }

    fn route(&mut self, field: &str, sender: usize, sent: &Mail, outbox: &mut Mail) {
        for translated in [true, false] {
            for Coupling { from, to, carry, .. } in self
                .couplings
                .iter()
                .filter(|coupling| coupling.translated == translated && coupling.from.0 == field)
            {
                if sent[from.1].is_empty() {
                    continue;
                }
                let first = self.children.iter().position(|child| child.field == to.0);
                for (index, value) in sent[from.1].iter().flat_map(|&value| carry(sender, value)) {
                    if to.0 == OWN {
                        outbox[to.1].push(value);
                    } else if let (Some(door), JOIN | LEAVE) = (&mut self.door, *to) {
                        door.inbox[to.1].push(value);
                    } else if to.0 == GUESTS {
                        for member in self.children.iter_mut().filter(|child| child.field == GUESTS)
                        {
                            let is_sender = field == GUESTS && member.index == Some(sender);
                            if member.index == Some(index) || index == EVERY_MEMBER && !is_sender {
                                member.inbox[to.1].push(value);
                            }
                        }
                    } else if let Some(first) = first {
                        self.children[first + index].inbox[to.1].push(value);
                    }
                }
            }
        }
    }

    /// Routes `x`; then those that gave output make their transitions, then other receivers,
    /// and last members leave and join.
    fn transitions(&mut self, now: Time, x: &Mail) -> Outcome {
        self.route(OWN, 0, x, &mut Mail::default());
        for child in self.children.iter_mut().filter(|child| child.fires) {
            child.fires = false;
            child.node.fire(now, std::mem::take(&mut child.inbox))?;
        }
        for child in self.children.iter_mut().filter(|child| !is_empty(&child.inbox)) {
            child.node.external(now, std::mem::take(&mut child.inbox))?;
        }
        let Some(door) = &mut self.door else { return Ok(()) };
        let [joins, leaves, _] = std::mem::take(&mut door.inbox);
        let leaves =
            |child: &Child| leaves.iter().any(|&number| child.index == Some(number as usize));
        self.children.retain(|child| child.field != GUESTS || !leaves(child));
        for value in joins {
            let mut member = (door.admit)(door.joined, value);
            door.joined += 1;
            member.node.init(now)?;
            self.children.push(member);
        }
        Ok(())
    }
}
