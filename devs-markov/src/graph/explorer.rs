//! Finds every reachable state, breadth first and in bounded memory.

use std::collections::VecDeque;
use std::ops::Range;

use super::moves::write_move;
use super::{Dynamics, Edge, Node, START, Space, Tour, Trigger};
use crate::machine::interner::put;
use crate::machine::{Machine, Snapshot};
use crate::{Error, ErrorKind};

/// Copies of the model wait in the queue until they hold about this many atomic models. A state
/// that finds it full is left for a later tour.
const QUEUED_LEAVES: usize = 1 << 18;

/// The memory allowed for each state of the limit.
const BYTES_PER_STATE: usize = 256;

pub(super) struct Explorer {
    pub space: Space,
    leaves: Range<usize>,
    /// The nodes where time passes.
    states: usize,
    bytes: Vec<u8>,
}

impl Space {
    pub fn explore(dynamics: &mut dyn Dynamics, origin: &Snapshot) -> Result<Self, Error> {
        let leaves = origin.clocks.leaves.clone();
        let mut explorer =
            Explorer { space: Self::default(), leaves, states: 0, bytes: Vec::new() };
        // No number ends with this byte, so no state has this key.
        explorer.space.keys.intern(&[0x80]);
        let start = Node {
            parent: START,
            by: 0,
            depth: 0,
            first_edge: 0,
            edges: 0,
            open: true,
            vanishing: true,
        };
        explorer.space.nodes.push(start);

        let room = (QUEUED_LEAVES / (dynamics.machine().tree.nodes.len() + 8)).max(4);
        let mut queue = VecDeque::new();
        let mut walk_at = 256;
        while explorer.space.nodes.iter().any(|node| node.open) {
            let mut tour =
                Tour::new(&explorer.space, origin, |node| explorer.space.nodes[node as usize].open);
            while let Some((node, state)) = tour.next(&explorer.space, dynamics)? {
                queue.push_back((node, state.clone()));
                while let Some((node, state)) = queue.pop_front() {
                    explorer.expand(dynamics, node, &state, &mut queue, room)?;
                    let depth = explorer.space.nodes[node as usize].depth as usize;
                    let is_newest =
                        |&(node, _): &(u32, _)| node as usize + 1 == explorer.space.len();
                    if depth >= walk_at
                        && queue.len() < depth / 8
                        && queue.back().is_some_and(is_newest)
                    {
                        walk_at = 2 * depth;
                        queue
                            .pop_back()
                            .map_or(Ok(()), |(node, state)| explorer.walk(dynamics, node, state))?;
                    }
                }
            }
        }
        explorer.space.edges.shrink_to_fit();
        Ok(explorer.space)
    }
}

impl Explorer {
    fn expand(
        &mut self,
        dynamics: &mut dyn Dynamics,
        node: u32,
        state: &Snapshot,
        queue: &mut VecDeque<(u32, Snapshot)>,
        room: usize,
    ) -> Result<(), Error> {
        let first_edge = self.space.edges.len();
        dynamics.each_outcome(node, state, &mut |dynamics, trigger, rate, next| {
            let known = self.space.len();
            let edge = self.record(dynamics.machine(), node, (trigger, rate), &next)?;
            self.space.edges.push(edge);
            if self.space.len() > known && queue.len() < room {
                queue.push_back((edge.target, next));
            }
            Ok(())
        })?;
        self.close(node, first_edge);
        Ok(())
    }

    /// Gives a node the edges from this one to the last.
    pub fn close(&mut self, node: u32, first_edge: usize) {
        let edges = (self.space.edges.len() - first_edge) as u32;
        let node = &mut self.space.nodes[node as usize];
        (node.first_edge, node.edges, node.open) = (first_edge as u32, edges, false);
    }

    /// The edge of the move that the machine has just made. Its target is added if it is new.
    pub fn record(
        &mut self,
        machine: &mut Machine,
        parent: u32,
        (trigger, rate): (Trigger, f64),
        state: &Snapshot,
    ) -> Result<Edge, Error> {
        write_events(&mut machine.events, &mut self.bytes);
        let effect = self.space.effects.intern(&self.bytes);
        state.key(&mut self.bytes);
        let target = self.space.keys.intern(&self.bytes);
        if target as usize == self.space.len() {
            write_move(trigger, &machine.draws.script, &mut self.bytes);
            let (by, vanishing) = (self.space.moves.intern(&self.bytes), state.is_vanishing());
            let depth = self.space.nodes[parent as usize].depth + 1;
            self.space.nodes.push(Node {
                parent,
                by,
                depth,
                first_edge: 0,
                edges: 0,
                open: true,
                vanishing,
            });
            self.states += usize::from(!vanishing);
        }
        self.check_limit(machine)?;
        Ok(Edge { target, effect, rate })
    }

    fn check_limit(&self, machine: &Machine) -> Result<(), Error> {
        let Space { nodes, edges, keys, effects, moves } = &self.space;
        let (limit, Some(catalogue)) = (machine.settings.max_states, &machine.catalogue) else {
            return Ok(());
        };
        let size = size_of_val(&nodes[..])
            + size_of_val(&edges[..])
            + keys.size()
            + effects.size()
            + moves.size();
        let allowed = (limit as u64 * BYTES_PER_STATE as u64).clamp(1 << 26, 1 << 35);
        let excess = if self.states > limit {
            format!("there are more than {limit} states")
        } else if nodes.len() - self.states > limit.saturating_mul(4).max(1 << 12) {
            format!("there are too many zero-time states for a limit of {limit} states")
        } else if (size + catalogue.size()) as u64 > allowed {
            format!("the states need more memory than a limit of {limit} states allows")
        } else {
            return Ok(());
        };

        let Some(leaf) = self.leaves.clone().rev().max_by_key(|&leaf| catalogue.count(leaf)) else {
            return Err(Error::new(ErrorKind::TooManyStates, excess));
        };
        let count = catalogue.count(leaf);
        let last = catalogue.entry(leaf, count as u32 - 1).brief();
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
        Err(machine.refusal(ErrorKind::TooManyStates, leaf, cause))
    }
}

pub(super) fn write_events(events: &mut [u32], bytes: &mut Vec<u8>) {
    events.sort_unstable();
    bytes.clear();
    events.iter().for_each(|&event| put(bytes, event));
}
