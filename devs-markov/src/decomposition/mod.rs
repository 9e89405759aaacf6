//! The decomposition of Ahn and Kim: a chain for each atomic model, joined by iteration.
//!
//! First each component is explored with the mail that the others have been seen to send, until no
//! new mail turns up. Then the chains are solved in turn, each with the rates that follow from the
//! others, until no flow changes.

mod classes;
mod contents;
mod deliveries;
mod ending_mail;
pub(crate) mod error_estimate;
mod exchanges;
mod finite_source;
mod iteration;
mod network;
mod rates;

use std::collections::BTreeSet;

pub(crate) use self::classes::Declarations;
use self::deliveries::Deliveries;
pub(crate) use self::network::Network;
use crate::chain::steady_state::SteadyState;
use crate::chain::{Chain, Names};
use crate::error::Error;
use crate::execution::{Executor, ModelState, Settings};
use crate::graph::Graph;
use crate::model::dyn_model::DynModel;

/// A model solved component by component.
pub(crate) struct Decomposed {
    pub network: Network,
    /// The chain of each leaf.
    pub parts: Vec<SteadyState>,
    pub port_rates: Vec<f64>,
    /// The most times that any chain was solved.
    pub iterations: usize,
}

pub(crate) fn solve(
    model: &dyn DynModel,
    settings: Settings,
    declarations: &Declarations,
) -> Result<Decomposed, Error> {
    let (executor, driver) = Executor::new(model, settings)?;
    let tree = executor.tree.clone();
    let mut network = Network {
        executor,
        driver,
        whole: model.duplicate(),
        classes: declarations.resolve(&tree)?,
        known: Deliveries::default(),
        deliveries_to: vec![Vec::new(); tree.leaves.len()],
    };
    let mut port_rates = network.post_inputs()?;
    let graphs = explore(&mut network, model)?;
    let mut network = network.check_contents()?;

    let phases_seen = network.executor.take_phases();
    let names = |leaf| Names {
        tree: tree.clone(),
        phases_seen: phases_seen.clone(),
        leaves: leaf..leaf + 1,
    };
    let (solved, iterations) = iteration::iterate(&network, &graphs, &names, &mut port_rates)?;
    let part = |(leaf, (graph, (reduction, distribution)))| SteadyState {
        chain: Chain { names: names(leaf), graph, reduction },
        distribution,
    };
    let parts = graphs.into_iter().zip(solved).enumerate().map(part).collect();
    Ok(Decomposed { network, parts, port_rates, iterations })
}

/// The checked graph of each leaf.
fn explore(network: &mut Network, model: &dyn DynModel) -> Result<Vec<Graph>, Error> {
    let isolated = network.executor.tree.isolate(model).into_iter().enumerate();
    let origins =
        Vec::from_iter(isolated.map(|(leaf, copy)| ModelState::new(copy, leaf..leaf + 1)));
    let mut graphs: Vec<Graph> = origins.iter().map(|_| Graph::default()).collect();
    // The leaves with new mail are explored in rounds, so that one with many senders is not
    // explored again for each.
    let (mut stale, mut last) = (BTreeSet::from_iter(0..origins.len()), 0);
    while let Some(&leaf) = stale.range(last..).next().or(stale.first()) {
        stale.remove(&leaf);
        let known = network.known.deliveries.len();
        (graphs[leaf], last) = (Graph::explore(network, &origins[leaf], false)?, leaf + 1);
        stale.extend(network.known.deliveries[known..].iter().map(|new| new.address.receiver));
    }
    let is_queue_server = network.queue_servers();
    for (leaf, (graph, origin)) in graphs.iter().zip(&origins).enumerate() {
        if !is_queue_server[leaf] {
            graph.check(network, origin, origins.len())?;
        }
    }
    Ok(graphs)
}
