//! The moves of the whole model, for the exact method.

use crate::machine::hierarchy::ROOT;
use crate::machine::{Machine, Progress, Snapshot, Transition, leaf_mut};
use crate::space::{Dynamics, Trigger};

impl Dynamics for Machine {
    fn machine(&mut self) -> &mut Machine {
        self
    }

    fn inputs(&self, _: &Snapshot, triggers: &mut Vec<(Trigger, f64)>) {
        let inputs = (0..).zip(&self.settings.inputs).filter(|(_, input)| input.rate > 0.0);
        triggers.extend(inputs.map(|(number, input)| (Trigger::Input(number), input.rate)));
    }

    fn perform(&mut self, state: &mut Snapshot, trigger: Trigger) -> Progress {
        match trigger {
            Trigger::Start => {
                for leaf in 0..self.tree.leaves.len() {
                    let model = leaf_mut(&self.tree, state.model.node_mut(), leaf);
                    self.transition(leaf, Transition::Init, model, &mut state.clocks)?;
                }
            }
            Trigger::Resume => {}
            Trigger::Timer(leaf) => state.clocks.expire(leaf as usize),
            Trigger::Input(number) => {
                state.clocks.let_time_pass();
                (self.settings.inputs[number as usize].fill)(&mut *self.mail.inboxes[ROOT]);
                self.input(state)?;
            }
        }
        let mut steps = 0;
        while state.is_vanishing() && !self.should_pause(steps) {
            self.step(state)?;
            steps += 1;
        }
        Ok(())
    }
}
