//! Runs the model's own code on a snapshot, with scripted draws in place of chance.

mod catalogue;
mod coordinator;
mod delays;
mod draws;
pub(crate) mod hierarchy;
pub(crate) mod interner;
mod sampling;
mod snapshot;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use devs_runtime::__private::{AnyMail, AtomicNode, Fault};
use devs_runtime::{Context, Phase, Stream, Time};

pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::coordinator::leaf_mut;
pub(crate) use self::draws::Script;
use self::draws::{Drawn, Draws};
pub(crate) use self::snapshot::{Clocks, Snapshot, Subject};
use crate::machine::hierarchy::{Hierarchy, Mailboxes, Side};
use crate::{Error, ErrorKind};

/// Why a move stopped short.
pub(crate) enum Halt {
    Refused(Error),
    /// The script lacks the mean of the delay that this transition of the move drew.
    NeedsMean {
        transition: u32,
        leaf: usize,
    },
    /// The tilted transition led to this phase and this delay, if it set exactly one.
    Measured {
        phase: String,
        delay: Option<Time>,
    },
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

pub(crate) type Progress = Result<(), Halt>;

/// Fills the root's inbox.
pub(crate) type Fill = dyn Fn(&mut dyn AnyMail);

/// A Poisson stream of bags from outside.
#[derive(Clone)]
pub(crate) struct Input {
    pub rate: f64,
    pub fill: Rc<Fill>,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub max_states: usize,
    pub assume_exponential: bool,
    pub inputs: Vec<Input>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Transition {
    Init,
    Internal,
    External,
    Confluent,
}

pub(crate) struct Machine {
    pub tree: Arc<Hierarchy>,
    pub settings: Settings,
    pub mail: Mailboxes,
    pub draws: Draws,
    /// It is taken away once all states are known, and moves are only replayed.
    pub catalogue: Option<Catalogue>,
    /// What this move did. The number of a port stands for one message on it.
    pub events: Vec<u32>,
    /// The transition of the move at which to measure a delay, and the tilt of its draws.
    pub tilt: Option<(u32, f64)>,
    /// The component that last made a transition.
    pub last_leaf: usize,
    coarse: bool,
    transitions: u32,
    phase: Phase,
    stream: Stream,
    /// The timers that a model shows, each with its position in the model's list.
    shown: Vec<(Time, u32)>,
    /// The bits of every mean assumed so far.
    means: BTreeSet<u64>,
    coordination: coordinator::Scratch,
}

impl Machine {
    pub fn new(model: &dyn Subject, settings: Settings, coarse: bool) -> Result<Self, Error> {
        let (tree, mail) = Hierarchy::new(model.node())?;
        Ok(Self {
            catalogue: Some(Catalogue::new(tree.leaves.len())),
            coordination: coordinator::Scratch::new(tree.nodes.len()),
            tree: Arc::new(tree),
            draws: Draws::new(settings.assume_exponential),
            settings,
            mail,
            events: Vec::new(),
            tilt: None,
            last_leaf: 0,
            coarse,
            transitions: 0,
            phase: Phase::default(),
            stream: Stream::__starting_with(0),
            shown: Vec::new(),
            means: BTreeSet::new(),
        })
    }

    /// Whether any delay was treated as exponential without being so.
    pub fn has_assumed(&self) -> bool {
        !self.means.is_empty()
    }

    /// Starts a move, at the start of the script.
    pub fn rewind(&mut self) {
        (self.draws.branches, self.draws.probability, self.transitions) = (0, 1.0, 0);
        self.events.clear();
    }

    /// Drops the mail of a move that stopped short.
    pub fn abandon(&mut self) {
        self.mail.inboxes.iter_mut().chain(&mut self.mail.outboxes).for_each(|bags| bags.clear());
        self.coordination = coordinator::Scratch::new(self.tree.nodes.len());
    }

    /// Whether a move should end in a zero-time state, which then becomes a node of its own. This
    /// finds cycles, and lets branches that meet again share what follows.
    pub fn should_pause(&self, steps: usize) -> bool {
        steps >= 64 || steps > 0 && self.draws.branches >= 3
    }

    /// Makes one transition of an atomic model, with the input in its inbox.
    pub fn transition(
        &mut self,
        leaf: usize,
        kind: Transition,
        model: &mut dyn AtomicNode,
        clocks: &mut Clocks,
    ) -> Progress {
        if kind == Transition::Init {
            self.read_phase(model);
            clocks.slot(leaf).like_timers = self.phase.__timers_are_alike();
        }
        let elapsed = if kind == Transition::External { clocks.elapsed(leaf) } else { 0.0 };
        let slot = *clocks.slot(leaf);
        let now = slot.last + elapsed;
        self.last_leaf = leaf;
        self.transitions += 1;
        let tilt = self.tilt.filter(|&(at, _)| at == self.transitions).map(|(_, tilt)| tilt);
        let draws = &mut self.draws;
        draws.drawn = Drawn {
            leaf: leaf as u32,
            now,
            like_timers: slot.like_timers,
            tilt,
            ..Drawn::default()
        };
        draws.salt = clocks.instant.wrapping_mul(977).wrapping_add(31 * self.transitions);
        draws.timers.clear();
        draws.timers.extend_from_slice(&clocks.timers[clocks.timers_of(leaf)]);

        let x = &mut *self.mail.inboxes[self.tree.leaves[leaf]];
        let mut cx = Context::__new(now, &mut self.stream, Some(draws));
        match kind {
            Transition::Init => model.init(&mut cx),
            Transition::Internal => model.internal(&mut cx),
            Transition::External => model.external(elapsed, x, &mut cx),
            Transition::Confluent => model.confluent(x, &mut cx),
        }
        let ignored = kind == Transition::External && cx.__input_ignored();
        cx.__finish().map_err(|fault| self.fault(self.tree.leaves[leaf], fault))?;
        if ignored {
            return Ok(());
        }
        self.read_phase(model);
        self.settle(leaf, model.time_advance(), clocks)
    }

    fn read_phase(&mut self, model: &dyn AtomicNode) {
        self.phase.__reset(self.coarse);
        model.phase(&mut self.phase);
    }

    /// Records the messages in a node's bags as events, and says whether there are any.
    pub fn count(&mut self, node: usize, side: Side) -> bool {
        let bags = if side == Side::Input { &self.mail.inboxes } else { &self.mail.outboxes };
        let (first, before) = (self.tree.nodes[node].ports[side as usize].start, self.events.len());
        bags[node].each_message(&mut |port, _| self.events.push((first + port) as u32));
        self.events.len() > before
    }

    pub fn refusal(&self, kind: ErrorKind, leaf: usize, cause: impl Display) -> Error {
        Error::at(kind, &self.tree.leaf(leaf).path, cause)
    }

    fn fault(&self, node: usize, fault: Fault) -> Error {
        Error::at(ErrorKind::Model, &self.tree.nodes[node].path, fault.at(0.0).cause())
    }
}
