//! The source of an open system.

use std::marker::PhantomData;

use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};
use devs_runtime::{Phase, Warnings};

use super::ports::warn_if_never_started;
use super::{Generated, Job, SourcePorts};

/// Sends a new message after each interval.
///
/// `stop` cancels the pending message, and `start` begins a fresh interval unless one is running.
/// If both come at once, `stop` wins.
///
/// ```
/// use devs_models::blocks::Generator;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Generator::<u64, _>::new(2.0)).build()?;
/// sim.run_until(7.0)?;
/// assert_eq!(sim.model().generated(), 3);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SourcePorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Generator<T: Generated = Job, S: TimeSource = Exponential> {
    intervals: S,
    running: bool,
    timer: Timer,
    /// When the timer runs out, as `output` is not told the time.
    due: Time,
    number: u64,
    number_at_reset: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn() -> T>,
}

#[atomic]
impl<T: Generated, S: TimeSource> Generator<T, S> {
    /// A generator whose first message comes one interval after the start of the run.
    #[must_use]
    pub fn new(intervals: S) -> Self {
        Self {
            intervals,
            running: true,
            timer: Timer::default(),
            due: 0.0,
            number: 0,
            number_at_reset: 0,
            message: PhantomData,
        }
    }

    /// Makes it wait for `start`.
    #[must_use]
    pub fn stopped(self) -> Self {
        Self { running: false, ..self }
    }

    /// The messages sent.
    #[must_use]
    pub fn generated(&self) -> u64 {
        self.number - self.number_at_reset
    }

    fn begin_interval(&mut self, cx: &mut Context) {
        let interval = self.intervals.draw(cx);
        self.timer.hold(interval);
        self.due = cx.round_time(self.intervals.ends_at().unwrap_or(cx.now() + interval));
    }
}

#[atomic]
impl<T: Generated, S: TimeSource> Atomic for Generator<T, S> {
    fn init(&mut self, cx: &mut Context) {
        if self.running {
            self.begin_interval(cx);
        }
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn event_time(&self) -> Option<Time> {
        self.intervals.ends_at().filter(|_| self.running)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.job.send(T::generated(self.number, self.due));
    }

    fn internal(&mut self, cx: &mut Context) {
        self.number += 1;
        self.begin_interval(cx);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        if !x.stop.is_empty() {
            self.running = false;
            self.timer.passivate();
        } else if self.running {
            self.timer.resume(elapsed);
        } else {
            self.running = true;
            self.begin_interval(cx);
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.number_at_reset = self.number;
    }

    fn warnings(&self, warnings: &mut Warnings) {
        if !self.running && self.number == 0 {
            warn_if_never_started(warnings);
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state.field("running", self.running).field("generated", self.generated());
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("running", self.running);
        if phase.keeps_messages() {
            phase.debug::<Job>().messages("next", [&T::generated(self.number, self.due)]);
        }
    }
}
