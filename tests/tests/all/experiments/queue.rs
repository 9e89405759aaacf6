//! A study of a queue's length, for what depends on time.

use devs_lab::prelude::*;
use devs_models::statistics::TimeAverage;

/// M/M/1, as the number of jobs inside. With a service rate of 0 it is a Poisson process.
#[atomic]
pub struct Queue {
    arrival: f64,
    service: f64,
    wait: Time,
    pub length: TimeAverage,
    pub arrived: f64,
    /// As `arrived`, but never reset.
    pub ever_arrived: f64,
}

impl Queue {
    pub fn new(arrival: f64, service: f64, backlog: u32) -> Self {
        let length = TimeAverage::new(0.0, backlog.into());
        Self { arrival, service, wait: NEVER, length, arrived: 0.0, ever_arrived: 0.0 }
    }
}

impl Atomic for Queue {
    fn init(&mut self, cx: &mut Context) {
        self.wait = cx.exponential(self.arrival + self.service);
    }
    fn time_advance(&self) -> Time {
        self.wait
    }
    fn internal(&mut self, cx: &mut Context) {
        let arrives = f64::from(cx.uniform(0.0, self.arrival + self.service) < self.arrival);
        self.length.set(cx.now(), (self.length.value() + 2.0 * arrives - 1.0).max(0.0));
        self.arrived += arrives;
        self.ever_arrived += arrives;
        self.init(cx);
    }
    fn reset_statistics(&mut self, now: Time) {
        self.length.reset(now);
        self.arrived = 0.0;
    }
    fn warnings(&self, warnings: &mut devs_runtime::Warnings) {
        if self.arrival > 5.0 {
            warnings.add("too fast");
            warnings.add(format_args!("{} jobs came", self.ever_arrived));
        }
    }
}

#[derive(Parameters)]
pub struct Load {
    #[param(default = 0.5)]
    pub arrival: f64,
    #[param(default = 1.0)]
    service: f64,
    backlog: u32,
}

pub fn study() -> Study<Load, Queue> {
    Study::new("queue", 10.0, |p: &Load| Queue::new(p.arrival, p.service, p.backlog))
        .metric("length", "Mean jobs inside.", |run| run.length.mean(run.now()))
        .metric("rate", "Arrivals per unit of time.", |run| run.arrived / run.duration())
}

/// With a curve of each kind, and a histogram of the length at the end.
pub fn full_study() -> Study<Load, Queue> {
    study()
        .mean_curve("mean", "Mean jobs inside.", 4.0, |run| run.length.mean(run.now()))
        .curve("inside", "Jobs inside.", 5.0, |run| run.length.value())
        .rate_curve("arrivals", "Arrivals per unit of time.", 4.0, |run| run.arrived)
        .histogram("last", "Jobs at the end.", 0.0..4.0, 4, |run, limit| {
            if run.length.value() < limit { run.duration() } else { 0.0 }
        })
}
