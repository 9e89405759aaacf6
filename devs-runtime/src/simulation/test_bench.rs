//! Feeds one model timed inputs, and keeps its outputs.

use std::collections::VecDeque;
use std::fmt;

use crate::kernel::error::Brief;
use crate::{Bag, Error, ErrorKind, Inputs, Model, NEVER, Outputs, Simulation, Time};

/// Tests one model, atomic or coupled, without a generator or a sink around it.
///
/// ```
/// use devs_runtime::{TestBench, prelude::*};
///
/// #[atomic(inputs(job: u32), outputs(done: u32))]
/// struct Delay(Option<u32>);
///
/// impl Atomic for Delay {
///     fn time_advance(&self) -> Time {
///         if self.0.is_some() { 3.0 } else { NEVER }
///     }
///     fn output(&self, y: &mut Outputs<Self>) {
///         y.done.extend(self.0);
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.0 = None;
///     }
///     fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
///         self.0 = x.job.into_iter().next();
///     }
/// }
///
/// let mut bench = TestBench::new(Delay(None))?;
/// bench.input(1.0, |x| x.job.send(7))?.input(5.0, |x| x.job.send(8))?.run()?;
/// assert_eq!(bench.sent(|y| &y.done), [(4.0, 7), (8.0, 8)]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
///
/// For a seed, a start time or the interpreter, build a [`Simulation`] and use `TestBench::from`.
pub struct TestBench<M: Model> {
    simulation: Simulation<M>,
    /// In order of time, with one bag for each time.
    inputs: VecDeque<(Time, Inputs<M>)>,
    outputs: Vec<(Time, Outputs<M>)>,
}

impl<M: Model> TestBench<M> {
    /// A bench at time 0, with seed 0.
    ///
    /// # Errors
    /// As for [`Builder::build`](crate::Builder::build).
    pub fn new(model: M) -> Result<Self, Error> {
        Simulation::builder(model).build().map(Self::from)
    }

    /// Plans input for `time`. Inputs may be given in any order, and those of one time arrive as
    /// one bag, ahead of the events at that time: an imminent model makes a confluent transition.
    ///
    /// # Errors
    /// A wrong call, if `time` is in the past or not finite.
    pub fn input(
        &mut self,
        time: Time,
        fill: impl FnOnce(&mut Inputs<M>),
    ) -> Result<&mut Self, Error> {
        let (now, time) = (self.simulation.now(), self.simulation.round_time(time));
        if !(now..NEVER).contains(&time) {
            let (time, earliest) = (Brief(time), Brief(now));
            let cause = format!("an input needs a finite time from {earliest} on, but has {time}");
            return Err(Error::new(ErrorKind::WrongCall, now, cause));
        }
        let at = self.inputs.partition_point(|(planned, _)| *planned < time);
        if self.inputs.get(at).is_none_or(|(planned, _)| *planned != time) {
            self.inputs.insert(at, (time, M::Inputs::default()));
        }
        fill(&mut self.inputs[at].1);
        Ok(self)
    }

    /// Runs up to and including time `end`. Later inputs stay planned.
    ///
    /// # Errors
    /// As for [`Simulation::run_until`]. The outputs up to a fault are kept.
    pub fn run_until(&mut self, end: Time) -> Result<&mut Self, Error> {
        let end = self.simulation.check_end(end)?;
        let mut run = self.simulation.on_output(|time, y| self.outputs.push((time, y)));
        while self.inputs.front().is_some_and(|(time, _)| *time <= end)
            && let Some((time, bags)) = self.inputs.pop_front()
        {
            run.run_before(time)?;
            run.inject(|x| *x = bags)?;
        }
        run.run_until(end)?;
        drop(run);
        Ok(self)
    }

    /// Runs until every input is given and the model is passive.
    ///
    /// # Errors
    /// As for [`run_until`](Self::run_until).
    pub fn run(&mut self) -> Result<&mut Self, Error> {
        self.run_until(NEVER)
    }

    /// The messages sent so far on one port, with their times.
    pub fn sent<T: Clone + 'static>(
        &self,
        port: impl Fn(&Outputs<M>) -> &Bag<T>,
    ) -> Vec<(Time, T)> {
        let timed = |(time, y): &(Time, Outputs<M>)| {
            port(y).iter().map(|message| (*time, message.clone())).collect::<Vec<_>>()
        };
        self.outputs.iter().flat_map(timed).collect()
    }

    /// Removes the outputs so far and gives them: every port's bag, for each step that sent any.
    pub fn take_outputs(&mut self) -> Vec<(Time, Outputs<M>)> {
        std::mem::take(&mut self.outputs)
    }

    /// The model under test.
    pub fn model(&self) -> &M {
        self.simulation.model()
    }

    /// The simulation, for its time and its next event.
    pub fn simulation(&self) -> &Simulation<M> {
        &self.simulation
    }
}

impl<M: Model> From<Simulation<M>> for TestBench<M> {
    fn from(simulation: Simulation<M>) -> Self {
        Self { simulation, inputs: VecDeque::new(), outputs: Vec::new() }
    }
}

impl<M: Model> fmt::Debug for TestBench<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TestBench").field("simulation", &self.simulation).finish_non_exhaustive()
    }
}
