//! Explores a long, thin part of the graph with one copy of the model.
//!
//! Copying a queue of k jobs costs k, so breadth-first search takes quadratic time over a long
//! buffer. This repeats the moves that have been leading to new states, and copies nothing. It
//! goes to the end of such a buffer and back, or meets the limit on states.

use super::explorer::Explorer;
use super::{Dynamics, Edge, labels};
use crate::error::Error;
use crate::execution::{ModelState, Stopped};

/// How many moves are repeated: a multiple of every short period.
const PATTERN: usize = 60;

impl Explorer {
    /// Goes on from the newest node until it finds no move that is new. States of which it has not
    /// made every move stay open.
    pub fn follow_long_path(
        &mut self,
        dynamics: &mut dyn Dynamics,
        first: u32,
        mut state: ModelState,
    ) -> Result<(), Error> {
        let nodes = &self.graph.nodes;
        let ancestors = std::iter::successors(Some(nodes[first as usize]), |node| {
            Some(nodes[node.parent as usize])
        });
        let pattern: Vec<u32> = ancestors.take(PATTERN).map(|node| node.label).collect();

        // For each new node, a bit for each trigger taken.
        let mut taken: Vec<u64> = Vec::new();
        // The moves without chance: the node, the trigger's position, the number of triggers.
        let mut trail: Vec<(u32, u8, u8, Edge)> = Vec::new();
        let (mut node, mut triggers) = (first, Vec::new());
        for &label in pattern.iter().rev().cycle() {
            taken.resize(self.graph.len() - first as usize, 0);
            let Some(taken) = node.checked_sub(first).map(|at| &mut taken[at as usize]) else {
                break;
            };
            dynamics.triggers(false, &state, &mut triggers);
            let script = &mut dynamics.executor().draws.script;
            let wanted = labels::read(self.graph.label(label), script);
            script.means.clear();
            let fresh = || (0..triggers.len().min(64)).filter(|at| *taken >> at & 1 == 0);
            let Some(at) = fresh().find(|&at| triggers[at].0 == wanted).or_else(|| fresh().next())
            else {
                break;
            };
            *taken |= 1 << at;
            match dynamics.run(&mut state, triggers[at].0) {
                Ok(()) => {}
                Err(Stopped::Refused(error)) => return Err(error),
                Err(_) => break,
            }
            let executor = dynamics.executor();
            let edge = self.record(executor, node, triggers[at], &state)?;
            if executor.draws.branches == 0 {
                trail.push((node, at as u8, triggers.len().min(255) as u8, edge));
            }
            node = edge.target;
        }

        trail.sort_unstable_by_key(|&(node, at, ..)| (node, at));
        for moves in trail.chunk_by(|a, b| a.0 == b.0) {
            let (node, _, triggers, _) = moves[0];
            if moves.len() == usize::from(triggers) {
                let first_edge = self.graph.edges.len();
                self.graph.edges.extend(moves.iter().map(|&(.., edge)| edge));
                self.close(node, first_edge);
            }
        }
        Ok(())
    }
}
