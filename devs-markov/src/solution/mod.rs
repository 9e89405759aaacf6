//! The measures of a solved model.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};

use crate::machine::hierarchy::{Hierarchy, Side};
use crate::machine::{Snapshot, Subject};
use crate::solver::sum;
use crate::space::{Dynamics, Tour};
use crate::{Error, ErrorKind, SteadyState};

/// A [`Solution`] without its model's type.
pub(crate) struct Solved {
    /// As it was before `init`.
    model: Box<dyn Subject>,
    tree: Arc<Hierarchy>,
    dynamics: RefCell<Box<dyn Dynamics>>,
    /// One for the whole model, or one for each atomic model.
    parts: Vec<SteadyState>,
    port_rates: Vec<f64>,
    /// Those of the decomposition.
    iterations: Option<usize>,
}

type Function<'a> = dyn FnMut(&dyn Subject) -> f64 + 'a;

impl Solved {
    pub fn new(
        model: Box<dyn Subject>,
        mut dynamics: Box<dyn Dynamics>,
        parts: Vec<SteadyState>,
        port_rates: Vec<f64>,
        iterations: Option<usize>,
    ) -> Self {
        let tree = dynamics.machine().tree.clone();
        Self { model, tree, dynamics: RefCell::new(dynamics), parts, port_rates, iterations }
    }

    /// The function's value in each state of a part that has any probability, and otherwise 0.
    fn values(&self, part: &SteadyState, function: &mut Function<'_>) -> Result<Vec<f64>, Error> {
        let (space, nodes) = (&part.chain.space, &part.chain.reduction.nodes);
        let mut states = vec![u32::MAX; space.len()];
        for (state, (&node, _)) in
            (0..).zip(nodes.iter().zip(part.probabilities())).filter(|(_, (_, p))| **p > 0.0)
        {
            states[node as usize] = state;
        }
        let origin = Snapshot::new(&*self.model, part.chain.names.leaves.clone());
        let mut tour = Tour::new(space, &origin, |node| states[node as usize] != u32::MAX);
        let mut values = vec![0.0; nodes.len()];
        loop {
            // The function may use the solution too, so the borrow ends first.
            let next = tour.next(space, &mut **self.dynamics.borrow_mut())?;
            let Some((node, state)) = next else { return Ok(values) };
            values[states[node as usize] as usize] = function(&*state.model);
        }
    }

    fn mean(&self, function: &mut Function<'_>) -> Result<f64, Error> {
        let mean = |part: &SteadyState, values: &[f64], origin: f64| {
            let terms = part.probabilities().iter().zip(values);
            sum(&Vec::from_iter(terms.map(|(chance, value)| chance * (value - origin))))
        };
        if let [whole] = &self.parts[..] {
            return Ok(mean(whole, &self.values(whole, function)?, 0.0));
        }
        // Each component adds what it changes while the others stay as they were built.
        let base = function(&*self.model);
        let changes =
            self.parts.iter().map(|part| self.values(part, &mut |model| function(model) - base));
        let changes = changes.collect::<Result<Vec<_>, _>>()?;
        self.check_sum(function, base, &changes)?;
        // Counted from the likeliest states, a small mean is not the difference of large terms.
        let (mut usual, mut rest) = (base, 0.0);
        for (part, changes) in self.parts.iter().zip(&changes) {
            let likeliest =
                part.probabilities().iter().zip(changes).max_by(|a, b| a.0.total_cmp(b.0));
            let origin = likeliest.map_or(0.0, |(_, &change)| change);
            (usual, rest) = (usual + origin, rest + mean(part, changes, origin));
        }
        Ok(usual + rest)
    }

    /// Moves all components at once, to see whether their changes to the function add up.
    fn check_sum(
        &self,
        function: &mut Function<'_>,
        base: f64,
        changes: &[Vec<f64>],
    ) -> Result<(), Error> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        for trial in 0..8 {
            let (mut model, mut expected, mut scale) = (self.model.duplicate(), base, base.abs());
            for (part, changes) in self.parts.iter().zip(changes) {
                let likely: Vec<usize> =
                    (0..changes.len()).filter(|&state| part.probabilities()[state] > 0.0).collect();
                let state = likely[if trial == 0 {
                    likely.len() - 1
                } else {
                    random.random_range(0..likely.len())
                }];
                let mut snapshot = Snapshot::of(model, part.chain.names.leaves.clone());
                part.chain.space.go_to(
                    part.chain.reduction.nodes[state],
                    &mut **self.dynamics.borrow_mut(),
                    &mut snapshot,
                )?;
                (model, expected, scale) =
                    (snapshot.model, expected + changes[state], scale + changes[state].abs());
            }
            if !(0.0..=1e-9 * scale).contains(&(function(&*model) - expected).abs()) {
                let cause = "the decomposition has no joint states, so it can only take the mean of \
                             a finite function of one component, or of a sum of such functions";
                return Err(Error::new(ErrorKind::WrongCall, cause));
            }
        }
        Ok(())
    }

    fn port_rate(&self, pattern: &str, side: Side) -> Result<f64, Error> {
        Ok(self
            .tree
            .ports_named(pattern, side)?
            .into_iter()
            .map(|port| self.port_rates[port])
            .sum())
    }

    /// An atomic model's number, and the chain that holds its phase.
    fn part(&self, path: &str) -> Result<(usize, &SteadyState), Error> {
        let leaf = self.tree.leaf_named(path)?;
        Ok((leaf, &self.parts[if self.iterations.is_some() { leaf } else { 0 }]))
    }

    fn phases(&self, path: &str) -> Result<Vec<(String, f64)>, Error> {
        let (leaf, part) = self.part(path)?;
        let catalogue = &part.chain.names.catalogue;
        let mut by_number = vec![None; catalogue.count(leaf)];
        for (state, probability) in part.chain.states().zip(part.probabilities()) {
            for (_, phase) in state.phases().filter(|&(own, _)| own == leaf) {
                *by_number[phase as usize].get_or_insert(0.0) += probability;
            }
        }
        let (mut phases, mut places) = (Vec::new(), HashMap::new());
        for (phase, probability) in
            (0..).zip(by_number).filter_map(|(phase, chance)| Some((phase, chance?)))
        {
            let place =
                *places.entry(catalogue.entry(leaf, phase).describe()).or_insert_with_key(|text| {
                    phases.push((text.clone(), 0.0));
                    phases.len() - 1
                });
            phases[place].1 += probability;
        }
        Ok(phases)
    }
}

/// The long-run behaviour of a model of type `M`, from [`Analysis::exact`](crate::Analysis::exact)
/// or [`Analysis::decompose`](crate::Analysis::decompose).
///
/// Components and ports are named by their paths, as in `station.server.done`. In the name of a
/// port, `[..]` stands for every element of an array. A name that the model lacks is an
/// [`ErrorKind::WrongCall`].
pub struct Solution<M> {
    solved: Solved,
    model: PhantomData<M>,
}

impl<M: 'static> Solution<M> {
    pub(crate) fn new(solved: Solved) -> Self {
        Self { solved, model: PhantomData }
    }

    /// The time average of a function of the model's state. It should read only what the phases
    /// decide: clocks, counters and statistics have arbitrary values.
    ///
    /// # Errors
    /// After the decomposition, if the function is not a sum of functions of single components.
    pub fn mean(&self, mut function: impl FnMut(&M) -> f64) -> Result<f64, Error> {
        self.solved.mean(&mut |model| {
            function((model as &dyn Any).downcast_ref().expect("a copy has the model's type"))
        })
    }

    /// The share of time for which a condition holds.
    ///
    /// # Errors
    /// As for [`mean`](Self::mean).
    pub fn probability(&self, mut condition: impl FnMut(&M) -> bool) -> Result<f64, Error> {
        self.mean(|model| f64::from(condition(model)))
    }

    /// The messages per unit of time that leave an output port, or all those named.
    ///
    /// # Errors
    /// If there is no such port.
    pub fn output_rate(&self, port: &str) -> Result<f64, Error> {
        self.solved.port_rate(port, Side::Output)
    }

    /// The messages per unit of time that reach an input port, or all those named.
    ///
    /// # Errors
    /// If there is no such port.
    pub fn input_rate(&self, port: &str) -> Result<f64, Error> {
        self.solved.port_rate(port, Side::Input)
    }

    /// Each phase in which an atomic model spends time, with its probability.
    ///
    /// # Errors
    /// If there is no such atomic model.
    pub fn phases(&self, path: &str) -> Result<Vec<(String, f64)>, Error> {
        self.solved.phases(path)
    }

    /// The chain of the whole model, state by state.
    ///
    /// # Errors
    /// After the decomposition, which never builds it.
    pub fn steady_state(&self) -> Result<&SteadyState, Error> {
        if self.solved.iterations.is_some() {
            let cause =
                "the decomposition has a chain for each component, and none for the whole model";
            return Err(Error::new(ErrorKind::WrongCall, cause));
        }
        Ok(&self.solved.parts[0])
    }

    /// The decomposition's chain for one atomic model, state by state.
    ///
    /// # Errors
    /// After the exact method, or if there is no such atomic model.
    pub fn local(&self, path: &str) -> Result<&SteadyState, Error> {
        if self.solved.iterations.is_none() {
            let cause =
                "the exact method has one chain for the whole model, and none for a component";
            return Err(Error::new(ErrorKind::WrongCall, cause));
        }
        Ok(self.solved.part(path)?.1)
    }

    /// The number of states, in all chains together.
    #[must_use]
    pub fn states(&self) -> usize {
        self.solved.parts.iter().map(|part| part.chain.len()).sum()
    }

    /// The largest [residual](SteadyState::residual) of any chain.
    #[must_use]
    pub fn residual(&self) -> f64 {
        self.solved.parts.iter().map(SteadyState::residual).fold(0.0, f64::max)
    }

    /// How often the decomposition solved each chain. It is 1 for the exact method.
    #[must_use]
    pub fn iterations(&self) -> usize {
        self.solved.iterations.unwrap_or(1)
    }

    /// Whether the results can differ from the model's true long run: they come from the
    /// decomposition, or some delay was assumed to be exponential.
    #[must_use]
    pub fn is_approximate(&self) -> bool {
        self.solved.iterations.is_some()
            || self.solved.dynamics.borrow_mut().machine().has_assumed()
    }
}

impl<M: 'static> fmt::Debug for Solution<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("states", &self.states())
            .field("residual", &self.residual())
            .field("approximate", &self.is_approximate())
            .finish_non_exhaustive()
    }
}
