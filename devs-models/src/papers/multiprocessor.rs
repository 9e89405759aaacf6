//! The single-bus multiprocessor of Ahn and Kim's paper on steady states, in Classic DEVS.
//!
//! ```text
//! processors[i].req  --> bus.req     it has finished its local work
//! processors[i].ack  <-- bus.ack     the bus is now its own
//! processors[i].done --> bus.done    it has finished with the bus
//! ```
//!
//! ```
//! use devs_models::multiprocessor::Multiprocessor;
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(Multiprocessor::new(5, 0.2)).build()?;
//! sim.run_until(1e5)?;
//! assert!((sim.model().power(sim.now()) - 3.5757).abs() < 0.05);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use std::collections::VecDeque;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use crate::statistics::{TimeAverage, share};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Activity {
    Local,
    Wait,
    Active,
}

/// Works in its own memory, waits for the bus, and uses the shared memory, in turn.
#[atomic(inputs(ack: ()), outputs(req: (), done: ()))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Processor {
    request_rate: f64,
    access_rate: f64,
    activity: Activity,
    timer: Timer,
    local: TimeAverage,
}

#[atomic]
impl Processor {
    /// Local work ends at `request_rate`, and a use of the bus at `access_rate`.
    #[must_use]
    pub fn new(request_rate: f64, access_rate: f64) -> Self {
        let (timer, local) = Default::default();
        Self { request_rate, access_rate, activity: Activity::Local, timer, local }
    }

    /// Whether it is at local work.
    #[must_use]
    pub fn is_local(&self) -> bool {
        self.activity == Activity::Local
    }

    /// Whether it is waiting for the bus.
    #[must_use]
    pub fn is_waiting(&self) -> bool {
        self.activity == Activity::Wait
    }

    fn begin(&mut self, activity: Activity, cx: &mut Context) {
        self.activity = activity;
        self.timer.hold(match activity {
            Activity::Local => cx.exponential(self.request_rate),
            Activity::Wait => NEVER,
            Activity::Active => cx.exponential(self.access_rate),
        });
        self.local.set(cx.now(), f64::from(self.is_local()));
    }
}

#[atomic]
impl Atomic for Processor {
    fn init(&mut self, cx: &mut Context) {
        self.begin(Activity::Local, cx);
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if self.is_local() { y.req.send(()) } else { y.done.send(()) }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.begin(if self.is_local() { Activity::Wait } else { Activity::Local }, cx);
    }

    fn external(&mut self, elapsed: Time, _: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        if self.is_waiting() {
            self.begin(Activity::Active, cx);
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        self.local.reset(now);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("activity", self.activity);
    }
}

/// Grants the shared memory to one processor at a time, in order of request. The messages on `req`
/// and `ack` are the processors' numbers.
#[atomic(inputs(req: usize, done: ()), outputs(ack: usize))]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bus {
    busy: bool,
    waiting: VecDeque<usize>,
    grants: u64,
    in_use: TimeAverage,
    queue: TimeAverage,
}

#[atomic]
impl Bus {
    /// Whether a processor has the bus.
    #[must_use]
    pub fn is_busy(&self) -> bool {
        self.busy
    }

    fn measure(&mut self, now: Time) {
        self.in_use.set(now, f64::from(self.busy));
        self.queue.set(now, self.waiting.len() as f64);
    }
}

#[atomic]
impl Atomic for Bus {
    fn init(&mut self, cx: &mut Context) {
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        if self.busy || self.waiting.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.ack.extend(self.waiting.front().copied());
    }

    fn internal(&mut self, cx: &mut Context) {
        self.waiting.pop_front();
        self.busy = true;
        self.grants += 1;
        self.measure(cx.now());
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.busy &= x.done.is_empty();
        self.waiting.extend(x.req);
        self.measure(cx.now());
    }

    fn reset_statistics(&mut self, now: Time) {
        self.grants = 0;
        self.in_use.reset(now);
        self.queue.reset(now);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("busy", self.busy);
        if !phase.is_coarse() {
            phase.add("waiting", &self.waiting);
        }
    }
}

/// Processors that share one memory through one bus.
#[coupled(
    couplings(
        processors[i].req(_) -> bus.req(i),
        bus.ack(&i) -> processors[i].ack(()),
        processors[..].done -> bus.done,
    ),
    select(bus, processors),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Multiprocessor {
    /// The processors, which compete for the bus.
    pub processors: Vec<Processor>,
    /// The bus, which serves them in order of request.
    pub bus: Bus,
}

impl Multiprocessor {
    /// Identical processors whose local work ends at rate `load`, and whose use of the bus ends at
    /// rate 1.
    #[must_use]
    pub fn new(processors: usize, load: f64) -> Self {
        Self::with_processors(vec![Processor::new(load, 1.0); processors])
    }

    /// These processors on one bus.
    #[must_use]
    pub fn with_processors(processors: Vec<Processor>) -> Self {
        Self { processors, bus: Bus::default() }
    }

    /// The number of processors at local work.
    #[must_use]
    pub fn working(&self) -> usize {
        self.processors.iter().filter(|processor| processor.is_local()).count()
    }

    /// The number of processors that wait for the bus.
    #[must_use]
    pub fn waiting(&self) -> usize {
        self.processors.iter().filter(|processor| processor.is_waiting()).count()
    }

    /// The processing power: the time average of [`working`](Self::working), up to `now`.
    #[must_use]
    pub fn power(&self, now: Time) -> f64 {
        self.processors.iter().map(|processor| processor.local.mean(now)).sum()
    }

    /// The share of the time up to `now` that the bus was in use.
    #[must_use]
    pub fn utilization(&self, now: Time) -> f64 {
        self.bus.in_use.mean(now)
    }

    /// The time spent waiting for the bus up to `now`, for each grant.
    #[must_use]
    pub fn wait(&self, now: Time) -> Time {
        share(self.bus.queue.integral(now), self.bus.grants as f64)
    }
}
