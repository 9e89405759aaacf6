//! A continuous-time Markov chain: states and a rate matrix.

pub(crate) mod steady_state;
pub(crate) mod vanishing;

use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::sync::Arc;

use self::steady_state::SteadyState;
use self::vanishing::Reduction;
use crate::error::{Error, ErrorKind};
use crate::execution::PhaseTable;
use crate::graph::{Edge, Graph};
use crate::model::hierarchy::Hierarchy;
use crate::solver::long_run;

/// What is needed to put a state into words.
#[derive(Clone)]
pub(crate) struct Names {
    pub tree: Arc<Hierarchy>,
    pub phases_seen: Arc<PhaseTable>,
    /// The atomic models whose phases make up a state.
    pub leaves: Range<usize>,
}

impl Names {
    /// Removes the vanishing nodes, or names the component that keeps time from passing.
    pub fn reduce(
        &self,
        graph: &Graph,
        rate: impl Fn(u32, &Edge) -> f64,
    ) -> Result<Reduction, Error> {
        Reduction::new(graph, rate).map_err(|node| self.stopped_time(graph, node))
    }

    /// The error for a node on a zero-time cycle that has no exit.
    pub fn stopped_time(&self, graph: &Graph, node: u32) -> Error {
        let phases = self.leaves.clone().zip(graph.key(node));
        let mut entries = phases.map(|(leaf, phase)| (leaf, self.phases_seen.entry(leaf, phase)));
        let cause = "on a cycle of zero-time states that has no exit, so time stops";
        match entries.find(|(_, entry)| entry.imminent) {
            Some((leaf, entry)) => {
                let cause = format!("its phase `{}` is {cause}", entry.brief());
                Error::at(ErrorKind::ZeroTimeCycle, &self.tree.leaf(leaf).path, cause)
            }
            None => Error::new(ErrorKind::ZeroTimeCycle, format_args!("the model is {cause}")),
        }
    }
}

/// The states in which a model spends time, numbered from 0, and the rates between them.
///
/// ```
/// use devs_markov::Analysis;
/// use devs_runtime::prelude::*;
///
/// #[atomic(inputs(call: ()))]
/// #[derive(Clone, Default)]
/// struct Line {
///     timer: Timer,
/// }
///
/// impl Atomic for Line {
///     fn time_advance(&self) -> Time {
///         self.timer.remaining()
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.timer.passivate();
///     }
///     fn external(&mut self, elapsed: Time, _: Inputs<Self>, cx: &mut Context) {
///         self.timer.resume(elapsed);
///         if self.timer.is_passive() {
///             self.timer.hold(cx.exponential(3.0));
///         }
///     }
/// }
///
/// let chain = Analysis::new(Line::default()).input(2.0, |x| x.call.send(())).chain()?;
/// assert_eq!(chain.state(0).to_string(), "passive");
/// assert_eq!([chain.rate(0, 0), chain.rate(0, 1), chain.rate(1, 0)], [-2.0, 2.0, 3.0]);
/// assert!((chain.solve()?.probabilities()[1] - 0.4).abs() < 1e-15);
/// # Ok::<(), devs_markov::Error>(())
/// ```
pub struct Chain {
    pub(crate) names: Names,
    pub(crate) graph: Graph,
    pub(crate) reduction: Reduction,
}

impl Chain {
    /// The number of states. There is at least one.
    #[must_use]
    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.reduction.nodes.len()
    }

    /// One state.
    ///
    /// # Panics
    /// If there is no such state.
    #[must_use]
    pub fn state(&self, index: usize) -> State<'_> {
        State { chain: self, node: self.reduction.nodes[index] }
    }

    /// All states, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        (0..self.len()).map(|index| self.state(index))
    }

    /// The states that the model can start in, with their probabilities.
    pub fn initial(&self) -> impl Iterator<Item = (usize, f64)> {
        self.reduction.initial.iter().map(|&(state, chance)| (state as usize, chance))
    }

    /// An entry of the rate matrix, whose rows sum to 0.
    ///
    /// # Panics
    /// If either state does not exist.
    #[must_use]
    pub fn rate(&self, from: usize, to: usize) -> f64 {
        let (matrix, exit) = (&self.reduction.matrix, self.reduction.matrix.exits[from]);
        if from == to {
            return 0.0 - exit;
        }
        matrix.column(to).find(|&(source, _)| source == from).map_or(0.0, |(_, rate)| rate)
    }

    /// Each transition between two different states: from, to, rate.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.reduction.matrix.entries()
    }

    /// Writes the rate matrix, diagonal included, in the Matrix Market coordinate format. State
    /// `i` is row and column `i + 1`.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_matrix_market(&self, writer: impl Write) -> io::Result<()> {
        let (mut writer, matrix) = (BufWriter::new(writer), &self.reduction.matrix);
        let exits = || matrix.exits.iter().enumerate().filter(|&(_, &exit)| exit > 0.0);
        writeln!(writer, "%%MatrixMarket matrix coordinate real general")?;
        writeln!(writer, "% Rates of a continuous-time Markov chain, from row to column.")?;
        writeln!(writer, "{0} {0} {1}", self.len(), matrix.rates.len() + exits().count())?;
        for (from, to, rate) in
            matrix.entries().chain(exits().map(|(state, exit)| (state, state, -exit)))
        {
            writeln!(writer, "{} {} {rate:?}", from + 1, to + 1)?;
        }
        writer.flush()
    }

    /// Finds the share of time that the chain spends in each state in the long run.
    ///
    /// # Errors
    /// [`ErrorKind::NotConverged`] if the residual is above 10⁻⁹.
    pub fn solve(self) -> Result<SteadyState, Error> {
        let distribution = long_run::solve(&self.reduction.matrix, &self.reduction.initial)?;
        Ok(SteadyState { chain: self, distribution })
    }
}

impl Chain {
    /// Each phase of one leaf in words, with its probability in a distribution over the states.
    pub(crate) fn phases(&self, leaf: usize, probabilities: &[f64]) -> Vec<(String, f64)> {
        let mut by_number = BTreeMap::new();
        for (state, probability) in self.states().zip(probabilities) {
            for (_, phase) in state.phases().filter(|&(own, _)| own == leaf) {
                *by_number.entry(phase).or_insert(0.0) += probability;
            }
        }
        let (mut phases, mut places) = (Vec::new(), HashMap::new());
        for (phase, probability) in by_number {
            let text = self.names.phases_seen.entry(leaf, phase).describe();
            let place = *places.entry(text).or_insert_with_key(|text| {
                phases.push((text.clone(), 0.0));
                phases.len() - 1
            });
            phases[place].1 += probability;
        }
        phases
    }

    /// The messages per unit of time on each port, in a distribution over the states.
    pub(crate) fn port_rates(&self, probabilities: &[f64]) -> Vec<f64> {
        let (weights, mut rates) =
            (self.reduction.weights(probabilities), vec![0.0; self.names.tree.ports.len()]);
        if !rates.is_empty() {
            let add = |port, flow| rates[port as usize] += flow;
            self.graph.count_events(&weights, |_, edge| edge.rate, add);
        }
        rates
    }
}

impl fmt::Debug for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chain").field("states", &self.len()).finish_non_exhaustive()
    }
}

/// A state of a [`Chain`]. It prints as `buffer: waiting=2; server: busy=true`.
#[derive(Clone, Copy)]
pub struct State<'a> {
    chain: &'a Chain,
    node: u32,
}

impl State<'_> {
    /// The phase of the atomic model at this path, as `name=value, name=value`. One that gives no
    /// phase shows as `passive` or by its rate. The root's path is empty.
    #[must_use]
    pub fn phase(&self, path: &str) -> Option<String> {
        let Names { tree, phases_seen, .. } = &self.chain.names;
        let (leaf, phase) = self.phases().find(|&(leaf, _)| tree.leaf(leaf).path == path)?;
        Some(phases_seen.entry(leaf, phase).describe())
    }

    pub(crate) fn phases(&self) -> impl Iterator<Item = (usize, u32)> {
        self.chain.names.leaves.clone().zip(self.chain.graph.key(self.node))
    }
}

impl Display for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Names { tree, phases_seen, leaves } = &self.chain.names;
        for (leaf, phase) in self.phases() {
            if leaves.len() > 1 {
                let separator = if leaf == leaves.start { "" } else { "; " };
                write!(f, "{separator}{}: ", tree.leaf(leaf).path)?;
            }
            f.write_str(&phases_seen.entry(leaf, phase).describe())?;
        }
        Ok(())
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
