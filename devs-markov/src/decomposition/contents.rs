//! Checks that what messages carry decides nothing that the components' chains leave out.
//!
//! Each chain was built with one sample of each delivery, so its own check cannot see that a job may
//! be of another class. A run of the whole model can: there a phase must always send on the same
//! ports, and one delivery in one phase must always have the same effect.

use std::collections::HashMap;

use devs_runtime::reflect::TransitionKind;

use super::network::Network;
use crate::error::Error;
use crate::execution::{Executor, Logged};
use crate::graph::Dynamics;
use crate::graph::whole_model::WholeModel;

/// The run's work is that of the check of phases over this, and grows by as much for each leaf.
const SHARE: usize = 4;

struct Seen {
    is_queue_server: Vec<bool>,
    /// How many channels each leaf replies on. With several, its phase may leave out whom to.
    replies_on: Vec<usize>,
    /// By sender, its phase and receiver.
    deliveries: HashMap<(usize, u32, usize), usize>,
    /// The ports that a leaf's output passes, by its phase.
    ports: HashMap<(usize, u32), Vec<usize>>,
    /// A leaf's next phase, by its phase, the delivery if any, and the alternatives that its draws took.
    effects: HashMap<(usize, u32, Option<usize>, Vec<u32>), u32>,
}

impl Network {
    pub(super) fn check_contents(self) -> Result<Self, Error> {
        let mut deliveries = HashMap::new();
        for (&(address, phase), &delivery) in &self.known.by_phase {
            let first =
                deliveries.entry((address.sender, phase, address.receiver)).or_insert(delivery);
            *first = delivery.min(*first);
        }
        let (ports, effects) = Default::default();
        let mut replies_on = vec![0; self.deliveries_to.len()];
        self.known.channels.iter().for_each(|channel| replies_on[channel.responder] += 1);
        let mut seen =
            Seen { is_queue_server: self.queue_servers(), replies_on, deliveries, ports, effects };
        let mut whole = WholeModel::new((self.executor, self.driver));
        if whole.executor.tree.ports.iter().any(|port| port.type_name != "()") {
            let (origin, leaves) = (whole.origin(&*self.whole), self.deliveries_to.len());
            let work = whole.executor.settings.checked_events / SHARE + SHARE * leaves;
            whole.executor.log = Some(Vec::new());
            (&mut whole as &mut dyn Dynamics)
                .random_run(&origin, work, |executor| seen.compare(executor))?;
            whole.executor.log = None;
        }
        Ok(Self { executor: whole.executor, driver: whole.driver, ..self })
    }
}

impl Seen {
    /// Takes in the last move.
    fn compare(&mut self, executor: &Executor) -> Result<(), Error> {
        let log = executor.log.as_deref().unwrap_or_default();
        log.split(|entry| matches!(entry, Logged::Step)).skip(1).try_for_each(|step| {
            self.compare_step(step)
                .map_err(|(leaf, phase)| executor.incomplete_phase(leaf, Some(phase)))
        })
    }

    /// The error is a leaf and a phase of it that has behaved otherwise before.
    fn compare_step(&mut self, step: &[Logged]) -> Result<(), (usize, u32)> {
        let mut firing = step.iter().filter_map(|entry| match *entry {
            Logged::Transition { leaf, kind, phases, .. } if kind != TransitionKind::External => {
                Some((leaf, phases[0]))
            }
            _ => None,
        });
        // Where several fire at once, the log does not say whose mail is whose.
        let (Some((sender, phase)), None) = (firing.next(), firing.next()) else { return Ok(()) };
        let ports = Vec::from_iter(step.iter().filter_map(|entry| match *entry {
            Logged::Message { port, .. } => Some(port),
            _ => None,
        }));
        if !self.is_queue_server[sender]
            && self.replies_on[sender] <= 1
            && *self.ports.entry((sender, phase)).or_insert_with(|| ports.clone()) != ports
        {
            return Err((sender, phase));
        }
        for entry in step {
            let &Logged::Transition { leaf, phases: [before, after], ref choices, .. } = entry
            else {
                continue;
            };
            let delivery = match self.deliveries.get(&(sender, phase, leaf)) {
                // A server's grant differs for the client who is served and those who overhear it.
                _ if self.is_queue_server[leaf] || self.is_queue_server[sender] => continue,
                _ if leaf == sender => None,
                Some(&delivery) => Some(delivery),
                // Mail that comes at once can lead to phases that no component's own chain has.
                None => continue,
            };
            if *self.effects.entry((leaf, before, delivery, choices.clone())).or_insert(after)
                != after
            {
                return Err((leaf, before));
            }
        }
        Ok(())
    }
}
