//! Finds every reachable state, breadth first and in bounded memory.

use std::collections::VecDeque;
use std::mem::{replace, take};
use std::ops::Range;

use super::cache::{MoveCache, Outcomes};
use super::moves::Triggers;
use super::recall::Recalled;
use super::{Dynamics, Edge, Graph, Node, Replay, START, Trigger, labels};
use crate::error::{Error, ErrorKind};
use crate::execution::{Executor, ModelState, Skipped, UNWRITTEN};

/// Copies of the model wait in the queue until they hold about this many atomic models. A state
/// that finds it full is left for a later replay.
const QUEUED_LEAVES: usize = 1 << 19;

/// The memory allowed for each state of the limit.
const BYTES_PER_STATE: usize = 256;

pub(super) struct Explorer {
    pub graph: Graph,
    leaves: Range<usize>,
    /// The nodes where time passes.
    states: usize,
    /// For one leaf alone, the node of each phase, or else `START`. It saves a second hash table.
    node_of_phase: Vec<u32>,
    /// The new nodes whose copies of the model were kept, and how many it may hold.
    queue: VecDeque<(u32, ModelState)>,
    room: usize,
    pub cache: Option<MoveCache>,
    /// Whether an edge from the cache was wrong, or a move paused in a phase that was skipped.
    pub is_misled: bool,
    /// The latest node where no time passes.
    last_pause: usize,
    // The rest is kept for its storage.
    spare: Vec<ModelState>,
    triggers: Triggers,
    outcomes: Outcomes,
    pub recalled: Recalled,
    pub bytes: Vec<u8>,
}

impl Graph {
    /// With `may_cut_short`, the state is the whole model's, and each move depends on nothing but the
    /// model. A large graph then takes shortcuts, and is explored again if one turns out wrong.
    pub fn explore(
        dynamics: &mut dyn Dynamics,
        origin: &ModelState,
        may_cut_short: bool,
    ) -> Result<Self, Error> {
        let mut explorer = Explorer::new(origin, dynamics.executor(), may_cut_short);
        let outcome = explorer.search(dynamics, origin);
        dynamics.executor().skipped = Skipped::None;
        if explorer.is_misled {
            drop(explorer);
            return Self::explore(dynamics, origin, false);
        }
        outcome?;
        explorer.graph.edges.shrink_to_fit();
        Ok(explorer.graph)
    }
}

impl Node {
    fn new(parent: u32, label: u32, depth: u32, vanishing: bool) -> Self {
        Self { parent, label, depth, first_edge: 0, edges: 0, is_open: true, vanishing }
    }
}

impl Explorer {
    fn new(origin: &ModelState, executor: &Executor, may_cut_short: bool) -> Self {
        let mut graph = Graph { may_cut_short, ..Graph::default() };
        // No number ends with this byte, so no state has this key.
        graph.keys.push(&[0x80]);
        graph.nodes.push(Node::new(START, 0, 0, true));
        let leaves = origin.clocks.leaves.clone();
        Self {
            graph,
            states: 0,
            node_of_phase: Vec::new(),
            queue: VecDeque::new(),
            room: (QUEUED_LEAVES / (executor.tree.nodes.len() + 8)).max(16),
            cache: (may_cut_short && leaves.len() > 1).then(MoveCache::default),
            is_misled: false,
            last_pause: 0,
            leaves,
            spare: Vec::new(),
            triggers: Vec::new(),
            outcomes: Outcomes::default(),
            recalled: Recalled::default(),
            bytes: Vec::new(),
        }
    }

    /// Goes on until no node is open, or the search is misled.
    fn search(&mut self, dynamics: &mut dyn Dynamics, origin: &ModelState) -> Result<(), Error> {
        let mut follow_at = 256;
        while self.graph.nodes.iter().any(|node| node.is_open) {
            let is_open = |node| self.graph.nodes[node as usize].is_open;
            let mut replay = Replay::new(&self.graph, origin, is_open);
            while let Some((node, state)) = replay.next(&self.graph, dynamics)? {
                self.queue.push_back((node, state.clone()));
                while let Some((node, state)) = self.queue.pop_front() {
                    self.expand(dynamics, node, state)?;
                    if self.is_misled {
                        return Ok(());
                    }
                    let (depth, newest) = (self.graph.depth(node), self.graph.len() - 1);
                    if depth >= follow_at
                        && self.queue.len() < depth / 8
                        && self.queue.back().is_some_and(|&(node, _)| node as usize == newest)
                        && let Some((node, state)) = self.queue.pop_back()
                    {
                        follow_at = 2 * depth;
                        self.follow_long_path(dynamics, node, state)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Finds all the edges of a node.
    fn expand(
        &mut self,
        dynamics: &mut dyn Dynamics,
        node: u32,
        state: ModelState,
    ) -> Result<(), Error> {
        let (first_edge, mut triggers) = (self.graph.edges.len(), take(&mut self.triggers));
        let mut next = self.spare.pop().unwrap_or_else(|| state.clone());
        dynamics.triggers(node == START, &state, &mut triggers);
        for &(trigger, rate) in &triggers {
            if self.recall(node, trigger, &state.clocks.slots) {
                continue;
            }
            self.outcomes.clear();
            dynamics.each_outcome(&state, trigger, &mut next, |dynamics, probability, next| {
                let (executor, known) = (dynamics.executor(), self.graph.len());
                let edge = self.record(executor, node, (trigger, rate * probability), next)?;
                self.graph.edges.push(edge);
                if self.cache.is_some() {
                    self.outcomes.add(edge, &executor.moved, &next.clocks.slots);
                }
                if self.graph.len() > known {
                    self.enqueue(edge.target, next);
                }
                Ok(())
            })?;
            // A move may turn out to depend on a component that takes no part in it.
            if let (Some(cache), Trigger::Timer(_) | Trigger::Input(_)) = (&mut self.cache, trigger)
                && !cache.learn(trigger, &state.clocks.slots, &self.outcomes)
            {
                self.is_misled |= self.graph.has_cached_edges;
                self.cache = None;
            }
        }
        self.discover(dynamics, node, &state, &mut next)?;
        self.close(node, first_edge);
        self.triggers = triggers;
        self.spare.extend([state, next]);
        self.spare.truncate(16);
        self.check_limit(dynamics.executor())
    }

    /// Keeps the copy of the model in a new state, if there is room.
    pub fn enqueue(&mut self, node: u32, state: &mut ModelState) {
        if self.queue.len() < self.room {
            let spare = self.spare.pop().unwrap_or_else(|| state.clone());
            self.queue.push_back((node, replace(state, spare)));
        }
    }

    /// Gives a node the edges from this one to the last.
    pub fn close(&mut self, node: u32, first_edge: usize) {
        let edges = (self.graph.edges.len() - first_edge) as u32;
        let node = &mut self.graph.nodes[node as usize];
        (node.first_edge, node.edges, node.is_open) = (first_edge as u32, edges, false);
    }

    /// The edge of the move that the executor has just made. Its target is added if it is new.
    #[inline]
    pub fn record(
        &mut self,
        executor: &mut Executor,
        parent: u32,
        (trigger, rate): (Trigger, f64),
        state: &ModelState,
    ) -> Result<Edge, Error> {
        if executor.skipped != Skipped::None
            && state.clocks.slots.iter().any(|slot| slot.phase == UNWRITTEN)
        {
            self.is_misled = true;
            return Err(executor.incomplete_phase(executor.last_leaf(), None));
        }
        labels::write(trigger, executor, &mut self.bytes);
        let label = self.graph.labels.intern(&self.bytes);
        let target = self.number(state);
        if target as usize == self.graph.len() {
            let (depth, vanishing) = (self.graph.depth(parent) as u32 + 1, state.is_vanishing());
            self.graph.nodes.push(Node::new(parent, label, depth, vanishing));
            self.states += usize::from(!vanishing);
            if vanishing {
                self.last_pause = target as usize;
            }
            if self.graph.takes_shortcuts() && self.graph.len() > 64 * self.last_pause {
                executor.skipped = Skipped::Imminent;
            }
            self.check_limit(executor)?;
        }
        Ok(Edge { target, label, rate })
    }

    /// The node of a state. A new state gets the next number.
    #[inline]
    fn number(&mut self, state: &ModelState) -> u32 {
        let ([slot], [], false) = (&state.clocks.slots[..], &state.open[..], state.is_target)
        else {
            state.key(&mut self.bytes);
            return self.graph.keys.intern(&self.bytes);
        };
        let phase = slot.phase as usize;
        self.node_of_phase.resize(self.node_of_phase.len().max(phase + 1), START);
        if self.node_of_phase[phase] == START {
            state.key(&mut self.bytes);
            self.node_of_phase[phase] = self.graph.keys.push(&self.bytes);
        }
        self.node_of_phase[phase]
    }

    fn check_limit(&self, executor: &Executor) -> Result<(), Error> {
        let Graph { nodes, edges, keys, labels, .. } = &self.graph;
        let (limit, Some(phases_seen)) = (executor.settings.max_states, &executor.phases_seen)
        else {
            return Ok(());
        };
        let size = size_of_val(&nodes[..]) + size_of_val(&edges[..]) + keys.size() + labels.size();
        let allowed = (limit as u64 * BYTES_PER_STATE as u64).clamp(1 << 26, 1 << 35);
        let excess = if self.states > limit {
            format!("there are more than {limit} states")
        } else if nodes.len() - self.states > limit.saturating_mul(4).max(1 << 12) {
            format!("there are too many zero-time states for a limit of {limit} states")
        } else if (size + phases_seen.size()) as u64 > allowed {
            format!("the states need more memory than a limit of {limit} states allows")
        } else {
            return Ok(());
        };

        let Some(leaf) = self.leaves.clone().rev().max_by_key(|&leaf| phases_seen.count(leaf))
        else {
            return Err(Error::new(ErrorKind::TooManyStates, excess));
        };
        let count = phases_seen.count(leaf);
        let last = phases_seen.entry(leaf, count as u32 - 1).brief();
        let cause = if count.saturating_pow(3) >= nodes.len() {
            format!(
                "{excess}, and this component's phases keep growing: it has {count}, the last being \
                 `{last}`; bound them, leave counters out of its phase, or raise the limit"
            )
        } else {
            format!(
                "{excess}, from the combinations of {} components' phases, of which this one has \
                 the most ({count}); use the decomposition, or raise the limit",
                self.leaves.len()
            )
        };
        Err(executor.refusal(ErrorKind::TooManyStates, leaf, cause))
    }
}
