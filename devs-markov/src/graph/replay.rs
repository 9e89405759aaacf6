//! Recovers the model in chosen states, by replaying the tree of first moves.

use std::iter::zip;

use super::{Dynamics, Graph, START};
use crate::error::Error;
use crate::execution::{ModelState, Skipped};

/// No node. The start is nobody's child or sibling.
const NONE: u32 = START;

/// Goes depth first. The largest subtree comes last and takes over its parent's copy of the model,
/// so only a logarithmic number of copies exist at once.
pub(crate) struct Replay {
    wanted: Vec<bool>,
    first_child: Vec<u32>,
    next_sibling: Vec<u32>,
    /// Each state that has children left to visit, with the next of them.
    stack: Vec<(u32, ModelState)>,
    started: bool,
}

impl Replay {
    pub fn new(graph: &Graph, origin: &ModelState, wanted: impl Fn(u32) -> bool) -> Self {
        let len = graph.len();
        let wanted: Vec<bool> = (0..len as u32).map(wanted).collect();
        let parent = |node: usize| graph.nodes[node].parent as usize;
        let mut sizes: Vec<u32> = wanted.iter().map(|&wanted| u32::from(wanted)).collect();
        let mut largest = vec![NONE; len];
        for node in (1..len).rev() {
            let rival = largest[parent(node)];
            if sizes[node] > 0 && (rival == NONE || sizes[node] > sizes[rival as usize]) {
                largest[parent(node)] = node as u32;
            }
            sizes[parent(node)] += sizes[node];
        }
        let (mut first_child, mut next_sibling) = (largest.clone(), vec![NONE; len]);
        for node in
            (1..len).rev().filter(|&node| sizes[node] > 0 && largest[parent(node)] != node as u32)
        {
            next_sibling[node] = std::mem::replace(&mut first_child[parent(node)], node as u32);
        }
        let stack = vec![(first_child[START as usize], origin.clone())];
        Self { wanted, first_child, next_sibling, stack, started: false }
    }

    /// The next wanted node, and the model there.
    pub fn next(
        &mut self,
        graph: &Graph,
        dynamics: &mut dyn Dynamics,
    ) -> Result<Option<(u32, &ModelState)>, Error> {
        // The phases on the way are not needed, and those at its end are in the node's key.
        let executor = dynamics.executor();
        let (before, skips) =
            (executor.skipped, graph.takes_shortcuts() && executor.phases_seen.is_some());
        if skips {
            executor.skipped = Skipped::All;
        }
        let reached = self.advance(graph, dynamics);
        dynamics.executor().skipped = before;
        let (Some(node), Some((_, state))) = (reached?, self.stack.last_mut()) else {
            return Ok(None);
        };
        if skips && node != START {
            zip(&mut state.clocks.slots, graph.key(node))
                .for_each(|(slot, phase)| slot.phase = phase);
        }
        Ok(Some((node, state)))
    }

    fn advance(
        &mut self,
        graph: &Graph,
        dynamics: &mut dyn Dynamics,
    ) -> Result<Option<u32>, Error> {
        let mut reached = (!std::mem::replace(&mut self.started, true)).then_some(START);
        while !reached.is_some_and(|node| self.wanted[node as usize]) {
            let Some((child, mut state)) = self.stack.pop() else { return Ok(None) };
            if child == NONE {
                continue;
            }
            if self.next_sibling[child as usize] != NONE {
                self.stack.push((self.next_sibling[child as usize], state.clone()));
            }
            dynamics.replay(&mut state, graph.label(graph.nodes[child as usize].label))?;
            self.stack.push((self.first_child[child as usize], state));
            reached = Some(child);
        }
        Ok(reached)
    }
}

impl Graph {
    /// Takes a model from the start to one node.
    pub fn go_to(
        &self,
        node: u32,
        dynamics: &mut dyn Dynamics,
        state: &mut ModelState,
    ) -> Result<(), Error> {
        let ancestors =
            std::iter::successors(Some(node), |&node| Some(self.nodes[node as usize].parent));
        let path: Vec<u32> = ancestors.take_while(|&node| node != START).collect();
        path.iter().rev().try_for_each(|&node| {
            dynamics.replay(state, self.label(self.nodes[node as usize].label))
        })
    }
}
