//! A processor with no waiting room.

use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};

use super::{Job, ServerPorts};
use crate::statistics::{TimeAverage, share};

/// Holds one job for a service time, then sends it on `done`. Jobs that find it busy are lost.
///
/// ```
/// use devs_models::blocks::Server;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Server::new(3.0)).build()?;
/// sim.inject(|x| x.job.extend(["served", "lost"]))?;
/// sim.run_until(4.0)?;
/// let server = sim.model();
/// assert_eq!((server.served(), server.lost(), server.utilization(sim.now())), (1, 1, 0.75));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = ServerPorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Server<T: Clone + 'static = Job, S: TimeSource = Exponential> {
    service: S,
    job: Option<T>,
    timer: Timer,
    busy: TimeAverage,
    served: u64,
    lost: u64,
    /// Whether a job that had come earlier was in service at the last reset.
    busy_at_reset: bool,
}

impl<T: Clone + 'static, S: TimeSource> Server<T, S> {
    /// An idle server with these service times.
    #[must_use]
    pub fn new(service: S) -> Self {
        let busy = TimeAverage::default();
        Self {
            service,
            job: None,
            timer: Timer::default(),
            busy,
            served: 0,
            lost: 0,
            busy_at_reset: false,
        }
    }

    /// Whether a job is in service.
    #[must_use]
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// The jobs finished.
    #[must_use]
    pub fn served(&self) -> u64 {
        self.served
    }

    /// The jobs that found the server busy.
    #[must_use]
    pub fn lost(&self) -> u64 {
        self.lost
    }

    /// The share of arrivals that found the server busy, or 0 if none came.
    #[must_use]
    pub fn loss(&self) -> f64 {
        let taken = self.served + u64::from(self.is_busy()) - u64::from(self.busy_at_reset);
        share(self.lost as f64, (taken + self.lost) as f64)
    }

    /// The share of the time up to `now` that the server was busy.
    #[must_use]
    pub fn utilization(&self, now: Time) -> f64 {
        self.busy.mean(now)
    }
}

#[atomic]
impl<T: Clone + 'static, S: TimeSource> Atomic for Server<T, S> {
    fn init(&mut self, cx: &mut Context) {
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn event_time(&self) -> Option<Time> {
        self.service.ends_at().filter(|_| self.is_busy())
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(job) = &self.job {
            y.done.send(job.clone());
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.job = None;
        self.timer.passivate();
        self.served += 1;
        self.busy.set(cx.now(), 0.0);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        for job in x.job {
            if self.job.is_some() {
                self.lost += 1;
            } else {
                self.job = Some(job);
                self.timer.hold(self.service.draw(cx));
                self.busy.set(cx.now(), 1.0);
            }
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        (self.served, self.lost, self.busy_at_reset) = (0, 0, self.is_busy());
        self.busy.reset(now);
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state
            .generic_option("job", self.job.as_ref())
            .field("served", self.served)
            .field("lost", self.lost);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("busy", self.is_busy()).debug::<Job>().messages("job", &self.job);
    }
}
