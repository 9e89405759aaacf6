//! The graph of reachable states.
//!
//! A move starts with one trigger and follows the zero-time steps after it, with one outcome of
//! each draw. Only the phases of a state are stored. The model itself is recovered when it is
//! needed, by replaying the moves that first led to the state.

mod audit;
pub(crate) mod exact;
mod explorer;
mod moves;
mod tour;
mod walk;

pub(crate) use self::moves::{Dynamics, Trigger};
pub(crate) use self::tour::Tour;
use crate::machine::interner::{Interner, Numbers};

/// The node of the model before `init`.
pub(crate) const START: u32 = 0;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub target: u32,
    /// The number of the move's list of events.
    pub effect: u32,
    /// From a vanishing node, a probability.
    pub rate: f64,
}

#[derive(Clone, Copy)]
struct Node {
    /// The node and the move that first led here.
    parent: u32,
    by: u32,
    depth: u32,
    first_edge: u32,
    edges: u32,
    /// Whether its edges are yet to be found.
    open: bool,
    vanishing: bool,
}

#[derive(Default)]
pub(crate) struct Space {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    keys: Interner,
    effects: Interner,
    moves: Interner,
}

impl Space {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn edges(&self, node: u32) -> &[Edge] {
        let Node { first_edge, edges, .. } = self.nodes[node as usize];
        &self.edges[first_edge as usize..][..edges as usize]
    }

    /// Whether no time passes at this node.
    pub fn is_vanishing(&self, node: u32) -> bool {
        self.nodes[node as usize].vanishing
    }

    /// The phase of each atomic model, and then the open accounts.
    pub fn key(&self, node: u32) -> impl Iterator<Item = u32> {
        Numbers(self.keys.get(node)).map(|number| number as u32)
    }

    /// The events of an effect, in ascending order.
    pub fn events(&self, effect: u32) -> impl Iterator<Item = u32> {
        Numbers(self.effects.get(effect)).map(|number| number as u32)
    }

    /// Tells how often each event happens, in parts, given the weight of each node and the rate of
    /// each edge.
    pub fn count_events(
        &self,
        weights: &[f64],
        rate: impl Fn(u32, &Edge) -> f64,
        mut add: impl FnMut(u32, f64),
    ) {
        let mut flows = vec![0.0; self.effects.len()];
        for (node, weight) in (0..).zip(weights) {
            for edge in self.edges(node) {
                flows[edge.effect as usize] += weight * rate(node, edge);
            }
        }
        for (effect, flow) in (0..).zip(flows) {
            self.events(effect).for_each(|event| add(event, flow));
        }
    }
}
