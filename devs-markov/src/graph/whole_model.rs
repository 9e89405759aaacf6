//! The moves of the whole model, for the exact method.

use devs_runtime::reflect::Driver;

use crate::machine::hierarchy::ROOT;
use crate::machine::{Machine, Progress, Snapshot, Stepping};
use crate::space::{Dynamics, Trigger};

pub(crate) struct WholeModel {
    pub machine: Machine,
    driver: Driver,
    /// The nodes of the imminent atomic models. The list is kept for its storage.
    imminent: Vec<usize>,
}

impl WholeModel {
    pub fn new((machine, driver): (Machine, Driver)) -> Self {
        Self { machine, driver, imminent: Vec::new() }
    }
}

impl Dynamics for WholeModel {
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn inputs(&self, _: &Snapshot, triggers: &mut Vec<(Trigger, f64)>) {
        let inputs = (0..).zip(&self.machine.settings.inputs).filter(|(_, input)| input.rate > 0.0);
        triggers.extend(inputs.map(|(number, input)| (Trigger::Input(number), input.rate)));
    }

    fn perform(&mut self, state: &mut Snapshot, trigger: Trigger) -> Progress {
        let (Self { machine, driver, imminent }, Snapshot { model, clocks, .. }) = (self, state);
        match trigger {
            Trigger::Start => driver.start(model.node_mut(), &mut Stepping(machine, clocks))?,
            Trigger::Resume => {}
            Trigger::Timer(leaf) => clocks.expire(leaf as usize),
            Trigger::Input(number) => {
                clocks.let_time_pass();
                (machine.settings.inputs[number as usize].fill)(driver.inbox(ROOT));
                driver.step(model.node_mut(), [], &mut Stepping(machine, clocks))?;
            }
        }
        for steps in 0.. {
            imminent.clear();
            imminent.extend(clocks.imminent().map(|leaf| machine.tree.leaves[leaf]));
            if imminent.is_empty() || machine.should_pause(steps) {
                break;
            }
            driver.step(
                model.node_mut(),
                imminent.iter().copied(),
                &mut Stepping(machine, clocks),
            )?;
        }
        Ok(())
    }
}
