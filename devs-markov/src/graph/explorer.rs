//! Finds every reachable state, breadth first and in bounded memory.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::mem::{replace, take};
use std::ops::Range;

use super::cache::{Move, MoveCache, Outcomes};
use super::moves::Triggers;
use super::{Dynamics, Edge, Graph, Node, Replay, START, Trigger, labels};
use crate::error::{Error, ErrorKind};
use crate::execution::interner::put;
use crate::execution::state::Slot;
use crate::execution::{Executor, ModelState};

/// Copies of the model wait in the queue until they hold about this many atomic models. A state
/// that finds it full is left for a later replay.
const QUEUED_LEAVES: usize = 1 << 19;

/// The memory allowed for each state of the limit.
const BYTES_PER_STATE: usize = 256;

/// Up to this many nodes every move is made, and the cache of moves is only compared with it.
const NODES_WITHOUT_CACHE: usize = 1 << 14;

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
    cache: Option<MoveCache>,
    /// Whether a move was seen to depend on a component that takes no part in it.
    cache_is_wrong: bool,
    // The rest is kept for its storage.
    spare: Vec<ModelState>,
    triggers: Triggers,
    outcomes: Outcomes,
    phases: Vec<u32>,
    bytes: Vec<u8>,
    unmade: Vec<Unmade>,
    /// Their keys, end to end.
    foreseen: Vec<u8>,
}

/// A move to a new state, which only the cache has told of so far.
struct Unmade {
    edge: usize,
    trigger: Trigger,
    key: Range<usize>,
    known: Move,
}

impl Graph {
    /// With `may_cache`, the state is the whole model's, and each move depends on nothing but the
    /// model.
    pub fn explore(
        dynamics: &mut dyn Dynamics,
        origin: &ModelState,
        may_cache: bool,
    ) -> Result<Self, Error> {
        let mut explorer = Explorer::new(origin, dynamics.executor(), may_cache);
        let mut follow_at = 256;
        while explorer.graph.nodes.iter().any(|node| node.is_open) {
            let is_open = |node| explorer.graph.nodes[node as usize].is_open;
            let mut replay = Replay::new(&explorer.graph, origin, is_open);
            while let Some((node, state)) = replay.next(&explorer.graph, dynamics)? {
                explorer.queue.push_back((node, state.clone()));
                while let Some((node, state)) = explorer.queue.pop_front() {
                    explorer.expand(dynamics, node, state)?;
                    if explorer.cache_is_wrong && explorer.graph.has_cached_edges {
                        drop((explorer, replay));
                        return Self::explore(dynamics, origin, false);
                    }
                    let (depth, newest) = (explorer.graph.depth(node), explorer.graph.len() - 1);
                    if depth >= follow_at
                        && explorer.queue.len() < depth / 8
                        && explorer.queue.back().is_some_and(|&(node, _)| node as usize == newest)
                        && let Some((node, state)) = explorer.queue.pop_back()
                    {
                        follow_at = 2 * depth;
                        explorer.follow_long_path(dynamics, node, state)?;
                    }
                }
            }
        }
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
    fn new(origin: &ModelState, executor: &Executor, may_cache: bool) -> Self {
        let mut graph = Graph::default();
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
            cache: (may_cache && leaves.len() > 1).then(MoveCache::default),
            cache_is_wrong: false,
            leaves,
            spare: Vec::new(),
            triggers: Vec::new(),
            outcomes: Outcomes::default(),
            phases: Vec::new(),
            bytes: Vec::new(),
            unmade: Vec::new(),
            foreseen: Vec::new(),
        }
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
                    self.outcomes.add(edge, &executor.moved, next);
                }
                if self.graph.len() > known {
                    self.enqueue(edge.target, next);
                }
                Ok(())
            })?;
            if let (Some(cache), Trigger::Timer(_) | Trigger::Input(_)) = (&mut self.cache, trigger)
            {
                self.cache_is_wrong |= !cache.learn(trigger, &state.clocks.slots, &self.outcomes);
                self.cache.take_if(|_| self.cache_is_wrong);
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
    fn enqueue(&mut self, node: u32, state: &mut ModelState) {
        if self.queue.len() < self.room {
            let spare = self.spare.pop().unwrap_or_else(|| state.clone());
            self.queue.push_back((node, replace(state, spare)));
        }
    }

    /// Adds a trigger's edges from the cache, and says whether it had them. Those to new states are
    /// left for `discover`.
    #[inline]
    fn recall(&mut self, node: u32, trigger: Trigger, slots: &[Slot]) -> bool {
        let cache = self.cache.as_ref().filter(|_| self.graph.len() > NODES_WITHOUT_CACHE);
        let Some(outcomes) = cache.and_then(|cache| cache.find(trigger, slots)) else {
            return false;
        };
        self.graph.has_cached_edges = true;
        let old = self.graph.keys.get(node);
        for (known, changes) in outcomes.iter() {
            let start = self.foreseen.len();
            write_key(&mut self.foreseen, (old, slots), changes, &mut self.phases);
            let target = self.graph.keys.find(&self.foreseen[start..]);
            if target.is_some() {
                self.foreseen.truncate(start);
            } else {
                let (edge, key) = (self.graph.edges.len(), start..self.foreseen.len());
                self.unmade.push(Unmade { edge, trigger, key, known: *known });
            }
            let Move { label, rate, .. } = *known;
            self.graph.edges.push(Edge { target: target.unwrap_or(START), label, rate });
        }
        true
    }

    /// Makes the recalled moves that lead to new states, in `next`. They must agree with the cache.
    ///
    /// A state keeps the first way that leads to it, and is replayed by that way's last move. With
    /// the longest moves taken first, that one is mostly short.
    fn discover(
        &mut self,
        dynamics: &mut dyn Dynamics,
        node: u32,
        state: &ModelState,
        next: &mut ModelState,
    ) -> Result<(), Error> {
        self.unmade.sort_by_key(|unmade| (unmade.known.transitions, Reverse(unmade.edge)));
        while let Some(Unmade { edge, trigger, key, known }) = self.unmade.pop() {
            let (Move { label, rate, vanishing, .. }, nodes) = (known, self.graph.len());
            next.clone_from(state);
            dynamics.executor().skips_imminent = !vanishing;
            let is_made = dynamics.replay(next, self.graph.label(label)).is_ok();
            dynamics.executor().skips_imminent = false;
            next.key(&mut self.bytes);
            if !is_made || self.bytes != self.foreseen[key] {
                self.cache_is_wrong = true;
                break;
            }
            let made = self.record(dynamics.executor(), node, (trigger, rate), next)?;
            self.cache_is_wrong |= made.label != label;
            self.graph.edges[edge] = made;
            if self.graph.len() > nodes {
                self.enqueue(made.target, next);
            }
        }
        self.foreseen.clear();
        Ok(())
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
        labels::write(trigger, executor, &mut self.bytes);
        let label = self.graph.labels.intern(&self.bytes);
        let target = self.number(state);
        if target as usize == self.graph.len() {
            let (depth, vanishing) = (self.graph.depth(parent) as u32 + 1, state.is_vanishing());
            self.graph.nodes.push(Node::new(parent, label, depth, vanishing));
            self.states += usize::from(!vanishing);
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

/// Appends the key that a state has after these changes of phase. `phases` is for its storage.
#[inline]
fn write_key(
    keys: &mut Vec<u8>,
    (old, slots): (&[u8], &[Slot]),
    changes: &[(u32, u32)],
    phases: &mut Vec<u32>,
) {
    // Most phases take one byte.
    if old.len() == slots.len() && changes.iter().all(|&(_, phase)| phase < 0x80) {
        let start = keys.len();
        keys.extend_from_slice(old);
        return changes.iter().for_each(|&(leaf, phase)| keys[start + leaf as usize] = phase as u8);
    }
    phases.clear();
    phases.extend(slots.iter().map(|slot| slot.phase));
    changes.iter().for_each(|&(leaf, phase)| phases[leaf as usize] = phase);
    phases.iter().for_each(|&phase| put(keys, phase));
}
