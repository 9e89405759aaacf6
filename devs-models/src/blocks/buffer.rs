//! A first-in, first-out waiting line.

use std::collections::VecDeque;

use devs_runtime::prelude::*;
use devs_runtime::{Phase, Warnings};

use super::Job;
use crate::statistics::TimeAverage;

/// Keeps jobs in order of arrival, and releases the first after time 0 once a server is free.
///
/// A released job occupies a server until a message on `ready` frees it. `ready` counts before
/// jobs that come with it, and does nothing if every server is free.
///
/// ```
/// use devs_models::blocks::Buffer;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Buffer::new().capacity(3)).build()?;
/// sim.inject(|x| x.job.extend(["a", "b", "c", "d"]))?;
/// sim.run()?;
/// let buffer = sim.model();
/// assert_eq!((buffer.in_service(), buffer.waiting(), buffer.lost()), (1, 2, 1));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(inputs(job: T, ready: ()), outputs(job: T))]
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Buffer<T: Clone + 'static = Job> {
    jobs: VecDeque<T>,
    in_service: usize,
    servers: usize,
    capacity: usize,
    lost: u64,
    length: Option<TimeAverage>,
}

#[atomic]
impl<T: Clone + 'static> Buffer<T> {
    /// An unbounded buffer in front of one free server.
    #[must_use]
    pub fn new() -> Self {
        Self {
            jobs: VecDeque::new(),
            in_service: 0,
            servers: 1,
            capacity: usize::MAX,
            lost: 0,
            length: None,
        }
    }

    /// Lets this many jobs be in service at once: the c of M/M/c.
    #[must_use]
    pub fn servers(self, servers: usize) -> Self {
        Self { servers, ..self }
    }

    /// Loses a job that finds this many others, waiting or in service: the K of M/M/1/K.
    #[must_use]
    pub fn capacity(self, capacity: usize) -> Self {
        Self { capacity, ..self }
    }

    /// Keeps the time average for [`mean_waiting`](Self::mean_waiting).
    #[must_use]
    pub fn measured(self) -> Self {
        Self { length: Some(TimeAverage::default()), ..self }
    }

    /// The jobs not yet released.
    #[must_use]
    pub fn waiting(&self) -> usize {
        self.jobs.len()
    }

    /// The jobs released and not yet answered by `ready`.
    #[must_use]
    pub fn in_service(&self) -> usize {
        self.in_service
    }

    /// Whether a job that came now would be lost.
    #[must_use]
    pub fn is_full(&self) -> bool {
        self.jobs.len() + self.in_service >= self.capacity
    }

    /// The jobs that found the buffer full.
    #[must_use]
    pub fn lost(&self) -> u64 {
        self.lost
    }

    /// The time average of [`waiting`](Self::waiting), if the buffer is
    /// [`measured`](Self::measured).
    #[must_use]
    pub fn mean_waiting(&self, now: Time) -> Option<f64> {
        self.length.map(|length| length.mean(now))
    }

    fn measure(&mut self, now: Time) {
        if let Some(length) = &mut self.length {
            length.set(now, self.jobs.len() as f64);
        }
    }
}

/// Markov analysis copies a buffer for each move. Slices copy several times as fast as a `VecDeque`
/// does, and room for one more job saves copying again.
impl<T: Clone + 'static> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        let (front, back) = self.jobs.as_slices();
        let mut jobs = Vec::with_capacity(self.jobs.len() + usize::from(!self.jobs.is_empty()));
        jobs.extend_from_slice(front);
        jobs.extend_from_slice(back);
        Self { jobs: jobs.into(), ..*self }
    }
}

impl<T: Clone + 'static> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic]
impl<T: Clone + 'static> Atomic for Buffer<T> {
    fn init(&mut self, cx: &mut Context) {
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        if self.in_service < self.servers && !self.jobs.is_empty() { 0.0 } else { NEVER }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(job) = self.jobs.front() {
            y.job.send(job.clone());
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.jobs.pop_front();
        self.in_service += 1;
        self.measure(cx.now());
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.in_service = self.in_service.saturating_sub(x.ready.len());
        for job in x.job {
            if self.is_full() {
                self.lost += 1;
            } else {
                self.jobs.push_back(job);
                self.measure(cx.now());
            }
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        self.lost = 0;
        if let Some(length) = &mut self.length {
            length.reset(now);
        }
    }

    fn warnings(&self, warnings: &mut Warnings) {
        if self.servers.min(self.capacity) < usize::MAX {
            let cause = "a server is never freed, so later jobs wait for ever or are lost; \
                         couple the server's `done` to it, as in \
                         `server.done(_) -> buffer.ready(())`";
            warnings.if_loose("ready", cause);
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state
            .generic_list("waiting", &self.jobs)
            .field("in_service", self.in_service)
            .field("lost", self.lost);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("waiting", self.jobs.len()).add("in_service", self.in_service);
        phase.debug::<Job>().messages("jobs", &self.jobs);
    }
}
