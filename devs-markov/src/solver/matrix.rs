//! A sparse rate matrix, stored by columns.

use std::mem::{replace, swap};

/// In an iteration no probability falls below this, so that proportions among states always exist.
pub(super) const FLOOR: f64 = 1e-200;

/// Is shown a transition: from, to, rate.
pub(crate) type Entry<'a> = dyn FnMut(u32, u32, f64) + 'a;

/// The transitions into each state, and each state's total rate out. There are no loops.
#[derive(Default)]
pub(crate) struct Matrix {
    pub starts: Vec<usize>,
    /// Ascending within a column, if the matrix comes from `new`.
    pub sources: Vec<u32>,
    pub rates: Vec<f64>,
    pub exits: Vec<f64>,
}

impl Matrix {
    /// Calls `entries` twice. Loops are dropped, and the rates between two states add up.
    pub fn new(len: usize, mut entries: impl FnMut(&mut Entry<'_>)) -> Self {
        let mut starts = vec![0; len + 1];
        entries(&mut |from, to, _| starts[to as usize + 1] += usize::from(from != to));
        (0..len).for_each(|state| starts[state + 1] += starts[state]);
        let (mut sources, mut rates) = (vec![0; starts[len]], vec![0.0; starts[len]]);
        let mut ends = starts.clone();
        entries(&mut |from, to, rate| {
            if from != to {
                let end = &mut ends[to as usize];
                (sources[*end], rates[*end]) = (from, rate);
                *end += 1;
            }
        });

        let (mut kept, mut column) = (0, Vec::new());
        for state in 0..len {
            // Most columns are in order as they come, and stay where they are.
            if starts[state] == kept && sources[kept..ends[state]].is_sorted_by(|a, b| a < b) {
                kept = ends[state];
                continue;
            }
            column.clear();
            column.extend((starts[state]..ends[state]).map(|at| (sources[at], rates[at])));
            column.sort_by_key(|&(from, _)| from);
            starts[state] = kept;
            for same in column.chunk_by(|a, b| a.0 == b.0) {
                (sources[kept], rates[kept]) =
                    (same[0].0, same.iter().map(|&(_, rate)| rate).sum());
                kept += 1;
            }
        }
        starts[len] = kept;
        sources.truncate(kept);
        sources.shrink_to_fit();
        rates.truncate(kept);
        rates.shrink_to_fit();
        let mut matrix = Self { starts, sources, rates, exits: vec![0.0; len] };
        matrix.sum_exits();
        matrix
    }

    fn sum_exits(&mut self) {
        self.exits.fill(0.0);
        for (&from, rate) in self.sources.iter().zip(&self.rates) {
            self.exits[from as usize] += rate;
        }
    }

    pub fn len(&self) -> usize {
        self.exits.len()
    }

    /// The transitions into a state, by source and rate.
    #[inline]
    pub fn column(&self, to: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.starts[to]..self.starts[to + 1];
        self.sources[span.clone()]
            .iter()
            .zip(&self.rates[span])
            .map(|(&from, &rate)| (from as usize, rate))
    }

    /// Every transition: from, to, rate.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.len()).flat_map(|to| self.column(to).map(move |(from, rate)| (from, to, rate)))
    }

    #[inline]
    pub fn inflow(&self, to: usize, probabilities: &[f64]) -> f64 {
        self.column(to).map(|(from, rate)| probabilities[from] * rate).sum()
    }

    /// How many states lead to the first in no, one, two and more transitions, leaving out those
    /// that count as seen.
    pub fn sources_by_distance(&self, mut seen: Vec<bool>) -> impl Iterator<Item = usize> {
        let mut level = Vec::from_iter(seen.iter().position(|&seen| !seen));
        level.iter().for_each(|&first| seen[first] = true);
        let mut next = Vec::new();
        std::iter::from_fn(move || {
            let states = Some(level.len()).filter(|&states| states > 0)?;
            let sources = level.drain(..).flat_map(|state| self.column(state));
            next.extend(
                sources.map(|(from, _)| from).filter(|&from| !replace(&mut seen[from], true)),
            );
            swap(&mut level, &mut next);
            Some(states)
        })
    }

    /// The flow that is out of balance, as a share of all flow.
    pub fn residual(&self, probabilities: &[f64]) -> f64 {
        let (mut imbalance, mut total) = (0.0, 0.0);
        for (state, (probability, exit)) in probabilities.iter().zip(&self.exits).enumerate() {
            imbalance += (self.inflow(state, probabilities) - probability * exit).abs();
            total += probability * exit;
        }
        if imbalance == 0.0 { 0.0 } else { imbalance / total }
    }
}

pub(super) fn normalise(weights: &mut [f64]) {
    let total = sum(weights);
    weights.iter_mut().for_each(|weight| *weight /= total);
}

/// Adds by halves, as a running total of a million terms loses five digits.
pub(crate) fn sum(terms: &[f64]) -> f64 {
    if terms.len() <= 64 {
        return terms.iter().sum();
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    sum(left) + sum(right)
}
