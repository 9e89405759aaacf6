//! The decomposition of Ahn and Kim: a chain for each atomic model, joined by iteration.
//!
//! First each component is explored with the mail that the others have been seen to send, until no
//! new mail turns up. Then the chains are solved in turn, each with the rates that follow from the
//! others, until no flow changes.

mod classes;
mod finite_source;
mod ledger;
mod letters;
mod network;
mod rates;
mod transients;

use std::sync::Arc;

use devs_runtime::reflect::Driver;

pub(crate) use self::classes::Declarations;
use self::letters::{Register, Source};
use self::network::{Event, Network};
use self::rates::Rates;
use crate::chain::Names;
use crate::machine::{Machine, Snapshot, Subject};
use crate::solution::Solved;
use crate::solver::{self, Distribution, Reduction};
use crate::space::Space;
use crate::{Chain, Error, ErrorKind, SteadyState};

const MAX_SWEEPS: usize = 20_000;

/// After this many sweeps, times move only half of the way, which ends an oscillation.
const UNDAMPED: usize = 20;

/// The largest relative change in a flow that counts as none.
const TOLERANCE: f64 = 1e-11;

/// A change takes this many sweeps to pass through a channel and come back.
const QUIET_SWEEPS: usize = 3;

pub(crate) fn solve(
    model: Box<dyn Subject>,
    (machine, driver): (Machine, Driver),
    declarations: &Declarations,
) -> Result<Solved, Error> {
    let (tree, classes) = (machine.tree.clone(), declarations.resolve(&machine.tree)?);
    let mail_for = vec![Vec::new(); tree.leaves.len()];
    let mut network = Network {
        machine,
        driver,
        whole: model.duplicate(),
        classes,
        register: Register::default(),
        mail_for,
    };
    let mut port_rates = network.post_inputs()?;
    let spaces = explore(&mut network, &*model)?;

    let catalogue = Arc::new(network.machine.catalogue.take().unwrap_or_default());
    let names =
        |leaf| Names { tree: tree.clone(), catalogue: catalogue.clone(), leaves: leaf..leaf + 1 };
    let (solved, iterations) = iterate(&network, &spaces, &names, &mut port_rates)?;
    let part = |(leaf, (space, (reduction, distribution)))| SteadyState {
        chain: Chain { names: names(leaf), space, reduction },
        distribution,
    };
    let parts = spaces.into_iter().zip(solved).enumerate().map(part).collect();
    Ok(Solved::new(model, Box::new(network), parts, port_rates, Some(iterations)))
}

fn explore(network: &mut Network, model: &dyn Subject) -> Result<Vec<Space>, Error> {
    let leaves = 0..network.mail_for.len();
    // Each graph, with the number of letters that it was built for.
    let mut spaces: Vec<(Option<usize>, Space)> =
        leaves.clone().map(|_| Default::default()).collect();
    let mut settled = false;
    while !std::mem::replace(&mut settled, true) {
        for (leaf, (letters, space)) in spaces.iter_mut().enumerate() {
            if letters.replace(network.mail_for[leaf].len()) != *letters {
                *space = Space::explore(network, &Snapshot::new(model, leaf..leaf + 1))?;
                settled = false;
            }
        }
    }
    for (leaf, (_, space)) in spaces.iter().enumerate() {
        // A queue's server may leave out whom it serves.
        let mut channels = network.register.channels.iter();
        if !channels.any(|channel| channel.responder == leaf && channel.requester.is_none()) {
            space.audit(
                network,
                &Snapshot::new(model, leaf..leaf + 1),
                (4096 / leaves.len()).max(8),
            )?;
        }
    }
    Ok(spaces.into_iter().map(|(_, space)| space).collect())
}

/// Gives each component's chain and distribution, and the number of sweeps.
fn iterate(
    network: &Network,
    spaces: &[Space],
    names: &dyn Fn(usize) -> Names,
    port_rates: &mut [f64],
) -> Result<(Vec<(Reduction, Distribution)>, usize), Error> {
    let letters = &network.register.letters;
    let mut sent_by = vec![Vec::new(); spaces.len()];
    for (number, letter) in
        letters.iter().enumerate().filter(|(_, letter)| matches!(letter.source, Source::Output(_)))
    {
        sent_by[letter.address.sender].push(number);
    }
    let (mut rates, mut quiet, mut restless) = (Rates::new(network), 0, 0);
    for sweep in 1..=MAX_SWEEPS {
        let (mut solved, mut on_ports) = (Vec::new(), port_rates.to_vec());
        quiet += 1;
        for (leaf, (space, sent)) in spaces.iter().zip(&sent_by).enumerate() {
            let rate = rates.of_edges(space);
            let reduction = names(leaf).reduce(space, &rate)?;
            let distribution = solver::solve(&reduction.matrix, &reduction.initial)?;
            let before: Vec<f64> =
                sent.iter().map(|&letter| std::mem::take(&mut rates.flows[letter])).collect();
            space.count_events(
                &reduction.weights(&distribution.probabilities),
                &rate,
                |event, flow| match network.event(event) {
                    Event::Port(port) => on_ports[port] += flow,
                    Event::Sent(letter) => rates.flows[letter] += flow,
                    Event::Received(_) => {}
                },
            );
            let flows = || sent.iter().map(|&letter| rates.flows[letter]);
            let least = 1e-6 * flows().sum::<f64>();
            if !flows()
                .zip(before)
                .all(|(flow, before)| (flow - before).abs() <= TOLERANCE * flow.max(least))
            {
                (quiet, restless) = (0, leaf);
            }
            rates.observe(
                leaf,
                space,
                reduction.nodes.iter().copied().zip(distribution.probabilities.iter().copied()),
            );
            solved.push((reduction, distribution));
        }
        if quiet == QUIET_SWEEPS {
            network.check_transients(&rates.flows, solved.iter().map(|(_, own)| own))?;
            port_rates.copy_from_slice(&on_ports);
            return Ok((solved, sweep));
        }
        if !rates.flows.iter().all(|flow| flow.is_finite()) {
            break;
        }
        rates.update(if sweep < UNDAMPED { 1.0 } else { 0.5 });
    }
    let cause = "the rate of its output does not settle in the decomposition; use the exact method";
    Err(network.machine.refusal(ErrorKind::NotConverged, restless, cause))
}
