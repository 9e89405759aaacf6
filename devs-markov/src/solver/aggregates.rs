//! Groups the states of a chain into those of a smaller one.

use std::hint::select_unpredictable;
use std::iter::zip;

use super::matrix::Matrix;
use super::two_cores;

const NONE: u32 = u32::MAX;

/// A state pairs only with a source that sends it at least this share of its largest inflow, so a
/// slow transition never ends up inside a group while there are fast ones.
const STRONG: f64 = 0.3;

/// A pair joins only a source that sends it at least this share of the flow within the pair.
/// Sweeps could not settle the proportion of pairs that are tied more weakly.
const TIED: f64 = 0.15;

/// A smaller chain, and how it follows from the larger.
pub(super) struct Aggregates {
    /// The group of each state.
    pub groups: Vec<u32>,
    /// Where each transition adds to the smaller chain's rates.
    slots: Vec<u32>,
    pub matrix: Matrix,
    /// The probability of each group.
    pub masses: Vec<f64>,
}

impl Aggregates {
    /// Groups of about four: pairs, and pairs of those that are well tied.
    pub fn new(matrix: &Matrix, probabilities: &[f64]) -> Self {
        let (mut groups, count) = pairs(matrix, probabilities, |_, _| true);
        let (halved, within) = two_cores::both_if_large(
            matrix.sources.len(),
            || Self::of_groups(matrix, probabilities, groups.clone(), count),
            || {
                let mut within = vec![0.0; count];
                for (state, &group) in groups.iter().enumerate() {
                    let flows = matrix.column(state).map(|(from, rate)| probabilities[from] * rate);
                    within[group as usize] += flows.fold(0.0, f64::max);
                }
                within
            },
        );
        let is_tied = |pair: usize, flow| flow >= TIED * within[pair];
        let (outer, count) = pairs(&halved.matrix, &halved.masses, is_tied);
        drop(halved);
        groups.iter_mut().for_each(|group| *group = outer[*group as usize]);
        Self::of_groups(matrix, probabilities, groups, count)
    }

    fn of_groups(fine: &Matrix, probabilities: &[f64], groups: Vec<u32>, count: usize) -> Self {
        let members = by_group(&groups, count);
        let mut matrix = Matrix { starts: vec![0], exits: vec![0.0; count], ..Matrix::default() };
        let mut slots = vec![NONE; fine.sources.len()];
        // For each source group, its slot in the latest column that it appeared in.
        let mut latest = vec![NONE; count];
        let (mut sources, mut len) = (vec![0; fine.sources.len() + 1], 0);
        for (group, members) in
            (0..).zip(members.chunk_by(|&a, &b| groups[a as usize] == groups[b as usize]))
        {
            let column = len;
            for &to in members {
                let span = fine.starts[to as usize]..fine.starts[to as usize + 1];
                for (&source, found) in zip(&fine.sources[span.clone()], &mut slots[span]) {
                    // Whether a source is new cannot be predicted, so it is written in any case.
                    let from = groups[source as usize];
                    let slot = &mut latest[from as usize];
                    let is_new = (from != group) & (slot.wrapping_add(1) <= column);
                    *slot = select_unpredictable(is_new, len, *slot);
                    sources[len as usize] = from;
                    len += u32::from(is_new);
                    *found = select_unpredictable(from == group, NONE, *slot);
                }
            }
            matrix.starts.push(len as usize);
        }
        sources.truncate(len as usize);
        sources.shrink_to_fit();
        matrix.sources = sources;
        matrix.rates = vec![0.0; matrix.sources.len()];
        let mut aggregates = Self { groups, slots, matrix, masses: vec![0.0; count] };
        aggregates.update(fine, probabilities);
        aggregates
    }

    /// Sets the rates between groups, for these proportions within each.
    pub fn update(&mut self, fine: &Matrix, probabilities: &[f64]) {
        self.masses.fill(0.0);
        for (&group, probability) in self.groups.iter().zip(probabilities) {
            self.masses[group as usize] += probability;
        }
        let Matrix { sources, rates, exits, .. } = &mut self.matrix;
        rates.fill(0.0);
        for ((&slot, &from), rate) in self.slots.iter().zip(&fine.sources).zip(&fine.rates) {
            if let Some(flow) = rates.get_mut(slot as usize) {
                *flow += probabilities[from as usize] * rate;
            }
        }
        exits.fill(0.0);
        for (rate, &from) in rates.iter_mut().zip(&*sources) {
            *rate /= self.masses[from as usize];
            exits[from as usize] += *rate;
        }
    }
}

/// The states in the order of their groups, by a counting sort.
fn by_group(groups: &[u32], count: usize) -> Vec<u32> {
    let mut places = vec![0; count + 1];
    groups.iter().for_each(|&group| places[group as usize + 1] += 1);
    (0..count).for_each(|group| places[group + 1] += places[group]);
    let mut members = vec![0; groups.len()];
    for (state, &group) in (0..).zip(groups) {
        members[places[group as usize] as usize] = state;
        places[group as usize] += 1_u32;
    }
    members
}

/// Pairs each state with a strong source. If those are all taken, it joins the strongest's group.
fn pairs(
    matrix: &Matrix,
    probabilities: &[f64],
    may_join: impl Fn(usize, f64) -> bool,
) -> (Vec<u32>, usize) {
    let (mut groups, mut count) = (vec![NONE; matrix.len()], 0);
    // Nobody joins through a state that only joined, or one group could swallow the chain.
    let mut joined = vec![false; matrix.len()];
    for state in 0..matrix.len() {
        if groups[state] != NONE {
            continue;
        }
        let (mut strongest, mut free) = ((state, 0.0), (state, -1.0));
        for (from, rate) in matrix.column(state) {
            let flow = probabilities[from] * rate;
            let is_allowed = may_join(state, flow);
            let is_free = is_allowed & (groups[from] == NONE);
            strongest =
                select_unpredictable(is_allowed & (flow >= strongest.1), (from, flow), strongest);
            free = select_unpredictable(is_free & (flow >= free.1), (from, flow), free);
        }
        let partner = match strongest {
            (_, most) if free.1 >= STRONG * most => free.0,
            (strongest, _) if joined[strongest] => state,
            (strongest, _) => strongest,
        };
        joined[state] = groups[partner] != NONE;
        if groups[partner] == NONE {
            (groups[partner], count) = (count, count + 1);
        }
        groups[state] = groups[partner];
    }
    (groups, count as usize)
}
