//! A simulation with a listener for its outputs, an observer, or both.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::Deref;

use super::Simulation;
#[cfg(feature = "interpreter")]
use super::observed::Observation;
use super::progress::{Always, Condition, While};
use crate::{Error, Inputs, Model, NEVER, Outputs, Time};

type OnOutput<'a, M> = Box<dyn FnMut(Time, Outputs<M>) + 'a>;

/// A [`Simulation`] that reports what it does, from [`Simulation::on_output`] or
/// `Simulation::observe`. It has the simulation's calls and gives the same results.
///
/// Drop it to get back the simulation and whatever the listener or observer has borrowed.
#[must_use = "nothing is reported until this runs the model"]
pub struct Attached<'a, M: Model> {
    pub(super) simulation: &'a mut Simulation<M>,
    listener: Option<OnOutput<'a, M>>,
    #[cfg(feature = "interpreter")]
    pub(super) observation: Option<Observation<'a, M>>,
}

impl<M: Model> Simulation<M> {
    /// Hands the root's outputs to `listener`, with their time, after each step that has any.
    /// Without a listener they are dropped.
    ///
    /// ```
    /// use devs_runtime::prelude::*;
    ///
    /// #[atomic(outputs(beat: u32))]
    /// struct Metronome(u32);
    ///
    /// impl Atomic for Metronome {
    ///     fn time_advance(&self) -> Time {
    ///         2.0
    ///     }
    ///     fn output(&self, y: &mut Outputs<Self>) {
    ///         y.beat.send(self.0);
    ///     }
    ///     fn internal(&mut self, _: &mut Context) {
    ///         self.0 += 1;
    ///     }
    /// }
    ///
    /// let mut sim = Simulation::builder(Metronome(1)).build()?;
    /// let mut beats = Vec::new();
    /// sim.on_output(|time, y| beats.extend(y.beat.into_iter().map(|beat| (time, beat))))
    ///     .run_until(5.0)?;
    /// assert_eq!(beats, [(2.0, 1), (4.0, 2)]);
    /// # Ok::<(), devs_runtime::Error>(())
    /// ```
    pub fn on_output<'a>(
        &'a mut self,
        listener: impl FnMut(Time, Outputs<M>) + 'a,
    ) -> Attached<'a, M> {
        Attached::new(self).on_output(listener)
    }
}

#[allow(clippy::missing_errors_doc, reason = "they are those of `Simulation`")]
impl<'a, M: Model> Attached<'a, M> {
    pub(crate) fn new(simulation: &'a mut Simulation<M>) -> Self {
        Self {
            simulation,
            listener: None,
            #[cfg(feature = "interpreter")]
            observation: None,
        }
    }

    /// As [`Simulation::on_output`]. It replaces an earlier listener.
    pub fn on_output(mut self, listener: impl FnMut(Time, Outputs<M>) + 'a) -> Self {
        self.listener = Some(Box::new(listener));
        self
    }

    /// As [`Simulation::run_until`]. If the observer finishes first, the time stays at the last
    /// event.
    pub fn run_until(&mut self, end: Time) -> Result<(), Error> {
        self.run_to(end, |end| end)
    }

    /// As [`Simulation::run_before`].
    pub fn run_before(&mut self, end: Time) -> Result<(), Error> {
        self.run_to(end, Time::next_down)
    }

    /// As [`Simulation::run`].
    pub fn run(&mut self) -> Result<(), Error> {
        self.run_until(NEVER)
    }

    /// As [`Simulation::run_while`].
    pub fn run_while(&mut self, condition: impl FnMut(&M) -> bool) -> Result<(), Error> {
        let condition = RefCell::new(condition);
        self.advance(NEVER, While(|model: &M| condition.borrow_mut()(model)))
    }

    /// As [`Simulation::step`]. It also gives `None` if the observer has finished.
    pub fn step(&mut self) -> Result<Option<Time>, Error> {
        let taken = Cell::new(false);
        self.advance(NEVER, While(|_: &M| !taken.replace(true)))?;
        Ok(taken.get().then_some(self.now()))
    }

    /// As [`Simulation::inject`].
    pub fn inject(&mut self, fill: impl FnOnce(&mut Inputs<M>)) -> Result<(), Error> {
        let listener = &mut self.listener.as_deref_mut().map(|listener| listener as _);
        #[cfg(feature = "interpreter")]
        if let Some(observation) = &mut self.observation {
            return observation.input(self.simulation, fill, listener);
        }
        self.simulation.input(fill, listener, None)
    }

    /// As [`Simulation::reset_statistics`].
    pub fn reset_statistics(&mut self) -> Result<(), Error> {
        self.simulation.reset_statistics()
    }

    pub(crate) fn is_finished(&self) -> bool {
        #[cfg(feature = "interpreter")]
        if let Some(observation) = &self.observation {
            return observation.is_finished();
        }
        false
    }

    fn run_to(&mut self, end: Time, horizon: fn(Time) -> Time) -> Result<(), Error> {
        let end = self.simulation.check_end(end)?;
        self.advance(horizon(end), Always)?;
        if self.is_finished() {
            return Ok(());
        }
        #[cfg(feature = "interpreter")]
        if let Some(observation) = &mut self.observation {
            observation.pass_to(self.simulation, end)?;
        }
        self.simulation.arrive(end);
        Ok(())
    }

    fn advance(&mut self, horizon: Time, condition: impl Condition<M> + Copy) -> Result<(), Error> {
        let listener = &mut self.listener.as_deref_mut().map(|listener| listener as _);
        #[cfg(feature = "interpreter")]
        if let Some(observation) = &mut self.observation {
            return observation.advance(self.simulation, horizon, condition, listener);
        }
        self.simulation.advance(horizon, condition, listener, None)
    }
}

impl<M: Model> Deref for Attached<'_, M> {
    type Target = Simulation<M>;

    fn deref(&self) -> &Simulation<M> {
        self.simulation
    }
}

/// Present under every set of features, so that none changes how long a borrow lasts.
impl<M: Model> Drop for Attached<'_, M> {
    fn drop(&mut self) {}
}

impl<M: Model> fmt::Debug for Attached<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Attached").field("simulation", &self.simulation).finish_non_exhaustive()
    }
}
