//! The queue as a user would write it, outside the workspace and with no library block.

use std::collections::VecDeque;

use devs_benches::race::Lap;
use devs_benches::samplers::Sampler;
use devs_benches::workloads::{Engine, queue_answer, queue_times};
use devs_models::statistics::{Tally, TimeAverage};
use devs_runtime::prelude::*;

#[derive(Clone, Copy)]
struct Job {
    created: Time,
}

#[atomic(outputs(job: Job))]
struct Generator<S: Sampler> {
    arrivals: S,
    sigma: Time,
    due: Time,
}

#[atomic]
impl<S: Sampler> Atomic for Generator<S> {
    fn init(&mut self, cx: &mut Context) {
        self.internal(cx);
    }
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.job.send(Job { created: self.due });
    }
    fn internal(&mut self, cx: &mut Context) {
        self.sigma = self.arrivals.draw(cx);
        self.due = cx.now() + self.sigma;
    }
}

#[atomic(inputs(job: Job, ready: ()), outputs(job: Job))]
#[derive(Default)]
struct Buffer {
    jobs: VecDeque<Job>,
    server_busy: bool,
}

#[atomic]
impl Atomic for Buffer {
    fn time_advance(&self) -> Time {
        if self.server_busy || self.jobs.is_empty() { NEVER } else { 0.0 }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.job.send(self.jobs[0]);
    }
    fn internal(&mut self, _: &mut Context) {
        self.jobs.pop_front();
        self.server_busy = true;
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.server_busy &= x.ready.is_empty();
        for job in x.job {
            self.jobs.push_back(job);
        }
    }
}

#[atomic(inputs(job: Job), outputs(done: Job))]
struct Server<S: Sampler> {
    service: S,
    job: Option<Job>,
    sigma: Time,
    busy: TimeAverage,
}

#[atomic]
impl<S: Sampler> Atomic for Server<S> {
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(job) = self.job {
            y.done.send(job);
        }
    }
    fn internal(&mut self, cx: &mut Context) {
        (self.job, self.sigma) = (None, NEVER);
        self.busy.set(cx.now(), 0.0);
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.sigma -= elapsed;
        for job in x.job {
            if self.job.is_none() {
                (self.job, self.sigma) = (Some(job), self.service.draw(cx));
                self.busy.set(cx.now(), 1.0);
            }
        }
    }
}

#[atomic(inputs(job: Job))]
#[derive(Default)]
struct Transducer {
    sojourn: Tally,
}

#[atomic]
impl Atomic for Transducer {
    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for job in x.job {
            self.sojourn.record(cx.now() - job.created);
        }
    }
}

/// The same three coupled models, with or without `select`.
macro_rules! queue {
    ($module:ident, [$($frame:tt)*], [$($station:tt)*], [$($queue:tt)*]) => {
        pub mod $module {
            use super::*;

            #[coupled(
                inputs(done: Job),
                outputs(job: Job),
                couplings(generator.job -> job, done -> transducer.job),
                $($frame)*
            )]
            struct Frame<S: Sampler> {
                generator: Generator<S>,
                transducer: Transducer,
            }

            #[coupled(
                inputs(job: Job),
                outputs(done: Job),
                couplings(
                    job -> buffer.job,
                    buffer.job -> server.job,
                    server.done(_) -> buffer.ready(()),
                    server.done -> done,
                ),
                $($station)*
            )]
            struct Station<S: Sampler> {
                buffer: Buffer,
                server: Server<S>,
            }

            #[coupled(couplings(frame.job -> station.job, station.done -> frame.done), $($queue)*)]
            struct Queue<S: Sampler> {
                frame: Frame<S>,
                station: Station<S>,
            }

            pub fn queue<S: Sampler>(end: Time) -> Lap {
                let (arrivals, service) = queue_times::<S>();
                let generator = Generator { arrivals, sigma: NEVER, due: NEVER };
                let server = Server { service, job: None, sigma: NEVER, busy: TimeAverage::default() };
                let queue = Queue {
                    frame: Frame { generator, transducer: Transducer::default() },
                    station: Station { buffer: Buffer::default(), server },
                };
                Engine::Composed.lap(queue, end, |Queue { frame, station }| {
                    queue_answer(&frame.transducer.sojourn, station.server.busy.mean(end))
                })
            }
        }
    };
}

queue!(classic, [select(generator)], [select(server, buffer)], [select(station, frame)]);
queue!(parallel, [], [], []);
