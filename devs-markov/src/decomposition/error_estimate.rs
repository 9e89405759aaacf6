//! How far the decomposition is off, by a random run of the whole model's chain.
//!
//! The first half of the run finds, for each component, the phases in which it spends more time
//! than its own chain says. The second half measures that excess afresh, in batches. Choosing and
//! measuring apart keeps the run's noise from passing for an error.

use std::collections::BTreeMap;

use super::Network;
use crate::chain::steady_state::SteadyState;
use crate::error::Error;
use crate::execution::draws::Choosing;
use crate::execution::{Executor, ModelState};
use crate::graph::Dynamics;
use crate::graph::whole_model::WholeModel;

/// The batches of each half.
const BATCHES: usize = 16;

/// The work of a batch for each component, and its least and most in a first run.
const WORK_PER_LEAF: usize = 128;
const FIRST_WORK: [usize; 2] = [1 << 9, 1 << 12];

/// A first run that leaves room for an error of this size is followed by one so many times as long.
const DOUBTFUL: f64 = 0.08;
const LONGER: usize = 16;

/// A component with fewer changes of phase in the second half is not judged.
const LEAST_CHANGES: usize = 200;

/// An excess of this many standard errors is beyond doubt.
const CERTAIN: f64 = 5.0;

/// The largest error in the probability of any set of one component's phases.
#[derive(Clone, Copy)]
pub(crate) struct ErrorEstimate {
    pub leaf: usize,
    pub excess: f64,
    pub standard_error: f64,
}

impl ErrorEstimate {
    /// Whether the excess is more than noise.
    pub fn is_certain(&self) -> bool {
        self.excess > CERTAIN * self.standard_error
    }

    /// What the error is unlikely to be above.
    pub fn upper(&self) -> f64 {
        self.excess + 2.0 * self.standard_error
    }
}

struct Run {
    whole: WholeModel<'static>,
    state: ModelState,
    is_start: bool,
    /// How often each leaf has changed its phase.
    changes: Vec<usize>,
}

/// For each leaf and each of its phases, the time spent there.
type Times = Vec<BTreeMap<u32, f64>>;

/// The estimate for the component that is furthest off, if the run is long enough to judge any.
pub(crate) fn estimate(network: &Network, parts: &[SteadyState]) -> Option<ErrorEstimate> {
    let work = (WORK_PER_LEAF * parts.len()).clamp(FIRST_WORK[0], FIRST_WORK[1]);
    let first = estimate_with(network, parts, work)?;
    if first.upper() < DOUBTFUL {
        Some(first)
    } else {
        estimate_with(network, parts, LONGER * work)
    }
}

fn estimate_with(network: &Network, parts: &[SteadyState], work: usize) -> Option<ErrorEstimate> {
    let whole = Executor::new(&*network.whole, network.executor.settings.clone()).ok()?;
    let whole = WholeModel::new(whole);
    let (state, changes) = (whole.origin(&*network.whole), vec![0; parts.len()]);
    let mut run = Run { whole, state, is_start: true, changes };
    run.batch(BATCHES / 4 * work).ok()?;
    let first_half = run.batch(BATCHES * work).ok()?;
    run.changes.fill(0);
    let batches: Vec<Times> = (0..BATCHES).map(|_| run.batch(work).ok()).collect::<Option<_>>()?;

    let (table, is_queue_server) = (run.whole.executor.take_phases(), network.queue_servers());
    let is_judged = |&leaf: &usize| !is_queue_server[leaf] && run.changes[leaf] >= LEAST_CHANGES;
    let estimates = (0..parts.len()).filter(is_judged).map(|leaf| {
        let by_name = |times: &Times| {
            let mut named = BTreeMap::new();
            for (&phase, time) in &times[leaf] {
                *named.entry(table.entry(leaf, phase).describe()).or_insert(0.0) += time;
            }
            named
        };
        let solved = BTreeMap::<_, _>::from_iter(
            parts[leaf].chain.phases(leaf, parts[leaf].probabilities()),
        );
        let chance = |name: &String| solved.get(name).copied().unwrap_or(0.0);
        let mut chosen = by_name(&first_half);
        let total: f64 = chosen.values().sum();
        chosen.retain(|name, time| *time > total * chance(name));
        let expected: f64 = chosen.keys().map(chance).sum();
        // The time in the chosen phases and all the time, for each batch.
        let pairs = Vec::from_iter(batches.iter().map(by_name).map(|times| {
            let inside = times.iter().filter(|(name, _)| chosen.contains_key(*name));
            (inside.map(|(_, time)| time).sum::<f64>(), times.values().sum::<f64>())
        }));
        let (inside, total) = pairs.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let squares: f64 =
            pairs.iter().map(|(own, all)| (own - inside / total * all).powi(2)).sum();
        let spread = (squares * BATCHES as f64 / (BATCHES - 1) as f64).sqrt() / total;
        let standard_error = spread + 1.0 / run.changes[leaf] as f64;
        ErrorEstimate { leaf, excess: (inside / total - expected).max(0.0), standard_error }
    });
    let rank = |own: &ErrorEstimate| (own.is_certain(), own.upper());
    let estimates = estimates.filter(|own| own.standard_error.is_finite());
    estimates.reduce(|a, b| if rank(&b) > rank(&a) { b } else { a })
}

impl Run {
    /// Moves on for this much work. Each state counts by its mean stay, which has less noise than
    /// a drawn one.
    fn batch(&mut self, work: usize) -> Result<Times, Error> {
        let (slots, end) = (&self.state.clocks.slots, self.whole.executor.work + work);
        let mut times: Times = vec![BTreeMap::new(); slots.len()];
        // Each leaf's phase, and the time at which it began.
        let mut since = Vec::from_iter(slots.iter().map(|slot| (slot.phase, 0.0)));
        let (dynamics, mut triggers): (&mut dyn Dynamics, _) = (&mut self.whole, Vec::new());
        let mut now = 0.0;
        while dynamics.executor().work < end {
            dynamics.triggers(self.is_start, &self.state, &mut triggers);
            if triggers.is_empty() {
                break;
            }
            if !(std::mem::take(&mut self.is_start) || self.state.is_vanishing()) {
                now += 1.0 / triggers.iter().map(|&(_, rate)| rate).sum::<f64>();
            }
            dynamics.random_move(&mut self.state, &triggers, Choosing::ByWeight)?;
            let executor = dynamics.executor();
            executor.work += since.len() / 64;
            for leaf in executor.moved.iter().map(|&leaf| leaf as usize) {
                let phase = self.state.clocks.slots[leaf].phase;
                if phase != since[leaf].0 {
                    let (ended, began) = std::mem::replace(&mut since[leaf], (phase, now));
                    *times[leaf].entry(ended).or_insert(0.0) += now - began;
                    self.changes[leaf] += 1;
                }
            }
        }
        for (times, (phase, began)) in times.iter_mut().zip(since) {
            *times.entry(phase).or_insert(0.0) += now - began;
        }
        Ok(times)
    }
}
