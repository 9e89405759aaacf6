//! Removes the nodes where no time passes, by sending their inflow on to where it ends up.

use std::collections::BTreeMap;

use crate::graph::{Edge, Graph, START};
use crate::solver::matrix::Matrix;

/// Where a vanishing node leads, once those before it are removed.
struct Removed {
    node: u32,
    /// Probabilities, of states and of later vanishing nodes.
    onward: Vec<(Place, f64)>,
    /// The flow that went through each earlier vanishing node.
    through: Vec<(u32, f64)>,
    /// The chance of getting away rather than coming back.
    escape: f64,
}

/// A node's number among its kind. Vanishing nodes sort first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Vanishing(u32),
    State(u32),
}

/// The chain of the nodes where time passes.
pub(crate) struct Reduction {
    pub matrix: Matrix,
    /// The node of each state.
    pub nodes: Vec<u32>,
    /// The states that the model can start in, and their probabilities.
    pub initial: Vec<(u32, f64)>,
    /// Flows from a state straight into a vanishing node.
    entrances: Vec<(u32, u32, f64)>,
    removed: Vec<Removed>,
}

impl Reduction {
    /// The error is a node on a zero-time cycle with no exit.
    pub fn new(graph: &Graph, rate: impl Fn(u32, &Edge) -> f64) -> Result<Self, u32> {
        let (mut vanishing, mut nodes) = (Vec::new(), Vec::new());
        let mut places = vec![Place::State(0); graph.len()];
        // Later nodes go first: most lead to later ones still, which are then already removed.
        for node in (0..graph.len() as u32).rev().filter(|&node| graph.is_vanishing(node)) {
            places[node as usize] = Place::Vanishing(vanishing.len() as u32);
            vanishing.push(node);
        }
        for node in (0..graph.len() as u32).filter(|&node| !graph.is_vanishing(node)) {
            places[node as usize] = Place::State(nodes.len() as u32);
            nodes.push(node);
        }
        let (places, rate) = (&places, &rate);
        let row = |node: u32| {
            let edges = graph
                .edges(node)
                .iter()
                .map(move |edge| (places[edge.target as usize], rate(node, edge)));
            edges.filter(|&(_, rate)| rate > 0.0)
        };

        let mut removed: Vec<Removed> = Vec::with_capacity(vanishing.len());
        for node in vanishing {
            let (mut onward, through) = pass_on(row(node), &removed);
            onward.remove(&places[node as usize]);
            let escape: f64 = onward.values().sum();
            if escape == 0.0 {
                return Err(node);
            }
            let onward = onward.into_iter().map(|(place, flow)| (place, flow / escape)).collect();
            removed.push(Removed { node, onward, through, escape });
        }

        let (mut entrances, mut detours) = (Vec::new(), Vec::new());
        for (from, &node) in (0..).zip(&nodes) {
            let first = entrances.len();
            entrances.extend(row(node).filter_map(|(place, rate)| match place {
                Place::Vanishing(to) => Some((from, to, rate)),
                Place::State(_) => None,
            }));
            let entered =
                entrances[first..].iter().map(|&(_, to, rate)| (Place::Vanishing(to), rate));
            detours.extend(states(pass_on(entered, &removed).0).map(|(to, rate)| (from, to, rate)));
        }
        let matrix = Matrix::new(nodes.len(), |entry| {
            for (from, &node) in (0..).zip(&nodes) {
                states(row(node)).for_each(|(to, rate)| entry(from, to, rate));
            }
            detours.iter().for_each(|&(from, to, rate)| entry(from, to, rate));
        });
        let initial = states(pass_on([(places[START as usize], 1.0)], &removed).0).collect();
        Ok(Self { matrix, nodes, initial, entrances, removed })
    }

    /// For each node: a state's probability, or how often a vanishing node is passed.
    pub fn weights(&self, probabilities: &[f64]) -> Vec<f64> {
        let mut weights = vec![0.0; self.nodes.len() + self.removed.len()];
        self.nodes
            .iter()
            .zip(probabilities)
            .for_each(|(&node, &probability)| weights[node as usize] = probability);
        let mut flows = vec![0.0; self.removed.len()];
        for &(from, to, rate) in &self.entrances {
            flows[to as usize] += probabilities[from as usize] * rate;
        }
        for (at, removed) in self.removed.iter().enumerate() {
            for &(place, chance) in &removed.onward {
                if let Place::Vanishing(later) = place {
                    flows[later as usize] += flows[at] * chance;
                }
            }
        }
        for (at, removed) in self.removed.iter().enumerate().rev() {
            let visits = flows[at] / removed.escape;
            removed
                .through
                .iter()
                .for_each(|&(earlier, flow)| flows[earlier as usize] += visits * flow);
            weights[removed.node as usize] = visits;
        }
        weights
    }
}

/// Sends flows through the removed nodes. Gives where they arrive, and what went through each.
fn pass_on(
    flows: impl IntoIterator<Item = (Place, f64)>,
    removed: &[Removed],
) -> (BTreeMap<Place, f64>, Vec<(u32, f64)>) {
    let (mut arrived, mut through) = (BTreeMap::new(), Vec::new());
    flows.into_iter().for_each(|(place, flow)| *arrived.entry(place).or_insert(0.0) += flow);
    while let Some((&Place::Vanishing(at), &flow)) = arrived.first_key_value()
        && let Some(node) = removed.get(at as usize)
    {
        arrived.pop_first();
        through.push((at, flow));
        node.onward
            .iter()
            .for_each(|&(place, chance)| *arrived.entry(place).or_insert(0.0) += flow * chance);
    }
    (arrived, through)
}

fn states(flows: impl IntoIterator<Item = (Place, f64)>) -> impl Iterator<Item = (u32, f64)> {
    flows.into_iter().filter_map(|(place, flow)| match place {
        Place::State(state) if flow > 0.0 => Some((state, flow)),
        _ => None,
    })
}
