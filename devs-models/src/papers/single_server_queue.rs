//! The single-server queue of Lee and Kim's paper on composition, in Classic DEVS.
//!
//! ```text
//! frame                     station
//!   generator.job ------------> buffer.job --> server.job
//!                               buffer.ready <-- server.done
//!   transducer.job <---------------------------- server.done
//! ```
//!
//! ```
//! use devs_models::single_server_queue::SingleServerQueue;
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(SingleServerQueue::new(0.5, 1.0)).seed(7).build()?;
//! sim.run_until(1e5)?;
//! let sojourn = sim.model().frame.transducer.sojourn.mean();
//! assert!((sojourn - 2.0).abs() < 0.1);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};

use crate::blocks::{Buffer, Generator, Job, Server, ServerPorts, Transducer};
use crate::statistics::share;

/// The experimental frame: it makes the jobs, and measures those that come back.
#[coupled(
    inputs(done: Job),
    outputs(job: Job),
    couplings(generator.job -> job, done -> transducer.job),
    select(generator, transducer),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame<A: TimeSource = Exponential> {
    /// Makes the jobs.
    pub generator: Generator<Job, A>,
    /// Measures them.
    pub transducer: Transducer,
}

/// A server behind its buffer.
#[coupled(
    ports = ServerPorts,
    couplings(
        job -> buffer.job,
        buffer.job -> server.job,
        server.done(_) -> buffer.ready(()),
        server.done -> done,
    ),
    select(server, buffer),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Station<S: TimeSource = Exponential> {
    /// Holds the jobs that wait.
    pub buffer: Buffer,
    /// Serves them one at a time.
    pub server: Server<Job, S>,
}

/// A station in its frame, with intervals between arrivals from `A` and service times from `S`.
/// A departure comes before an arrival at the same time.
#[coupled(
    couplings(frame.job -> station.job, station.done -> frame.done),
    select(station, frame),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SingleServerQueue<A: TimeSource = Exponential, S: TimeSource = Exponential> {
    /// The generator and the transducer.
    pub frame: Frame<A>,
    /// The buffer and the server.
    pub station: Station<S>,
}

impl SingleServerQueue {
    /// The M/M/1 queue with these rates.
    #[must_use]
    pub fn new(arrival_rate: f64, service_rate: f64) -> Self {
        Self::with_times(Exponential::new(arrival_rate), Exponential::new(service_rate))
    }
}

impl<A: TimeSource, S: TimeSource> SingleServerQueue<A, S> {
    /// The G/G/1 queue. A [`Timetable`](crate::blocks::Timetable) replays a log of arrivals.
    #[must_use]
    pub fn with_times(arrivals: A, service: S) -> Self {
        Self {
            frame: Frame { generator: Generator::new(arrivals), transducer: Transducer::new() },
            station: Station { buffer: Buffer::new(), server: Server::new(service) },
        }
    }

    /// Loses a job that finds this many others, counting the one in service: the K of M/M/1/K.
    #[must_use]
    pub fn capacity(mut self, capacity: usize) -> Self {
        self.station.buffer = self.station.buffer.capacity(capacity);
        self
    }

    /// The mean time from arrival to departure of the jobs that have left.
    #[must_use]
    pub fn sojourn(&self) -> f64 {
        self.frame.transducer.sojourn.mean()
    }

    /// Departures per unit of time, up to `now`.
    #[must_use]
    pub fn throughput(&self, now: Time) -> f64 {
        self.frame.transducer.throughput(now)
    }

    /// The share of the time up to `now` that the server was busy.
    #[must_use]
    pub fn utilization(&self, now: Time) -> f64 {
        self.station.server.utilization(now)
    }

    /// The share of arrivals that found the queue full.
    #[must_use]
    pub fn loss(&self) -> f64 {
        share(self.station.buffer.lost() as f64, self.frame.generator.generated() as f64)
    }
}
