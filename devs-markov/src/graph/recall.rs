//! Takes a node's edges from the cache of moves, and runs the model only to reach a new state.

use std::cmp::Reverse;
use std::ops::Range;

use super::cache::Move;
use super::explorer::Explorer;
use super::{Dynamics, Edge, START, Trigger};
use crate::error::Error;
use crate::execution::ModelState;
use crate::execution::interner::put;
use crate::execution::state::Slot;

/// One node's moves to new states.
#[derive(Default)]
pub(super) struct Recalled {
    unmade: Vec<Unmade>,
    /// The keys of those states, end to end.
    keys: Vec<u8>,
    /// It is kept for its storage.
    phases: Vec<u32>,
}

/// A move to a new state, which only the cache has told of so far.
struct Unmade {
    edge: usize,
    trigger: Trigger,
    key: Range<usize>,
    known: Move,
}

impl Explorer {
    /// Adds a trigger's edges from the cache, and says whether it had them. Those to new states are
    /// left for `discover`.
    #[inline]
    pub fn recall(&mut self, node: u32, trigger: Trigger, slots: &[Slot]) -> bool {
        let cache = self.cache.as_ref().filter(|_| self.graph.takes_shortcuts());
        let Some(outcomes) = cache.and_then(|cache| cache.find(trigger, slots)) else {
            return false;
        };
        self.graph.has_cached_edges = true;
        let old = self.graph.keys.get(node);
        for (known, changes) in outcomes.iter() {
            let start = self.recalled.keys.len();
            write_key(&mut self.recalled.keys, (old, slots), changes, &mut self.recalled.phases);
            let target = self.graph.keys.find(&self.recalled.keys[start..]);
            if target.is_some() {
                self.recalled.keys.truncate(start);
            } else {
                let (edge, key) = (self.graph.edges.len(), start..self.recalled.keys.len());
                self.recalled.unmade.push(Unmade { edge, trigger, key, known: *known });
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
    pub fn discover(
        &mut self,
        dynamics: &mut dyn Dynamics,
        node: u32,
        state: &ModelState,
        next: &mut ModelState,
    ) -> Result<(), Error> {
        self.recalled.unmade.sort_by_key(|unmade| (unmade.known.transitions, Reverse(unmade.edge)));
        while let Some(Unmade { edge, trigger, key, known }) = self.recalled.unmade.pop() {
            let (Move { label, rate, .. }, nodes) = (known, self.graph.len());
            next.clone_from(state);
            let is_made = dynamics.replay(next, self.graph.label(label)).is_ok();
            next.key(&mut self.bytes);
            if !is_made || self.bytes != self.recalled.keys[key] {
                self.is_misled = true;
                break;
            }
            let made = self.record(dynamics.executor(), node, (trigger, rate), next)?;
            self.is_misled |= made.label != label;
            self.graph.edges[edge] = made;
            if self.graph.len() > nodes {
                self.enqueue(made.target, next);
            }
        }
        self.recalled.keys.clear();
        Ok(())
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
