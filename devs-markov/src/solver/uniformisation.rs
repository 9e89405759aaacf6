//! Jensen's uniformisation: the chain jumps at the events of one Poisson stream, so its distribution
//! at a time is a Poisson mixture of those after 0, 1, 2, .. jumps.
//!
//! Nothing is subtracted, so small probabilities keep their digits. A jump never takes a
//! distribution further from the steady state. Once the two are close, the steady state therefore
//! stands for all later jumps, and their distance bounds the error.

use super::long_run;
use super::matrix::{Matrix, normalise};

/// The Poisson weights reach this many deviations to either side, and `MARGIN` further above.
const DEVIATIONS: f64 = 12.0;
const MARGIN: f64 = 40.0;

/// A bound on the weight that is left out.
const TRUNCATION: f64 = 1e-25;

/// Smaller probabilities become 0, as their products would be slow to compute.
pub(super) const TINY: f64 = 1e-150;

/// The steady state is solved for once this many jumps are made, if as many again remain.
const JUMPS_BEFORE_STEADY: u64 = 256;

/// A distribution is steady if no probability is off by more than the first share of itself. The
/// second is accepted when it comes no closer, as the steady state has an error of its own.
const STEADY: [f64; 2] = [1e-12, 1e-9];

/// In that test, smaller probabilities count as if they were this large.
const NEGLIGIBLE: f64 = 1e-18;

/// The share of a limit on work that is spent before the rest is judged too little.
const TRIAL: f64 = 0.004;

/// A chain at one time.
#[derive(Clone, Default)]
pub(crate) struct AtTime {
    pub probabilities: Vec<f64>,
    /// The mean time spent in each state so far.
    pub occupancies: Vec<f64>,
    /// A bound on the sum of the errors of all probabilities.
    pub error_bound: f64,
}

pub(super) struct Uniformised<'a> {
    pub matrix: &'a Matrix,
    /// The rate of jumps. It is above every state's, so that the jumps have no period.
    pub rate: f64,
}

/// The weights of the jumps that matter for one time.
struct Window {
    /// Its position among the times.
    position: usize,
    /// The chance of exactly so many jumps and that of more, from the last jump to the next one.
    weights: Vec<(f64, f64)>,
}

impl Window {
    fn first_jump(mean: f64) -> f64 {
        (mean * (1.0 - DEVIATIONS / mean.sqrt())).floor().max(0.0)
    }

    fn last_jump(mean: f64) -> f64 {
        (mean + DEVIATIONS * mean.sqrt() + MARGIN).ceil()
    }

    /// Goes outwards from the mode, as Fox and Glynn do, so that nothing overflows.
    fn new(position: usize, mean: f64) -> Self {
        let (first, last) = (Self::first_jump(mean) as usize, Self::last_jump(mean) as usize);
        let mut chances = vec![1.0; last - first + 1];
        for jumps in (first..mean as usize).rev() {
            chances[jumps - first] = chances[jumps + 1 - first] * (jumps + 1) as f64 / mean;
        }
        for jumps in mean as usize + 1..=last {
            chances[jumps - first] = chances[jumps - 1 - first] * mean / jumps as f64;
        }
        normalise(&mut chances);
        let weights = chances
            .into_iter()
            .rev()
            .scan(0.0, |more, chance| Some((chance, std::mem::replace(more, *more + chance))));
        Self { position, weights: weights.collect() }
    }
}

impl<'a> Uniformised<'a> {
    pub fn new(matrix: &'a Matrix) -> Self {
        let fastest = matrix.exits.iter().copied().fold(0.0, f64::max);
        Self { matrix, rate: if fastest > 0.0 { 1.02 * fastest } else { 1.0 } }
    }

    fn work_of_jump(&self) -> f64 {
        (self.matrix.rates.len() + 3 * self.matrix.len() + 16) as f64
    }

    /// The multiplications up to a time, if the chain does not become steady.
    pub fn work(&self, time: f64) -> f64 {
        Window::last_jump(self.rate * time) * self.work_of_jump()
    }

    /// The answer for each time. There is none if it would take more than `max_work`.
    pub fn solve(&self, start: &[f64], times: &[f64], max_work: f64) -> Option<Vec<AtTime>> {
        let mut answers = vec![AtTime::default(); times.len()];
        let mut waiting = Vec::from_iter(0..times.len());
        waiting.sort_by(|&a, &b| times[b].total_cmp(&times[a]));
        let last_jump = Window::last_jump(self.rate * waiting.first().map_or(0.0, |&at| times[at]));
        let mut approach = Approach::new(last_jump, max_work / self.work_of_jump());
        let (mut now, mut next) = (start.to_vec(), vec![0.0; start.len()]);
        // The time spent in each state before the present jump.
        let mut spent = vec![0.0; start.len()];
        let mut open: Vec<Window> = Vec::new();
        for jump in 0_u64.. {
            let rounding = 4.0 * f64::EPSILON * (jump + 1) as f64;
            if let Some((steady, distance)) = approach.look(self.matrix, start, &now, jump)? {
                for Window { position, weights } in open {
                    let rest = weights.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
                    answers[position].add(steady, rest.0, rest.1 / self.rate);
                    answers[position].error_bound = TRUNCATION + rounding + distance;
                }
                for position in waiting {
                    answers[position] = AtTime::new(&spent);
                    answers[position].add(steady, 1.0, times[position] - jump as f64 / self.rate);
                    answers[position].error_bound = TRUNCATION + rounding + distance;
                }
                break;
            }
            let is_due =
                |&mut at: &mut usize| Window::first_jump(self.rate * times[at]) <= jump as f64;
            while let Some(position) = waiting.pop_if(is_due) {
                answers[position] = AtTime::new(&spent);
                open.push(Window::new(position, self.rate * times[position]));
            }
            open.retain_mut(|Window { position, weights }| {
                let (chance, more) = weights.pop().unwrap_or_default();
                answers[*position].add(&now, chance, more / self.rate);
                answers[*position].error_bound = TRUNCATION + rounding;
                !weights.is_empty()
            });
            if open.is_empty() && waiting.is_empty() {
                break;
            }
            self.jump(&now, &mut next, &mut spent);
            std::mem::swap(&mut now, &mut next);
        }
        answers.iter_mut().for_each(|answer| normalise(&mut answer.probabilities));
        Some(answers)
    }

    fn jump(&self, now: &[f64], next: &mut [f64], spent: &mut [f64]) {
        let mean_stay = 1.0 / self.rate;
        for (state, (next, spent)) in next.iter_mut().zip(spent).enumerate() {
            let staying = now[state] * (self.rate - self.matrix.exits[state]);
            let chance = (staying + self.matrix.inflow(state, now)) * mean_stay;
            *next = if chance > TINY { chance } else { 0.0 };
            *spent += now[state] * mean_stay;
        }
    }
}

impl AtTime {
    fn new(spent: &[f64]) -> Self {
        Self {
            probabilities: vec![0.0; spent.len()],
            occupancies: spent.to_vec(),
            error_bound: 0.0,
        }
    }

    fn add(&mut self, distribution: &[f64], chance: f64, time: f64) {
        let sums = self.probabilities.iter_mut().zip(&mut self.occupancies);
        for ((probability, occupancy), share) in sums.zip(distribution) {
            (*probability, *occupancy) = (*probability + chance * share, *occupancy + time * share);
        }
    }
}

/// Watches the jumps approach the steady state.
struct Approach {
    last_jump: f64,
    max_jumps: f64,
    /// It is empty until it is solved for, and stays so if that fails.
    steady: Vec<f64>,
    next_look: u64,
    /// The jump of the last look, the largest relative difference there, and the sum of all
    /// differences.
    before: (u64, f64, f64),
}

impl Approach {
    fn new(last_jump: f64, max_jumps: f64) -> Self {
        let is_long = last_jump > (2 * JUMPS_BEFORE_STEADY) as f64;
        let next_look = if is_long { JUMPS_BEFORE_STEADY } else { u64::MAX };
        Self {
            last_jump,
            max_jumps,
            steady: Vec::new(),
            next_look,
            before: (0, f64::INFINITY, 2.0),
        }
    }

    /// Gives the steady state and its distance from `now`, once that is small. The outer `None`
    /// says that neither that nor the last jump will come within the limit.
    fn look(
        &mut self,
        matrix: &Matrix,
        start: &[f64],
        now: &[f64],
        jump: u64,
    ) -> Option<Option<(&[f64], f64)>> {
        if jump < self.next_look {
            return (jump as f64 <= self.max_jumps).then_some(None);
        }
        if jump == JUMPS_BEFORE_STEADY {
            let initial = (0..).zip(start.iter().copied()).filter(|&(_, chance)| chance > 0.0);
            let solved = long_run::solve(matrix, &Vec::from_iter(initial));
            self.steady = solved.map(|solved| solved.probabilities).unwrap_or_default();
        }
        if self.steady.is_empty() {
            self.next_look = u64::MAX;
            return (self.last_jump <= self.max_jumps).then_some(None);
        }
        let (mut largest, mut distance) = (0.0_f64, 0.0);
        for (now, steady) in now.iter().zip(&self.steady) {
            largest = largest.max((now - steady).abs() / steady.max(NEGLIGIBLE));
            distance += (now - steady).abs();
        }
        let (then, largest_then, distance_then) = self.before;
        if largest <= STEADY[0] || largest <= STEADY[1] && largest > 0.9 * largest_then {
            return Some(Some((&self.steady, distance)));
        }
        // Differences shrink geometrically, which tells how many jumps are still needed.
        let shrinking = (distance_then / distance).max(largest_then / largest).ln().max(0.0);
        let needed = jump as f64 + (largest / STEADY[1]).ln() / shrinking * (jump - then) as f64;
        (self.before, self.next_look) = ((jump, largest, distance), jump + jump / 8);
        let is_hopeless = needed.min(self.last_jump) > self.max_jumps;
        (!is_hopeless || (jump as f64) < TRIAL * self.max_jumps).then_some(None)
    }
}
