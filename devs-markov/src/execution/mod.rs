//! Runs the model's own code on a snapshot, with scripted draws in place of chance.

mod catalogue;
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

use devs_runtime::reflect::{AnyMail, Driver, PhaseReader, Tool, Transition, TransitionKind};
use devs_runtime::{Stream, Time};

pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::draws::Script;
use self::draws::{Drawn, Draws};
pub(crate) use self::snapshot::{Clocks, Snapshot, Subject};
use crate::machine::hierarchy::{Hierarchy, Side};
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

impl Halt {
    /// The error, where the move should have gone through.
    pub fn into_error(self) -> Error {
        match self {
            Self::Refused(error) => error,
            _ => Error::new(ErrorKind::IncompletePhase, "copies of the model behave differently"),
        }
    }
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

pub(crate) struct Machine {
    pub tree: Arc<Hierarchy>,
    pub settings: Settings,
    pub draws: Draws,
    /// It is taken away once all states are known, and moves are only replayed.
    pub catalogue: Option<Catalogue>,
    /// What this move did. The number of a port stands for one message on it.
    pub events: Vec<u32>,
    /// The transition of the move at which to measure a delay, and the tilt of its draws.
    pub tilt: Option<(u32, f64)>,
    /// The component that last made a transition.
    pub last_leaf: usize,
    transitions: u32,
    pub phase: PhaseReader,
    stream: Stream,
    /// The timers that a model shows, each with its position in the model's list.
    shown: Vec<(Time, u32)>,
    /// The bits of every mean assumed so far.
    means: BTreeSet<u64>,
}

impl Machine {
    pub fn new(
        model: &dyn Subject,
        settings: Settings,
        coarse: bool,
    ) -> Result<(Self, Driver), Error> {
        let mut driver = Driver::new(model.node())?;
        let tree = Hierarchy::new(model.node(), &mut driver);
        let mut phase = PhaseReader::default();
        phase.set_coarse(coarse);
        phase.learn(&tree.ports);
        let machine = Self {
            catalogue: Some(Catalogue::new(tree.leaves.len())),
            tree: Arc::new(tree),
            draws: Draws::new(settings.assume_exponential),
            settings,
            events: Vec::new(),
            tilt: None,
            last_leaf: 0,
            transitions: 0,
            phase,
            stream: Stream::starting_with(0),
            shown: Vec::new(),
            means: BTreeSet::new(),
        };
        Ok((machine, driver))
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

    /// Whether a move should end in a zero-time state, which then becomes a node of its own. This
    /// finds cycles, and lets branches that meet again share what follows.
    pub fn should_pause(&self, steps: usize) -> bool {
        steps >= 64 || steps > 0 && self.draws.branches >= 3
    }

    /// Makes one transition of an atomic model.
    pub fn transition(
        &mut self,
        leaf: usize,
        mut due: Transition<'_>,
        clocks: &mut Clocks,
    ) -> Progress {
        if due.kind() == TransitionKind::Init {
            self.phase.read(due.model(), 0.0);
            clocks.slot(leaf).like_timers = self.phase.timers_are_alike();
        }
        let elapsed =
            if due.kind() == TransitionKind::External { clocks.elapsed(leaf) } else { 0.0 };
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

        let advance = due.make(now, elapsed, &mut self.stream, Some(draws));
        let advance =
            advance.map_err(|error| self.refusal(ErrorKind::Model, leaf, error.cause()))?;
        let Some(advance) = advance else { return Ok(()) };
        self.phase.read(due.model(), now);
        self.settle(leaf, advance, clocks)
    }

    /// Records the messages in a node's bags as events.
    fn count(&mut self, node: usize, side: Side, bags: &dyn AnyMail) {
        let first = self.tree.nodes[node].ports[side as usize].start;
        bags.each_message(&mut |port, _| self.events.push((first + port) as u32));
    }

    pub fn refusal(&self, kind: ErrorKind, leaf: usize, cause: impl Display) -> Error {
        Error::at(kind, &self.tree.leaf(leaf).path, cause)
    }
}

/// What the driver calls during the steps of one copy of the model.
pub(crate) struct Stepping<'a>(pub &'a mut Machine, pub &'a mut Clocks);

impl Tool for Stepping<'_> {
    type Error = Halt;

    fn transition(&mut self, node: usize, due: Transition<'_>) -> Progress {
        self.0.transition(self.0.tree.nodes[node].leaves.start, due, self.1)
    }

    fn sent(&mut self, node: usize, y: &dyn AnyMail) {
        self.0.count(node, Side::Output, y);
    }

    fn received(&mut self, node: usize, x: &dyn AnyMail) {
        self.0.count(node, Side::Input, x);
    }
}

impl From<devs_runtime::Error> for Halt {
    fn from(error: devs_runtime::Error) -> Self {
        Self::Refused(error.into())
    }
}
