//! Jobs that travel together, and part again.

use devs_runtime::prelude::*;
use devs_runtime::{Phase, Warnings};

use super::{Classed, Job, Stamped};

/// A batch has the class of its first job.
impl<T: Classed> Classed for Vec<T> {
    fn class(&self) -> usize {
        self.first().map_or(0, T::class)
    }

    fn renewed(&self, now: Time) -> Self {
        self.iter().map(|job| job.renewed(now)).collect()
    }
}

/// A batch is as old as its oldest job.
impl<T: Stamped> Stamped for Vec<T> {
    fn created(&self) -> Time {
        self.iter().map(T::created).reduce(Time::min).unwrap_or(Time::NAN)
    }
}

/// Gathers jobs, and sends them on as one `Vec` when there are enough.
///
/// A smaller batch leaves on `flush`, or when its first job has waited for the
/// [`timeout`](Self::timeout). Jobs that come in that very step still join it.
///
/// ```
/// use devs_models::prelude::*;
/// use devs_runtime::TestBench;
///
/// let mut bench = TestBench::new(Batch::new(2).timeout(10.0))?;
/// bench.input(1.0, |x| x.job.extend(['a', 'b', 'c']))?.run()?;
/// assert_eq!(bench.sent(|y| &y.batch), [(1.0, vec!['a', 'b']), (11.0, vec!['c'])]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(inputs(job: T, flush: ()), outputs(batch: Vec<T>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Batch<T: Clone + 'static = Job> {
    size: usize,
    timeout: Time,
    gathered: Vec<T>,
    /// When the gathered jobs leave, however few they are.
    deadline: Time,
    /// Batches that leave in the next step, and the time of that.
    ready: Vec<Vec<T>>,
    ready_at: Time,
    batches: u64,
}

impl<T: Clone + 'static> Batch<T> {
    /// Batches of this size. With `usize::MAX`, only `flush` and the timeout send one.
    pub fn new(size: usize) -> Self {
        let (gathered, ready) = (Vec::new(), Vec::new());
        Self { size, timeout: NEVER, gathered, deadline: NEVER, ready, ready_at: NEVER, batches: 0 }
    }

    /// Sends a batch at the latest this long after its first job came.
    pub fn timeout(self, timeout: Time) -> Self {
        Self { timeout, ..self }
    }

    /// The jobs that wait for their batch to fill.
    #[must_use]
    pub fn waiting(&self) -> usize {
        self.gathered.len()
    }

    /// The batches sent.
    #[must_use]
    pub fn batches(&self) -> u64 {
        self.batches
    }

    fn close(&mut self, now: Time) {
        self.ready.push(std::mem::take(&mut self.gathered));
        (self.deadline, self.ready_at) = (NEVER, now);
    }

    fn forget_sent(&mut self) {
        self.batches += self.ready.len() as u64;
        self.ready.clear();
        self.ready_at = NEVER;
    }
}

#[atomic]
impl<T: Clone + 'static> Atomic for Batch<T> {
    fn init(&mut self, cx: &mut Context) {
        if self.size == 0 {
            cx.fail("a batch needs a size of at least 1");
        } else if self.timeout < 0.0 || self.timeout.is_nan() {
            cx.fail(format_args!("the timeout must be 0 or more, but is {}", self.timeout));
        }
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.ready_at.min(self.deadline))
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.batch.extend(self.ready.iter().cloned());
    }

    fn internal(&mut self, cx: &mut Context) {
        let has_timed_out = self.ready.is_empty();
        self.forget_sent();
        if has_timed_out {
            self.close(cx.now());
        }
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for job in x.job {
            if self.gathered.is_empty() {
                self.deadline = cx.round_time(cx.now() + self.timeout);
            }
            self.gathered.push(job);
            if self.gathered.len() == self.size {
                self.close(cx.now());
            }
        }
        if !x.flush.is_empty() && !self.gathered.is_empty() {
            self.close(cx.now());
        }
    }

    fn confluent(&mut self, x: Inputs<Self>, cx: &mut Context) {
        self.forget_sent();
        self.external(0.0, x, cx);
    }

    fn reset_statistics(&mut self, _: Time) {
        self.batches = 0;
    }

    fn warnings(&self, warnings: &mut Warnings) {
        if self.size == usize::MAX && self.timeout == NEVER {
            let cause = "no batch ever leaves; couple `flush`, or give a size or a `timeout`";
            warnings.if_loose("flush", cause);
        }
    }

    fn describe(&self, state: &mut StateView) {
        describe_batches::<T>(state);
        state.generic_list("gathered", &self.gathered).field("batches", self.batches);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("gathered", self.gathered.len());
        if !self.ready.is_empty() {
            phase.add("ready", Vec::from_iter(self.ready.iter().map(Vec::len)));
        }
        phase.debug::<Job>().debug::<Vec<Job>>();
        phase.messages("jobs", self.ready.iter().flatten().chain(&self.gathered));
    }
}

fn describe_batches<T: 'static>(state: &mut StateView) {
    state.debug::<Job>().message::<Vec<T>>(|jobs, view| _ = view.generic_list("jobs", jobs));
}

/// Takes a batch apart, and sends its jobs on together.
#[atomic(inputs(batch: Vec<T>), outputs(job: T))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Unbatch<T: Clone + 'static = Job> {
    jobs: Vec<T>,
}

impl<T: Clone + 'static> Unbatch<T> {
    /// It has no options.
    pub fn new() -> Self {
        Self { jobs: Vec::new() }
    }
}

impl<T: Clone + 'static> Default for Unbatch<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic]
impl<T: Clone + 'static> Atomic for Unbatch<T> {
    fn time_advance(&self) -> Time {
        if self.jobs.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.job.extend(self.jobs.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context) {
        self.jobs.clear();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.jobs.extend(x.batch.into_iter().flatten());
    }

    fn describe(&self, state: &mut StateView) {
        describe_batches::<T>(state);
        state.generic_list("jobs", &self.jobs);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("jobs", self.jobs.len());
        phase.debug::<Job>().debug::<Vec<Job>>().messages("jobs", &self.jobs);
    }
}
