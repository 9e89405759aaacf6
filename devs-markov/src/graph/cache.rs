//! The moves that have been made, by the phases of the components that took part.
//!
//! A move of a coupled model involves a few components, and goes the same way whatever the phases
//! of the others. The first one's phase decides who is involved next, and so on, so the cache is a
//! tree of questions. A large chain then needs the model's own code only to reach a new state.

use std::cell::Cell;

use hashbrown::{HashMap, HashSet};

use super::{Edge, Trigger};
use crate::execution::state::Slot;

/// The cache takes no more entries than this.
const CAPACITY: usize = 1 << 16;

/// A trigger with this much waste takes no more room. Its moves involve so much of the state that
/// they are hardly ever made twice.
const MAX_WASTE: i64 = 1 << 12;

/// The parent of the first question about each trigger.
const TOP: u32 = u32::MAX;

enum Entry {
    /// The answer depends on the phase of this leaf.
    Ask(u32),
    Known(Outcomes),
}

/// All that one trigger can lead to.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Outcomes {
    moves: Vec<Move>,
    /// The leaves that made a transition, each with its last phase.
    changes: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Move {
    pub label: u32,
    pub rate: f64,
    pub transitions: usize,
    /// Where its changes end.
    end: usize,
}

impl Outcomes {
    pub fn clear(&mut self) {
        self.moves.clear();
        self.changes.clear();
    }

    /// Adds a move, in which these leaves made transitions.
    pub fn add(&mut self, Edge { label, rate, .. }: Edge, moved: &[u32], slots: &[Slot]) {
        let start = self.changes.len();
        for &leaf in moved {
            // A repeated change does no harm, so a long move is not searched through.
            if self.changes[start..].iter().take(8).all(|&(other, _)| other != leaf) {
                self.changes.push((leaf, slots[leaf as usize].phase));
            }
        }
        self.moves.push(Move { label, rate, transitions: moved.len(), end: self.changes.len() });
    }

    /// Each move with its changes.
    pub fn iter(&self) -> impl Iterator<Item = (&Move, &[(u32, u32)])> {
        self.moves.iter().scan(0, |start, known| {
            Some((known, &self.changes[std::mem::replace(start, known.end)..known.end]))
        })
    }
}

#[derive(Default)]
pub(super) struct MoveCache {
    entries: Vec<Entry>,
    /// From an entry and the answer to its question, to the next entry.
    children: HashMap<(u32, u32), u32>,
    /// For each trigger's code, how many more of its moves were learnt than recalled.
    waste: Vec<Cell<i64>>,
}

impl MoveCache {
    /// What a trigger led to before, when the components that it involved had these phases.
    pub fn find(&self, trigger: Trigger, slots: &[Slot]) -> Option<&Outcomes> {
        let mut key = (TOP, trigger.code());
        loop {
            let entry = *self.children.get(&key)?;
            match &self.entries[entry as usize] {
                Entry::Ask(leaf) => key = (entry, slots[*leaf as usize].phase),
                Entry::Known(outcomes) => {
                    self.waste[trigger.code() as usize].update(|waste| waste - 1);
                    return Some(outcomes);
                }
            }
        }
    }

    /// Keeps what a trigger has just led to, and says whether that agrees with what is known.
    pub fn learn(&mut self, trigger: Trigger, slots: &[Slot], outcomes: &Outcomes) -> bool {
        if let Some(known) = self.find(trigger, slots) {
            return known == outcomes;
        }
        let code = trigger.code() as usize;
        self.waste.resize(self.waste.len().max(code + 1), Cell::new(0));
        if self.entries.len() >= CAPACITY || self.waste[code].get() >= MAX_WASTE {
            return true;
        }
        self.waste[code].update(|waste| waste + 1);
        let (mut key, mut asked) = ((TOP, trigger.code()), HashSet::new());
        for &(leaf, _) in outcomes.changes.iter().filter(|&&(leaf, _)| asked.insert(leaf)) {
            let entry = self.child(key, || Entry::Ask(leaf));
            if !matches!(self.entries[entry as usize], Entry::Ask(same) if same == leaf) {
                return false;
            }
            key = (entry, slots[leaf as usize].phase);
        }
        let entry = self.child(key, || Entry::Known(outcomes.clone()));
        matches!(self.entries[entry as usize], Entry::Known(_))
    }

    fn child(&mut self, key: (u32, u32), new: impl FnOnce() -> Entry) -> u32 {
        *self.children.entry(key).or_insert_with(|| {
            self.entries.push(new());
            self.entries.len() as u32 - 1
        })
    }
}
