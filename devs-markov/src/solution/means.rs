//! The mean of a function of the model, which is evaluated on a copy in each state.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};

use crate::chain::Chain;
use crate::chain::steady_state::SteadyState;
use crate::error::{Error, ErrorKind};
use crate::execution::ModelState;
use crate::graph::{Dynamics, Replay, START};
use crate::model::dyn_model::DynModel;
use crate::solver::matrix::sum;

/// Components with the same distribution over no more states than this are moved together.
const SMALL_CHAIN: usize = 64;

/// The sets of states in which a function is tested for being a sum.
const TRIALS: usize = 8;

/// The moves of a run that checks a function, and of each such run in the decomposition.
const CHECKED_MOVES: usize = 1 << 9;
const CHECKED_MOVES_OF_PART: usize = 1 << 5;
const CHECKED_MOVES_OF_CONSTANT: usize = 1 << 16;

/// The states far from the start that get a run of their own, and its moves.
const FAR_STATES: usize = 16;
const MOVES_FROM_FAR_STATE: usize = 4;

/// The most components of a decomposition that get such a run.
const CHECKED_PARTS: usize = 64;

/// The function's values in the states, against which a run is checked.
enum Known<'a> {
    All(&'a [f64]),
    Seen(HashMap<usize, f64>),
}

pub(super) struct Evaluation<'a> {
    /// As it was before `init`.
    pub model: &'a dyn DynModel,
    /// The function may use the solution too, so this is never borrowed while it runs.
    pub dynamics: &'a RefCell<dyn Dynamics>,
    pub function: &'a mut dyn FnMut(&dyn DynModel) -> f64,
}

impl Evaluation<'_> {
    /// The sum over a chain's states of the function times their weights.
    pub fn weighted_sum(&mut self, chain: &Chain, weights: &[f64]) -> Result<f64, Error> {
        let values = self.values(chain, weights)?;
        let mut weighed = values.iter().zip(weights).filter(|&(_, &weight)| weight > 0.0);
        let first = weighed.next().map(|(value, _)| value);
        // A function that is the same in all states may wait for a count, as `served() >= 300` does.
        let is_constant = weighed.all(|(value, _)| Some(value) == first);
        let moves = if is_constant { CHECKED_MOVES_OF_CONSTANT } else { CHECKED_MOVES };
        let mut known = Known::All(&values);
        self.check_run(chain, weights, &mut known, (START, self.origin(chain)), moves)?;
        self.check_far_states(chain, weights, &mut known)?;
        Ok(weighted(weights, &values, 0.0))
    }

    fn origin(&self, chain: &Chain) -> ModelState {
        ModelState::new(self.model.duplicate(), chain.names.leaves.clone())
    }

    /// Makes a short run after each move of the states that were found last. A run from the start
    /// may never get there, and so never see what only a full queue counts.
    fn check_far_states(
        &mut self,
        chain: &Chain,
        weights: &[f64],
        known: &mut Known<'_>,
    ) -> Result<(), Error> {
        let (graph, mut seen) = (&chain.graph, HashSet::new());
        let mut far = Vec::from_iter((0..graph.len() as u32).rev().take(FAR_STATES));
        // A move that changes no phase is there only for what it counts.
        far.extend((0..graph.len() as u32).filter(|&node| {
            graph.edges(node).iter().any(|edge| {
                edge.target == node && seen.len() < FAR_STATES && seen.insert(edge.label)
            })
        }));
        far.sort_unstable();
        let mut replay =
            Replay::new(graph, &self.origin(chain), |node| far.binary_search(&node).is_ok());
        loop {
            let next = replay.next(graph, &mut *self.dynamics.borrow_mut())?;
            let Some((node, state)) = next else { return Ok(()) };
            for edge in graph.edges(node).iter().take(FAR_STATES) {
                let mut copy = state.clone();
                if self.dynamics.borrow_mut().replay(&mut copy, graph.label(edge.label)).is_ok() {
                    self.check_run(
                        chain,
                        weights,
                        known,
                        (edge.target, copy),
                        MOVES_FROM_FAR_STATE,
                    )?;
                }
            }
        }
    }

    /// Refuses a function that reads a counter, a clock or a statistic. A random run comes to states
    /// with other histories, and must find the values that they had before.
    fn check_run(
        &mut self,
        chain: &Chain,
        weights: &[f64],
        known: &mut Known<'_>,
        (mut node, mut copy): (u32, ModelState),
        moves: usize,
    ) -> Result<(), Error> {
        let (graph, mut random) = (&chain.graph, Xoshiro256PlusPlus::seed_from_u64(0));
        for _ in 0..moves {
            let edges = graph.edges(node);
            let edge = edges.get(random.random_range(0..edges.len().max(1))).filter(|edge| {
                let dynamics: &mut dyn Dynamics = &mut *self.dynamics.borrow_mut();
                dynamics.replay(&mut copy, graph.label(edge.label)).is_ok()
            });
            // At a dead end, or where the timers leave no room for another, the run starts again.
            let Some(edge) = edge else {
                (node, copy) = (START, self.origin(chain));
                continue;
            };
            node = edge.target;
            let state = chain.reduction.nodes.binary_search(&node).ok();
            let Some(state) = state.filter(|&state| weights[state] > 0.0) else { continue };
            let value = (self.function)(&*copy.model);
            let first = match known {
                Known::All(values) => values[state],
                Known::Seen(values) => *values.entry(state).or_insert(value),
            };
            if (value - first).abs() > 1e-9 * (1.0 + first.abs()) {
                let cause = format!(
                    "the function gives both {first} and {value} in one state, so it reads what no \
                     `Atomic::phase` gives, such as a counter, a clock or a statistic; read the \
                     present state, take a count from `output_rate`, or add the value to a phase"
                );
                return Err(Error::new(ErrorKind::IncompletePhase, cause));
            }
        }
        Ok(())
    }

    /// The function's value in each state that has any weight, and otherwise 0.
    fn values(&mut self, chain: &Chain, weights: &[f64]) -> Result<Vec<f64>, Error> {
        let (graph, nodes) = (&chain.graph, &chain.reduction.nodes);
        let mut states = vec![u32::MAX; graph.len()];
        for state in (0..nodes.len()).filter(|&state| weights[state] > 0.0) {
            states[nodes[state] as usize] = state as u32;
        }
        let origin = self.origin(chain);
        let mut replay = Replay::new(graph, &origin, |node| states[node as usize] != u32::MAX);
        let mut values = vec![0.0; nodes.len()];
        loop {
            let next = replay.next(graph, &mut *self.dynamics.borrow_mut())?;
            let Some((node, state)) = next else { return Ok(values) };
            values[states[node as usize] as usize] = (self.function)(&*state.model);
        }
    }

    /// The mean of a sum of functions of single components. Each component adds what it changes
    /// while the others stay as they were built.
    pub fn mean_of_sum(
        &mut self,
        parts: &[SteadyState],
        is_queue_server: &[bool],
    ) -> Result<f64, Error> {
        // The last components of a model are often of other kinds than the first.
        let is_checked = |leaf: usize| leaf.min(parts.len() - 1 - leaf) < CHECKED_PARTS / 2;
        // A queue's server may leave out of its phase whom it serves, so its moves cannot be mixed.
        for leaf in (0..parts.len()).filter(|&leaf| is_checked(leaf) && !is_queue_server[leaf]) {
            let (chain, chances) = (&parts[leaf].chain, parts[leaf].probabilities());
            let (mut known, start) = (Known::Seen(HashMap::new()), (START, self.origin(chain)));
            self.check_run(chain, chances, &mut known, start, CHECKED_MOVES_OF_PART)?;
        }
        let base = (self.function)(self.model);
        self.check_sum(parts, base)?;
        let (mut groups, mut places) = (Vec::<Vec<&SteadyState>>::new(), HashMap::new());
        for part in parts {
            let bits = Vec::from_iter(part.probabilities().iter().map(|chance| chance.to_bits()));
            let new = groups.len();
            let place =
                if bits.len() > SMALL_CHAIN { new } else { *places.entry(bits).or_insert(new) };
            groups.resize(new.max(place + 1), Vec::new());
            groups[place].push(part);
        }
        // Counted from the likeliest states, a small mean is not the difference of large terms.
        let (mut usual, mut rest) = (base, 0.0);
        for group in groups {
            let chances = group[0].probabilities();
            let values = match group[..] {
                [part] => self.values(&part.chain, chances)?,
                _ => {
                    let value = |(state, &chance): (usize, &f64)| match chance {
                        0.0 => Ok(0.0),
                        _ => self.value(group.iter().map(|&part| (part, state))),
                    };
                    chances.iter().enumerate().map(value).collect::<Result<_, _>>()?
                }
            };
            let likeliest = chances.iter().zip(&values).max_by(|a, b| a.0.total_cmp(b.0));
            let origin = likeliest.map_or(base, |(_, &value)| value);
            (usual, rest) = (usual + (origin - base), rest + weighted(chances, &values, origin));
        }
        Some(usual + rest).filter(|mean| mean.is_finite()).ok_or_else(no_sum)
    }

    /// The function with these components in these states, and the others as they were built.
    fn value<'p>(
        &mut self,
        states: impl Iterator<Item = (&'p SteadyState, usize)>,
    ) -> Result<f64, Error> {
        let mut model = self.model.duplicate();
        for (SteadyState { chain, .. }, state) in states {
            let mut moved = ModelState::new(model, chain.names.leaves.clone());
            let node = chain.reduction.nodes[state];
            chain.graph.go_to(node, &mut *self.dynamics.borrow_mut(), &mut moved)?;
            model = moved.model;
        }
        Ok((self.function)(&*model))
    }

    /// Moves two halves of the components, apart and together, to see whether their changes to the
    /// function add up. Halving by each bit of their numbers parts every two of them.
    fn check_sum(&mut self, parts: &[SteadyState], base: f64) -> Result<(), Error> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let bits = parts.len().next_power_of_two().ilog2() as usize;
        let possible = Vec::from_iter(parts.iter().map(|part| {
            Vec::from_iter((0..part.chain.len()).filter(|&state| part.probabilities()[state] > 0.0))
        }));
        // A model of many components gets fewer trials, as each has more pairs in it.
        for trial in 0..(TRIALS * 128 / parts.len().max(1)).clamp(2, TRIALS) {
            let pick = |states: &Vec<usize>| match trial {
                0 => states[states.len() - 1],
                _ => states[random.random_range(0..states.len())],
            };
            let states = Vec::from_iter(parts.iter().zip(possible.iter().map(pick)));
            let together = self.value(states.iter().copied())?;
            for bit in 0..bits {
                let half = |side| {
                    let numbers = (0..parts.len()).filter(move |number| number >> bit & 1 == side);
                    numbers.map(|number| states[number])
                };
                let (one, other) = (self.value(half(0))? - base, self.value(half(1))? - base);
                let scale = base.abs() + one.abs() + other.abs();
                if !(0.0..=1e-9 * scale).contains(&(together - (base + one + other)).abs()) {
                    return Err(no_sum());
                }
            }
        }
        Ok(())
    }
}

/// The sum of the weights times the values' distances from `origin`.
fn weighted(weights: &[f64], values: &[f64], origin: f64) -> f64 {
    sum(&Vec::from_iter(
        weights.iter().zip(values).map(|(weight, value)| weight * (value - origin)),
    ))
}

fn no_sum() -> Error {
    let cause = "the decomposition has no joint states, so it can only take the mean of a finite \
                 function of one component, or of a sum of such functions";
    Error::new(ErrorKind::WrongCall, cause)
}
