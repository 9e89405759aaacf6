//! The graph of reachable states.
//!
//! A move starts with one trigger and follows the zero-time steps after it, with one outcome of
//! each draw. Only the phases of a state are stored. The model itself is recovered when it is
//! needed, by replaying the moves that first led to the state.

mod cache;
mod delay_means;
mod explorer;
pub(crate) mod labels;
mod long_paths;
pub(crate) mod moves;
mod recall;
mod replay;
pub(crate) mod whole_model;

pub(crate) use self::labels::Trigger;
pub(crate) use self::moves::Dynamics;
pub(crate) use self::replay::Replay;
use crate::execution::interner::{Interner, Numbers};
use crate::execution::state::TARGET_KEY;

/// The node of the model before `init`.
pub(crate) const START: u32 = 0;

/// Up to this many nodes every move is made in full, and the cache of moves is only compared with it.
const NODES_WITHOUT_SHORTCUTS: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub target: u32,
    /// The number of the move's label: its trigger, its draws and its events.
    pub label: u32,
    /// The rate of the move, or its probability if it leaves a node where no time passes.
    pub rate: f64,
}

#[derive(Clone, Copy)]
struct Node {
    /// The node from which a move first led here, and that move's label.
    parent: u32,
    label: u32,
    depth: u32,
    first_edge: u32,
    edges: u32,
    /// Whether its edges are yet to be found.
    is_open: bool,
    vanishing: bool,
}

#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    keys: Interner,
    labels: Interner,
    /// See [`Graph::explore`].
    may_cut_short: bool,
    /// Whether any edge was taken from the cache of moves, and not from running the model.
    pub has_cached_edges: bool,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn takes_shortcuts(&self) -> bool {
        self.may_cut_short && self.len() > NODES_WITHOUT_SHORTCUTS
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn edges(&self, node: u32) -> &[Edge] {
        let Node { first_edge, edges, .. } = self.nodes[node as usize];
        &self.edges[first_edge as usize..][..edges as usize]
    }

    /// Whether no time passes at this node.
    pub fn is_vanishing(&self, node: u32) -> bool {
        self.nodes[node as usize].vanishing
    }

    /// The phase of each atomic model, and then the codes of the open exchanges.
    pub fn key(&self, node: u32) -> impl Iterator<Item = u32> {
        Numbers(self.keys.get(node)).map(|number| number as u32)
    }

    /// The same, as [`ModelState::key`](crate::execution::ModelState::key) writes it.
    pub fn key_bytes(&self, node: u32) -> &[u8] {
        self.keys.get(node)
    }

    /// Whether the condition of a first passage holds at this node.
    pub fn is_target(&self, node: u32) -> bool {
        self.keys.get(node) == TARGET_KEY
    }

    /// The number of moves that first led to a node.
    pub fn depth(&self, node: u32) -> usize {
        self.nodes[node as usize].depth as usize
    }

    /// A label, as [`labels::write`] wrote it.
    pub fn label(&self, label: u32) -> &[u8] {
        self.labels.get(label)
    }

    /// The events of a label, in ascending order.
    pub fn events(&self, label: u32) -> impl Iterator<Item = u32> {
        labels::events(self.label(label))
    }

    /// Tells how often each event happens, in parts, given the weight of each node and the rate of
    /// each edge.
    pub fn count_events(
        &self,
        weights: &[f64],
        rate: impl Fn(u32, &Edge) -> f64,
        mut add: impl FnMut(u32, f64),
    ) {
        let mut flows = vec![0.0; self.labels.len()];
        for (node, weight) in (0..).zip(weights) {
            for edge in self.edges(node) {
                flows[edge.label as usize] += weight * rate(node, edge);
            }
        }
        for (label, flow) in (0..).zip(flows) {
            self.events(label).for_each(|event| add(event, flow));
        }
    }
}
