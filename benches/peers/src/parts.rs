//! The states and rules of the queue's four atomic models, shared by both peers. Neither peer
//! tells a model the time, so those that need it keep a clock.

use std::cell::Cell;
use std::collections::VecDeque;

use devs_benches::race::Answer;
use devs_benches::samplers::{Sampler, queue_streams};
use devs_benches::workloads::{queue_answer, queue_times};
use devs_models::statistics::{Tally, TimeAverage};
use devs_runtime::{NEVER, Stream, Time};

thread_local! {
    /// The peers own their models, which leave their results here when a run stops.
    static BUSY: Cell<TimeAverage> = Cell::default();
    static SOJOURN: Cell<Tally> = Cell::default();
}

/// The results of the latest run, which ended at `end`.
pub fn answer(end: Time) -> Answer {
    queue_answer(&SOJOURN.take(), BUSY.take().mean(end))
}

/// The four at the start of a run. A job is its time of creation.
pub fn new<S: Sampler>() -> (Generator<S>, Buffer, Server<S>, Transducer) {
    let ((arrivals, service), (mut stream, service_stream)) = (queue_times::<S>(), queue_streams());
    let sigma = arrivals.draw_from(&mut stream);
    let (busy, job, clock) = Default::default();
    (
        Generator { arrivals, stream, sigma, due: sigma },
        Buffer::default(),
        Server { service, stream: service_stream, sigma: NEVER, job, clock, busy },
        Transducer::default(),
    )
}

pub struct Generator<S> {
    arrivals: S,
    stream: Stream,
    pub sigma: Time,
    pub due: Time,
}

impl<S: Sampler> Generator<S> {
    #[inline(always)]
    pub fn internal(&mut self) {
        self.sigma = self.arrivals.draw_from(&mut self.stream);
        self.due += self.sigma;
    }
}

#[derive(Default)]
pub struct Buffer {
    pub jobs: VecDeque<Time>,
    server_busy: bool,
}

impl Buffer {
    #[inline(always)]
    pub fn time_advance(&self) -> Time {
        if self.server_busy || self.jobs.is_empty() { NEVER } else { 0.0 }
    }

    #[inline(always)]
    pub fn internal(&mut self) {
        self.jobs.pop_front();
        self.server_busy = true;
    }

    #[inline(always)]
    pub fn external(&mut self, jobs: &[Time], done: &[Time]) {
        self.server_busy &= done.is_empty();
        for &job in jobs {
            self.jobs.push_back(job);
        }
    }
}

pub struct Server<S> {
    service: S,
    stream: Stream,
    pub sigma: Time,
    pub job: Time,
    clock: Time,
    busy: TimeAverage,
}

impl<S: Sampler> Server<S> {
    #[inline(always)]
    pub fn internal(&mut self) {
        self.clock += self.sigma;
        self.sigma = NEVER;
        self.busy.set(self.clock, 0.0);
    }

    /// The buffer sends one job, and only to an idle server.
    #[inline(always)]
    pub fn external(&mut self, elapsed: Time, jobs: &[Time]) {
        self.clock += elapsed;
        self.job = jobs[0];
        self.sigma = self.service.draw_from(&mut self.stream);
        self.busy.set(self.clock, 1.0);
    }

    pub fn stop(&self) {
        BUSY.set(self.busy);
    }
}

#[derive(Default)]
pub struct Transducer {
    clock: Time,
    sojourn: Tally,
}

impl Transducer {
    #[inline(always)]
    pub fn external(&mut self, elapsed: Time, jobs: &[Time]) {
        self.clock += elapsed;
        for job in jobs {
            self.sojourn.record(self.clock - job);
        }
    }

    pub fn stop(&self) {
        SOJOURN.set(self.sojourn);
    }
}
