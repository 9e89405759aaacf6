//! The moves of the whole model, for the exact method.

use devs_runtime::reflect::Driver;

use super::labels::Trigger;
use super::moves::{Dynamics, Triggers};
use crate::execution::{Executor, Logged, ModelState, Progress, Stepping};
use crate::model::dyn_model::DynModel;
use crate::model::hierarchy::ROOT;

/// The condition that ends a first passage.
pub(crate) type Condition<'a> = dyn FnMut(&dyn DynModel) -> bool + 'a;

pub(crate) struct WholeModel<'a> {
    pub executor: Executor,
    pub driver: Driver,
    pub until: Option<&'a mut Condition<'a>>,
    /// The nodes of the imminent atomic models. The list is kept for its storage.
    imminent: Vec<usize>,
}

impl WholeModel<'_> {
    pub fn new((executor, driver): (Executor, Driver)) -> Self {
        Self { executor, driver, until: None, imminent: Vec::new() }
    }

    /// A copy of the model before `init`.
    pub fn origin(&self, model: &dyn DynModel) -> ModelState {
        ModelState::new(model.duplicate(), 0..self.executor.tree.leaves.len())
    }
}

impl Dynamics for WholeModel<'_> {
    fn executor(&mut self) -> &mut Executor {
        &mut self.executor
    }

    fn inputs(&self, _: &ModelState, triggers: &mut Triggers) {
        let inputs =
            (0..).zip(&self.executor.settings.inputs).filter(|(_, input)| input.rate > 0.0);
        triggers.extend(inputs.map(|(number, input)| (Trigger::Input(number), input.rate)));
    }

    fn perform(&mut self, state: &mut ModelState, trigger: Trigger) -> Progress {
        let Self { executor, driver, until, imminent } = self;
        let ModelState { model, clocks, is_target, .. } = state;
        match trigger {
            Trigger::Start => driver.start(model.node_mut(), &mut Stepping(executor, clocks))?,
            Trigger::Resume => {}
            Trigger::Timer(leaf) => clocks.expire(leaf as usize),
            Trigger::Input(number) => {
                clocks.let_time_pass();
                (executor.settings.inputs[number as usize].fill)(driver.inbox(ROOT));
                driver.step(model.node_mut(), [], &mut Stepping(executor, clocks))?;
            }
        }
        for steps in 0.. {
            imminent.clear();
            imminent.extend(clocks.imminent().map(|leaf| executor.tree.leaves[leaf]));
            if imminent.is_empty() || executor.should_pause(steps) {
                break;
            }
            if let Some(log) = &mut executor.log {
                log.push(Logged::Step);
            }
            driver.step(
                model.node_mut(),
                imminent.iter().copied(),
                &mut Stepping(executor, clocks),
            )?;
        }
        *is_target = imminent.is_empty() && until.as_mut().is_some_and(|holds| holds(&**model));
        Ok(())
    }
}
