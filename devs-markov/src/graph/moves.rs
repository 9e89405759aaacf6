//! Makes one move from a state, or all of them.

use devs_runtime::rand::RngExt;

use super::labels::{self, Trigger};
use crate::error::{Error, ErrorKind};
use crate::execution::draws::Choosing;
use crate::execution::{Executor, ModelState, Progress, Stopped};

/// The most outcomes that one trigger may have.
const MAX_OUTCOMES: u32 = 1 << 18;

/// Past this time, rounding could pass for a difference in behaviour.
pub(crate) const HORIZON: f64 = 1e6;

/// What can happen in a state, each with its rate.
pub(crate) type Triggers = Vec<(Trigger, f64)>;

/// The rules by which the whole model, or one component, moves.
pub(crate) trait Dynamics {
    fn executor(&mut self) -> &mut Executor;
    /// Adds the inputs that can come in a state where time passes.
    fn inputs(&self, state: &ModelState, triggers: &mut Triggers);
    /// Makes a move, by the executor's script.
    fn perform(&mut self, state: &mut ModelState, trigger: Trigger) -> Progress;
}

impl dyn Dynamics + '_ {
    /// Lists what can happen in a state, which may be the one before `init`.
    pub(crate) fn triggers(&self, is_start: bool, state: &ModelState, triggers: &mut Triggers) {
        triggers.clear();
        if is_start {
            triggers.push((Trigger::Start, 1.0));
        } else if state.is_vanishing() {
            triggers.push((Trigger::Resume, 1.0));
        } else if !state.is_target {
            triggers.extend(state.clocks.rates().map(|(leaf, rate)| (Trigger::Timer(leaf), rate)));
            self.inputs(state, triggers);
        }
    }

    /// Makes every move that one trigger can start, always in the same order. Each is made in
    /// `next`, and shown with its probability.
    #[inline]
    pub(crate) fn each_outcome(
        &mut self,
        state: &ModelState,
        trigger: Trigger,
        next: &mut ModelState,
        mut show: impl FnMut(&mut Self, f64, &mut ModelState) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.executor().draws.script.clear();
        for _ in 0..MAX_OUTCOMES {
            self.attempt(state, trigger, next)?;
            let draws = &mut self.executor().draws;
            draws.script.choices.truncate(draws.branches);
            let probability = draws.probability;
            show(self, probability, next)?;
            if !self.executor().draws.script.advance() {
                return Ok(());
            }
        }
        let cause = format_args!("the draws of one instant have more than {MAX_OUTCOMES} outcomes");
        let executor = self.executor();
        Err(executor.refusal(ErrorKind::NotEnumerable, executor.last_leaf(), cause))
    }

    /// Makes a move in place.
    #[inline]
    pub(crate) fn run(&mut self, state: &mut ModelState, trigger: Trigger) -> Progress {
        self.executor().rewind();
        self.perform(state, trigger)
    }

    /// Makes a move in `next`, and adds to the script any mean that it turns out to need.
    #[inline]
    fn attempt(
        &mut self,
        state: &ModelState,
        trigger: Trigger,
        next: &mut ModelState,
    ) -> Result<(), Error> {
        loop {
            next.clone_from(state);
            match self.run(next, trigger) {
                Ok(()) => return Ok(()),
                Err(Stopped::NeedsMean { transition, leaf }) => {
                    let mean = self.mean_delay(state, trigger, transition, leaf)?;
                    self.executor().draws.script.means.push((transition, mean));
                }
                Err(stopped) => return Err(stopped.into_error()),
            }
        }
    }

    /// Makes the move of a label in place.
    pub(crate) fn replay(&mut self, state: &mut ModelState, label: &[u8]) -> Result<(), Error> {
        let trigger = labels::read(label, &mut self.executor().draws.script);
        self.run(state, trigger).map_err(Stopped::into_error)
    }

    /// Moves a copy of the model at random for this much work, and shows the executor after each
    /// move. At a dead end it starts again.
    pub(crate) fn random_run(
        &mut self,
        origin: &ModelState,
        work: usize,
        mut show: impl FnMut(&mut Executor) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut state, mut is_start, mut triggers) = (origin.clone(), true, Vec::new());
        let end = self.executor().work + work;
        while self.executor().work < end {
            self.executor().work += 1 + origin.clocks.slots.len() / 64;
            self.triggers(is_start, &state, &mut triggers);
            is_start = triggers.is_empty()
                || match self.random_move(&mut state, &triggers, Choosing::Evenly) {
                    Ok(()) => show(self.executor()).map(|()| state.clocks.latest > HORIZON)?,
                    Err(_) if self.executor().draws.lacks_room() => true,
                    Err(error) => return Err(error),
                };
            if is_start {
                state.clone_from(origin);
            }
        }
        Ok(())
    }

    /// Makes a move at random in place, by one of these triggers.
    pub(crate) fn random_move(
        &mut self,
        state: &mut ModelState,
        triggers: &Triggers,
        choosing: Choosing,
    ) -> Result<(), Error> {
        let executor = self.executor();
        let may_need_means = executor.settings.assume_exponential && !executor.is_surveying;
        let (draws, rates) = (&mut executor.draws, triggers.iter().map(|&(_, rate)| rate));
        let (trigger, _) = triggers[match choosing {
            Choosing::ByWeight => draws.pick(rates.clone(), rates.sum()),
            _ => draws.random.random_range(0..triggers.len()),
        }];
        draws.script.clear();
        draws.choosing = choosing;
        let outcome = if may_need_means {
            self.attempt(&state.clone(), trigger, state)
        } else {
            self.run(state, trigger).map_err(Stopped::into_error)
        };
        self.executor().draws.choosing = Choosing::First;
        outcome
    }
}
