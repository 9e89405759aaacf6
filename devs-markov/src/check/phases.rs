//! Looks for state that the phases leave out.
//!
//! The graph was built from one copy of the model for each state. A random run comes to those
//! states with other histories, and must find the same moves there.

use devs_runtime::rand::RngExt;

use super::explorer::write_events;
use super::{Dynamics, Edge, START, Space};
use crate::machine::{Machine, Snapshot};
use crate::{Error, ErrorKind};

/// Past this time, rounding could pass for a difference in behaviour.
const HORIZON: f64 = 1e6;

impl Space {
    /// Checks about this many moves.
    pub fn audit(
        &self,
        dynamics: &mut dyn Dynamics,
        origin: &Snapshot,
        moves: usize,
    ) -> Result<(), Error> {
        let (mut node, mut state, mut made) = (START, origin.clone(), 0);
        let mut bytes = Vec::new();
        while made < moves {
            let edges = self.edges(node);
            let draws = &mut dynamics.machine().draws;
            let chosen = draws.random.random_range(0..edges.len().max(1));
            draws.extreme = made > moves / 2;
            let (mut seen, mut next) = (0, None);
            let outcome = dynamics.each_outcome(node, &state, &mut |dynamics, _, rate, found| {
                let machine = dynamics.machine();
                write_events(&mut machine.events, &mut bytes);
                let effect = self.effects.find(&bytes);
                found.key(&mut bytes);
                let expected = edges.get(seen);
                let Some(edge) = expected.filter(|edge| {
                    (Some(edge.target), Some(edge.effect)) == (self.keys.find(&bytes), effect)
                        && (edge.rate - rate).abs() <= 1e-9 * rate
                }) else {
                    return Err(self.difference(machine, node, expected, &found));
                };
                if seen == chosen {
                    next = Some((edge.target, found));
                }
                seen += 1;
                Ok(())
            });
            let machine = dynamics.machine();
            machine.draws.extreme = false;
            match outcome {
                Ok(()) if seen < edges.len() => {
                    return Err(self.difference(machine, node, None, &state));
                }
                Err(error) if !machine.draws.is_crowded() => return Err(error),
                _ => {}
            }
            made += seen + 1;
            let next = next.filter(|(_, state)| state.clocks.latest < HORIZON);
            (node, state) = next.unwrap_or_else(|| (START, origin.clone()));
        }
        Ok(())
    }

    fn difference(
        &self,
        machine: &Machine,
        node: u32,
        expected: Option<&Edge>,
        found: &Snapshot,
    ) -> Error {
        let (leaves, slots) = (&found.clocks.leaves, &found.clocks.slots);
        let strayed = expected.and_then(|edge| {
            self.key(edge.target).zip(slots).position(|(phase, slot)| phase != slot.phase)
        });
        let sender = || {
            let events: Vec<u32> = self.events(expected?.effect).collect();
            let times = |events: &[u32], port: usize| {
                events.iter().filter(|&&event| event as usize == port).count()
            };
            leaves.clone().find(|&leaf| {
                let mut outputs = machine.tree.leaf(leaf).ports[1].clone();
                outputs.any(|port| times(&events, port) != times(&machine.events, port))
            })
        };
        let leaf = sender().or(strayed.map(|at| leaves.start + at)).unwrap_or(machine.last_leaf);
        let phase = self.key(node).nth(leaf - leaves.start).zip(machine.catalogue.as_ref());
        let phase =
            phase.map(|(phase, catalogue)| format!(" `{}`", catalogue.entry(leaf, phase).brief()));
        let cause = format_args!(
            "it does not always behave the same in its phase{}; `Atomic::phase` of this component, \
             or of one whose messages reach it, leaves out something that decides the future",
            phase.unwrap_or_default()
        );
        machine.refusal(ErrorKind::IncompletePhase, leaf, cause)
    }
}
