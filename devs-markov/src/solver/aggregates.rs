//! Groups the states of a chain into those of a smaller one.

use super::matrix::Matrix;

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
        let halved = Self::of_groups(matrix, probabilities, groups.clone(), count);
        let mut within = vec![0.0; count];
        for (state, &group) in groups.iter().enumerate() {
            let flows = matrix.column(state).map(|(from, rate)| probabilities[from] * rate);
            within[group as usize] += flows.fold(0.0, f64::max);
        }
        let is_tied = |pair: usize, flow| flow >= TIED * within[pair];
        let (outer, count) = pairs(&halved.matrix, &halved.masses, is_tied);
        drop(halved);
        groups.iter_mut().for_each(|group| *group = outer[*group as usize]);
        Self::of_groups(matrix, probabilities, groups, count)
    }

    fn of_groups(fine: &Matrix, probabilities: &[f64], groups: Vec<u32>, count: usize) -> Self {
        let mut members: Vec<u32> = (0..fine.len() as u32).collect();
        members.sort_by_key(|&state| groups[state as usize]);
        let mut matrix = Matrix { starts: vec![0], exits: vec![0.0; count], ..Matrix::default() };
        let mut slots = vec![NONE; fine.sources.len()];
        // For each source group, its slot in the latest column that it appeared in.
        let mut latest = vec![NONE; count];
        for (group, members) in
            (0..).zip(members.chunk_by(|&a, &b| groups[a as usize] == groups[b as usize]))
        {
            let column = matrix.sources.len() as u32;
            for at in members
                .iter()
                .flat_map(|&to| fine.starts[to as usize]..fine.starts[to as usize + 1])
            {
                let from = groups[fine.sources[at] as usize];
                if from != group {
                    let slot = &mut latest[from as usize];
                    if *slot == NONE || *slot < column {
                        *slot = matrix.sources.len() as u32;
                        matrix.sources.push(from);
                    }
                    slots[at] = *slot;
                }
            }
            matrix.starts.push(matrix.sources.len());
        }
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
        let flows = matrix.column(state).map(|(from, rate)| (from, probabilities[from] * rate));
        let flows = flows.filter(|&(_, flow)| may_join(state, flow));
        let larger = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let (strongest, most) = flows.clone().max_by(larger).unwrap_or((state, 0.0));
        let free = flows
            .filter(|&(from, flow)| groups[from] == NONE && flow >= STRONG * most)
            .max_by(larger);
        let partner =
            free.map_or(if joined[strongest] { state } else { strongest }, |(from, _)| from);
        joined[state] = groups[partner] != NONE;
        if groups[partner] == NONE {
            (groups[partner], count) = (count, count + 1);
        }
        groups[state] = groups[partner];
    }
    (groups, count as usize)
}
