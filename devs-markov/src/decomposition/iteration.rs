//! Solves the components' chains in turn, until no flow changes.
//!
//! Components that depend on each other form a group. Groups are solved one after another in the
//! direction of the mail, so a long line costs no more for each stage than a short one.

use super::deliveries::{Role, Source};
use super::network::{Event, Network};
use super::rates::Rates;
use crate::chain::Names;
use crate::chain::vanishing::Reduction;
use crate::error::{Error, ErrorKind};
use crate::graph::Graph;
use crate::solver::classes::components;
use crate::solver::long_run::{self, Distribution};
use crate::solver::matrix::Matrix;

const MAX_SWEEPS: usize = 20_000;

/// After this many sweeps, times move only half of the way, which ends an oscillation.
const UNDAMPED: usize = 20;

/// The largest relative change in a flow that counts as none.
const TOLERANCE: f64 = 1e-11;

/// A change takes this many sweeps to pass through a channel and come back.
const QUIET_SWEEPS: usize = 3;

/// One component's chain, solved for some rates of its input.
struct Solved {
    reduction: Reduction,
    distribution: Distribution,
    /// The rates of messages that it causes on ports, in parts.
    on_ports: Vec<(usize, f64)>,
}

struct Iteration<'a> {
    network: &'a Network,
    graphs: &'a [Graph],
    names: &'a dyn Fn(usize) -> Names,
    rates: Rates<'a>,
    /// The deliveries that each leaf sends.
    sent_by: Vec<Vec<usize>>,
    solved: Vec<Option<Solved>>,
}

/// Gives each component's chain and distribution, and the most sweeps of any group. It adds to the
/// rates on ports.
pub(super) fn iterate(
    network: &Network,
    graphs: &[Graph],
    names: &dyn Fn(usize) -> Names,
    port_rates: &mut [f64],
) -> Result<(Vec<(Reduction, Distribution)>, usize), Error> {
    let mut sent_by = vec![Vec::new(); graphs.len()];
    for (number, delivery) in network.known.deliveries.iter().enumerate() {
        if let Source::Output(_) = delivery.source {
            sent_by[delivery.address.sender].push(number);
        }
    }
    let (rates, solved) = (Rates::new(network), graphs.iter().map(|_| None).collect());
    let mut iteration = Iteration { network, graphs, names, rates, sent_by, solved };
    let group_of = groups(network);
    let mut leaves = Vec::from_iter(0..graphs.len());
    leaves.sort_by_key(|&leaf| group_of[leaf]);
    let mut sweeps = 1;
    for group in leaves.chunk_by(|&a, &b| group_of[a] == group_of[b]) {
        sweeps = sweeps.max(iteration.settle(group)?);
    }

    let solved = Vec::from_iter(iteration.solved.into_iter().flatten());
    network
        .check_ending_mail(&iteration.rates.flows, solved.iter().map(|own| &own.distribution))?;
    solved.iter().flat_map(|own| &own.on_ports).for_each(|&(port, flow)| port_rates[port] += flow);
    Ok((solved.into_iter().map(|own| (own.reduction, own.distribution)).collect(), sweeps))
}

/// The number of each leaf's group. No leaf depends on one of a later group.
fn groups(network: &Network) -> Vec<u32> {
    components(&Matrix::new(network.deliveries_to.len(), |depends| {
        for delivery in &network.known.deliveries {
            let [sender, receiver] = [delivery.address.sender, delivery.address.receiver];
            depends(sender as u32, receiver as u32, 1.0);
            if delivery.address.role != Role::Notice {
                depends(receiver as u32, sender as u32, 1.0);
            }
        }
    }))
}

impl Iteration<'_> {
    /// Solves a group until its flows stay as they are, and gives the number of sweeps.
    fn settle(&mut self, group: &[usize]) -> Result<usize, Error> {
        let channels = self.rates.channels_of(group);
        let (mut quiet, mut unsettled) = (0, group[0]);
        for sweep in 1..=MAX_SWEEPS {
            quiet += 1;
            for &leaf in group {
                if self.solve(leaf)? {
                    (quiet, unsettled) = (0, leaf);
                }
            }
            if quiet == QUIET_SWEEPS || group.len() == 1 {
                return Ok(sweep);
            }
            let mut sent = group.iter().flat_map(|&leaf| &self.sent_by[leaf]);
            if !sent.all(|&delivery| self.rates.flows[delivery].is_finite()) {
                break;
            }
            self.rates.update(&channels, if sweep < UNDAMPED { 1.0 } else { 0.5 });
        }
        let cause =
            "the rate of its output does not settle in the decomposition; use the exact method";
        Err(self.network.executor.refusal(ErrorKind::NotConverged, unsettled, cause))
    }

    /// Solves one chain for the present rates, and says whether its flows have changed.
    fn solve(&mut self, leaf: usize) -> Result<bool, Error> {
        let Self { network, rates, .. } = self;
        let (graph, sent) = (&self.graphs[leaf], &self.sent_by[leaf]);
        let rate = rates.of_edges(graph);
        let reduction = (self.names)(leaf).reduce(graph, &rate)?;
        let distribution = long_run::solve(&reduction.matrix, &reduction.initial)?;
        let before = Vec::from_iter(sent.iter().map(|&own| std::mem::take(&mut rates.flows[own])));
        let (weights, mut on_ports) = (reduction.weights(&distribution.probabilities), Vec::new());
        graph.count_events(&weights, &rate, |event, flow| match network.event(event) {
            Event::Port(port) => on_ports.push((port, flow)),
            Event::Sent(delivery) => rates.flows[delivery] += flow,
            Event::Received(_) => {}
        });
        let flows = || sent.iter().map(|&delivery| rates.flows[delivery]);
        let least = 1e-6 * flows().sum::<f64>();
        let is_same =
            |(flow, before): (f64, f64)| (flow - before).abs() <= TOLERANCE * flow.max(least);
        let has_changed = !flows().zip(before).all(is_same);
        let states =
            reduction.nodes.iter().copied().zip(distribution.probabilities.iter().copied());
        rates.observe(leaf, graph, states);
        self.solved[leaf] = Some(Solved { reduction, distribution, on_ports });
        Ok(has_changed)
    }
}
