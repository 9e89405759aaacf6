//! Runs the model's own transitions, with scripted draws in place of chance, and reads its phases
//! and rates.

mod delays;
pub(crate) mod draws;
pub(crate) mod interner;
pub(crate) mod phase_table;
pub(crate) mod quantiles;
mod sampling;
pub(crate) mod state;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use devs_runtime::reflect::{
    AnyMail, Driver, PhaseReader, ShortName, Tool, Transition, TransitionKind,
};
use devs_runtime::{Stream, Time};

use self::draws::{Drawn, Draws};
pub(crate) use self::phase_table::PhaseTable;
use self::quantiles::Placement;
pub(crate) use self::state::{Clocks, ModelState};
use crate::error::{Error, ErrorKind};
use crate::model::dyn_model::DynModel;
use crate::model::hierarchy::{Hierarchy, Side};

/// Why a move stopped short.
pub(crate) enum Stopped {
    Refused(Error),
    /// The script lacks the mean of the delay that this transition of the move drew.
    NeedsMean {
        transition: u32,
        leaf: usize,
    },
    /// The transition under measurement led to this phase. It has a delay if it set exactly one.
    Measured {
        phase: String,
        delay: Option<Time>,
    },
}

impl Stopped {
    /// The error, where the move should have gone through.
    pub fn into_error(self) -> Error {
        match self {
            Self::Refused(error) => error,
            _ => Error::new(ErrorKind::IncompletePhase, "copies of the model behave differently"),
        }
    }
}

impl From<Error> for Stopped {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<devs_runtime::Error> for Stopped {
    fn from(error: devs_runtime::Error) -> Self {
        Self::Refused(error.into())
    }
}

pub(crate) type Progress = Result<(), Stopped>;

/// Fills the root's inbox.
pub(crate) type Fill = dyn Fn(&mut dyn AnyMail);

/// A Poisson stream of bags from outside.
#[derive(Clone)]
pub(crate) struct Input {
    pub rate: f64,
    pub fill: Rc<Fill>,
}

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub max_states: usize,
    pub assume_exponential: bool,
    pub inputs: Vec<Input>,
    /// The least length of the run that checks the phases.
    pub checked_events: usize,
    /// How phases and messages are read.
    pub reader: PhaseReader,
    /// The leaves whose exponential draws count as delays of unknown mean.
    pub measured: BTreeSet<usize>,
    /// Gets each leaf that is seen to change an exponential draw before it waits for it.
    pub altering: Rc<RefCell<BTreeSet<usize>>>,
}

/// What happened in a move, for those who keep a log.
pub(crate) enum Logged {
    /// A step begins in which something is imminent.
    Step,
    /// An atomic model sends output from this phase.
    Output { leaf: usize, phase: u32 },
    /// One message, with its text if its type is known.
    Message { port: usize, text: Option<String> },
    /// A transition between two phases, and the alternatives that its draws took.
    Transition { leaf: usize, kind: TransitionKind, phases: [u32; 2], choices: Vec<u32> },
}

/// The phases that are not written out, which is the dearest part of a transition. Each counts as
/// [`UNWRITTEN`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skipped {
    None,
    /// Those that another transition follows, unless the move pauses.
    Imminent,
    All,
}

/// The number of a phase that was skipped.
pub(crate) const UNWRITTEN: u32 = u32::MAX;

pub(crate) struct Executor {
    pub tree: Arc<Hierarchy>,
    pub settings: Settings,
    pub draws: Draws,
    /// It is taken away once all states are known, and moves are only replayed.
    pub phases_seen: Option<PhaseTable>,
    pub reader: PhaseReader,
    pub skipped: Skipped,
    /// What this move did. The number of a port stands for one message on it.
    pub events: Vec<u32>,
    /// The leaf of each transition of this move.
    pub moved: Vec<u32>,
    /// A measure of the effort so far: one for each transition, and for each timer that it listed.
    pub work: usize,
    pub log: Option<Vec<Logged>>,
    /// Whether the log has the texts of messages. The means of delays are then not worked out.
    pub is_surveying: bool,
    /// The transition of the move at which to measure a delay, and where its draws fall.
    pub measuring: Option<(u32, Placement)>,
    /// For each delay that was measured, its mean over its value at the means of its draws. It is
    /// known by its leaf and a few of its values.
    pub known_means: HashMap<(usize, [u32; 5]), f64>,
    stream: Stream,
    /// The timers that a model shows, each with its position in the model's list.
    shown: Vec<(Time, u32)>,
    /// The bits of every mean assumed so far.
    means: BTreeSet<u64>,
}

impl Executor {
    pub fn new(model: &dyn DynModel, settings: Settings) -> Result<(Self, Driver), Error> {
        let mut driver = Driver::new(model.node())?;
        let tree = Hierarchy::new(model.node(), &mut driver);
        let mut reader = settings.reader.clone();
        reader.learn(&tree.ports);
        let executor = Self {
            phases_seen: Some(PhaseTable::new(tree.leaves.len())),
            tree: Arc::new(tree),
            draws: Draws::new(settings.assume_exponential),
            settings,
            reader,
            skipped: Skipped::None,
            events: Vec::new(),
            moved: Vec::new(),
            work: 0,
            log: None,
            is_surveying: false,
            measuring: None,
            known_means: HashMap::new(),
            stream: Stream::starting_with(0),
            shown: Vec::new(),
            means: BTreeSet::new(),
        };
        Ok((executor, driver))
    }

    /// Hands over the phases. From now on moves are only replayed, which needs none.
    pub fn take_phases(&mut self) -> Arc<PhaseTable> {
        Arc::new(self.phases_seen.take().unwrap_or_default())
    }

    /// Whether any delay was treated as exponential without being so.
    pub fn has_assumed(&self) -> bool {
        !self.means.is_empty()
    }

    /// Starts a move, at the start of the script.
    #[inline]
    pub fn rewind(&mut self) {
        (self.draws.branches, self.draws.probability) = (0, 1.0);
        self.events.clear();
        self.moved.clear();
        if let Some(log) = &mut self.log {
            log.clear();
        }
    }

    /// The component that last made a transition.
    pub fn last_leaf(&self) -> usize {
        self.moved.last().map_or(0, |&leaf| leaf as usize)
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
        let kind = due.kind();
        if kind == TransitionKind::Init {
            self.reader.read(due.model(), 0.0);
            clocks.slot(leaf).like_timers = self.reader.timers_are_alike();
        }
        let elapsed = if kind == TransitionKind::External { clocks.elapsed(leaf) } else { 0.0 };
        let (slot, first_branch) = (*clocks.slot(leaf), self.draws.branches);
        let now = slot.last + elapsed;
        self.moved.push(leaf as u32);
        let number = self.moved.len() as u32;
        let draws = &mut self.draws;
        draws.drawn = Drawn {
            leaf: leaf as u32,
            now,
            like_timers: slot.like_timers,
            placement: self.measuring.filter(|&(at, _)| at == number).map(|(_, at)| at),
            is_measured: self.settings.measured.contains(&leaf),
            ..Drawn::default()
        };
        draws.salt = clocks.instant.wrapping_mul(977).wrapping_add(31 * number);
        let timers = clocks.timers_of(leaf);
        draws.timers.clear();
        draws.timers.extend(clocks.timers[timers.clone()].iter().copied());

        let advance = due.make(now, elapsed, &mut self.stream, Some(draws));
        let advance =
            advance.map_err(|error| self.refusal(ErrorKind::Model, leaf, error.cause()))?;
        // A `Sampled` delay is known by a few dozen of its samples.
        self.work += if self.draws.drawn.continuous == Some("Sampled") { 32 } else { 1 };
        if let Some(advance) = advance {
            let is_skipped = self.measuring.is_none()
                && (self.skipped == Skipped::All
                    || self.skipped == Skipped::Imminent && advance == 0.0);
            self.reader.set_skips_parts(is_skipped || self.phases_seen.is_none());
            self.reader.read(due.model(), now);
            self.work += self.reader.timers().len();
            self.update_clocks(leaf, advance, clocks, timers)?;
            if is_skipped {
                clocks.slot(leaf).phase = UNWRITTEN;
            } else {
                self.record_phase(leaf, clocks);
            }
        }
        if let Some(log) = &mut self.log {
            let choices = &self.draws.script.choices[first_branch..self.draws.branches];
            let choices = choices.iter().map(|&(taken, _)| taken).collect();
            let phases = [slot.phase, clocks.slot(leaf).phase];
            log.push(Logged::Transition { leaf, kind, phases, choices });
        }
        Ok(())
    }

    /// Records the messages in a node's bags as events.
    fn count(&mut self, node: usize, side: Side, bags: &dyn AnyMail) {
        let first = self.tree.nodes[node].ports[side as usize].start;
        bags.each_message(&mut |own, message| {
            let port = first + own;
            self.events.push(port as u32);
            if let Some(log) = &mut self.log {
                let text =
                    self.is_surveying.then(|| self.reader.text_of(message, &self.tree.ports[port]));
                log.push(Logged::Message { port, text: text.flatten() });
            }
        });
    }

    /// The error for a component that was seen to behave in two ways in one phase.
    pub fn incomplete_phase(&self, leaf: usize, phase: Option<u32>) -> Error {
        let phase = phase.zip(self.phases_seen.as_ref());
        let phase = phase.map(|(phase, table)| format!(" `{}`", table.entry(leaf, phase).brief()));
        let mut cause = format!(
            "it does not always behave the same in its phase{}; `Atomic::phase` of this component, \
             or of one whose messages reach it, leaves out something that decides the future",
            phase.unwrap_or_default()
        );
        if let Some(name) = self.reader.unreadable_types().first() {
            cause += &format!(
                ". If that is part of a `{0}`, call `Analysis::debug::<{0}>()` so that it can be read",
                ShortName(name)
            );
        }
        self.refusal(ErrorKind::IncompletePhase, leaf, cause)
    }

    pub fn refusal(&self, kind: ErrorKind, leaf: usize, cause: impl Display) -> Error {
        Error::at(kind, &self.tree.leaf(leaf).path, cause)
    }
}

/// What the driver calls during the steps of one copy of the model.
pub(crate) struct Stepping<'a>(pub &'a mut Executor, pub &'a mut Clocks);

impl Tool for Stepping<'_> {
    type Error = Stopped;

    #[inline]
    fn transition(&mut self, node: usize, due: Transition<'_>) -> Progress {
        self.0.transition(self.0.tree.nodes[node].leaves.start, due, self.1)
    }

    fn sent(&mut self, node: usize, y: &dyn AnyMail) {
        if let Some(log) = &mut self.0.log
            && self.0.tree.nodes[node].layout.is_none()
        {
            let leaf = self.0.tree.nodes[node].leaves.start;
            log.push(Logged::Output { leaf, phase: self.1.slot(leaf).phase });
        }
        self.0.count(node, Side::Output, y);
    }

    fn received(&mut self, node: usize, x: &dyn AnyMail) {
        self.0.count(node, Side::Input, x);
    }
}
