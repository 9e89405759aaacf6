//! Refuses the models whose long run depends on mail that has no long-run rate.
//!
//! The decomposition passes only rates between components. It would miss a signal that is sent
//! once, and the jobs of a closed loop, which no component's chain keeps making.

use std::collections::BTreeMap;

use super::deliveries::{Address, Role, Source};
use super::network::Network;
use crate::error::{Error, ErrorKind};
use crate::solver::long_run::Distribution;

impl Network {
    pub fn check_ending_mail<'a>(
        &self,
        flows: &[f64],
        mut distributions: impl Iterator<Item = &'a Distribution>,
    ) -> Result<(), Error> {
        if let Some(leaf) = self.on_silent_loop(flows) {
            let cause = "it is on a loop of couplings that nothing feeds in the long run, and the \
                         decomposition cannot count what circulates there; use the exact method";
            return Err(self.executor.refusal(ErrorKind::Coupling, leaf, cause));
        }
        // Mail led to every state, so a class that is out of reach needs mail that has stopped.
        if let Some(leaf) = distributions.position(|own| own.class_weights.contains(&0.0)) {
            let cause = "its long run depends on mail that stops coming, which the decomposition \
                         cannot see; use the exact method";
            return Err(self.executor.refusal(ErrorKind::Coupling, leaf, cause));
        }
        Ok(())
    }

    /// A component on a cycle of notices and requests that have no flow.
    fn on_silent_loop(&self, flows: &[f64]) -> Option<usize> {
        let mut links = BTreeMap::new();
        for (delivery, flow) in self.known.deliveries.iter().zip(flows) {
            let Address { sender, receiver, role, .. } = delivery.address;
            if let (Source::Output(_), Role::Notice | Role::Request(_)) = (&delivery.source, role) {
                *links.entry((sender, receiver)).or_insert(0.0) += flow;
            }
        }
        links.retain(|_, flow| *flow == 0.0);
        // Links that nothing leads into, or that lead nowhere, are on no cycle.
        loop {
            let (mut sends, mut receives) =
                (vec![false; self.deliveries_to.len()], vec![false; self.deliveries_to.len()]);
            links.keys().for_each(|&(from, to)| (sends[from], receives[to]) = (true, true));
            let before = links.len();
            links.retain(|&(from, to), _| receives[from] && sends[to]);
            if links.len() == before {
                return links.keys().next().map(|&(from, _)| from);
            }
        }
    }
}
