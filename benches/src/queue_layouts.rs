//! The single-server queue with more and more of it composed: the rows of Table 3 in Lee and
//! Kim's paper on composition. Run them with `build_interpreted`; the last row is [`Flat`] with
//! `build`.
//!
//! A component's stream follows from its path, so layouts that nest differently draw different
//! numbers. [`Flat`] and [`AllComposed`] agree to the bit, as do [`ParallelQueue`] and
//! [`SingleServerQueue`].

use devs_models::blocks::{Buffer, Generator, Job, Server, Transducer};
use devs_models::single_server_queue::{SingleServerQueue, Station};
use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};
use devs_runtime::{Composed, Model};

/// One arrangement of the M/M/1 queue.
pub trait Layout: Model {
    /// The queue with these rates.
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self;

    /// Where the finished jobs are measured.
    fn transducer(&self) -> &Transducer;
}

/// The library's own, in two levels.
impl Layout for SingleServerQueue {
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self {
        Self::new(arrival_rate, service_rate)
    }

    fn transducer(&self) -> &Transducer {
        &self.frame.transducer
    }
}

/// Row 1: four atomic models under one coordinator.
#[coupled(
    couplings(
        generator.job -> buffer.job,
        buffer.job -> server.job,
        server.done(_) -> buffer.ready(()),
        server.done -> transducer.job,
    ),
    select(server, buffer, generator),
)]
#[derive(Clone, Debug)]
pub struct Flat {
    generator: Generator,
    buffer: Buffer,
    server: Server,
    transducer: Transducer,
}

impl Layout for Flat {
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self {
        let SingleServerQueue { frame, station, .. } =
            SingleServerQueue::new(arrival_rate, service_rate);
        Self {
            generator: frame.generator,
            buffer: station.buffer,
            server: station.server,
            transducer: frame.transducer,
        }
    }

    fn transducer(&self) -> &Transducer {
        &self.transducer
    }
}

/// Row 2: buffer and server composed.
#[coupled(
    couplings(generator.job -> station.job, station.done -> transducer.job),
    select(station, generator),
)]
#[derive(Clone, Debug)]
pub struct TwoComposed {
    generator: Generator,
    station: Composed<Station>,
    transducer: Transducer,
}

impl Layout for TwoComposed {
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self {
        let queue = SingleServerQueue::new(arrival_rate, service_rate);
        Self {
            generator: queue.frame.generator,
            station: Composed::new(queue.station),
            transducer: queue.frame.transducer,
        }
    }

    fn transducer(&self) -> &Transducer {
        &self.transducer
    }
}

#[coupled(
    outputs(done: Job),
    couplings(generator.job -> station.job, station.done -> done),
    select(station, generator),
)]
#[derive(Clone, Debug)]
struct FedStation {
    generator: Generator,
    station: Station,
}

/// Row 3: generator, buffer and server composed.
#[coupled(couplings(fed.done -> transducer.job), select(fed))]
#[derive(Clone, Debug)]
pub struct ThreeComposed {
    fed: Composed<FedStation>,
    transducer: Transducer,
}

impl Layout for ThreeComposed {
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self {
        let TwoComposed { generator, station, transducer } =
            TwoComposed::with_rates(arrival_rate, service_rate);
        let fed = FedStation { generator, station: station.into_inner() };
        Self { fed: Composed::new(fed), transducer }
    }

    fn transducer(&self) -> &Transducer {
        &self.transducer
    }
}

/// Row 4: all four composed, under the interpreter's root coordinator.
pub type AllComposed = Composed<Flat>;

impl<L: Layout> Layout for Composed<L> {
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self {
        Self::new(L::with_rates(arrival_rate, service_rate))
    }

    fn transducer(&self) -> &Transducer {
        L::transducer(self)
    }
}

#[coupled(
    inputs(done: Job),
    outputs(job: Job),
    couplings(generator.job -> job, done -> transducer.job),
)]
#[derive(Clone, Debug)]
pub(crate) struct ParallelFrame<S: TimeSource> {
    generator: Generator<Job, S>,
    pub transducer: Transducer,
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
)]
#[derive(Clone, Debug)]
pub(crate) struct ParallelStation<S: TimeSource> {
    buffer: Buffer,
    pub server: Server<Job, S>,
}

/// [`SingleServerQueue`] in Parallel DEVS.
#[coupled(couplings(frame.job -> station.job, station.done -> frame.done))]
#[derive(Clone, Debug)]
pub struct ParallelQueue<S: TimeSource = Exponential> {
    pub(crate) frame: ParallelFrame<S>,
    pub(crate) station: ParallelStation<S>,
}

impl<S: TimeSource> ParallelQueue<S> {
    pub(crate) fn with_times(arrivals: S, service: S) -> Self {
        let (generator, server) = (Generator::new(arrivals), Server::new(service));
        Self {
            frame: ParallelFrame { generator, transducer: Transducer::new() },
            station: ParallelStation { buffer: Buffer::new(), server },
        }
    }
}

impl Layout for ParallelQueue {
    fn with_rates(arrival_rate: f64, service_rate: f64) -> Self {
        Self::with_times(Exponential::new(arrival_rate), Exponential::new(service_rate))
    }

    fn transducer(&self) -> &Transducer {
        &self.frame.transducer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const JOBS: u64 = 500;

    /// The (x), (y), (*) and (done) messages for each job. At this load the queue is empty when
    /// the last of them leaves, so no other job has added any.
    fn messages_per_job<L: Layout>() -> [f64; 4] {
        let mut sim = Simulation::builder(L::with_rates(1e-3, 1.0)).build_interpreted().unwrap();
        let start = sim.message_counts().unwrap();
        sim.run_while(|queue| queue.transducer().sojourn.count() < JOBS).unwrap();
        let end = sim.message_counts().unwrap();
        [end.x - start.x, end.y - start.y, end.star - start.star, end.done - start.done]
            .map(|count| count as f64 / JOBS as f64)
    }

    fn finished<L: Layout>(mut sim: Simulation<L>) -> devs_models::statistics::Tally {
        sim.run_until(2000.0).unwrap();
        assert!(sim.model().transducer().sojourn.count() > 1500);
        sim.model().transducer().sojourn
    }

    fn builder<L: Layout>() -> devs_runtime::Builder<L> {
        Simulation::builder(L::with_rates(0.9, 1.0)).seed(3)
    }

    #[test]
    fn the_interpreter_passes_the_messages_of_table_3() {
        assert_eq!(messages_per_job::<Flat>(), [4.0, 3.0, 6.0, 10.0]);
        assert_eq!(messages_per_job::<TwoComposed>(), [2.0, 2.0, 6.0, 8.0]);
        assert_eq!(messages_per_job::<ThreeComposed>(), [1.0, 1.0, 6.0, 7.0]);
        assert_eq!(messages_per_job::<AllComposed>(), [0.0, 0.0, 3.0, 3.0]);
    }

    #[test]
    fn algorithm_1_does_the_same_work_with_no_messages() {
        let sim = builder::<Flat>().build().unwrap();
        assert_eq!(sim.message_counts(), None);
        let composed = finished(sim);
        assert_eq!(composed, finished(builder::<Flat>().build_interpreted().unwrap()));
        assert_eq!(composed, finished(builder::<AllComposed>().build_interpreted().unwrap()));
    }

    #[test]
    fn the_parallel_twin_gives_the_results_of_the_classic_queue() {
        let classic = finished(builder::<SingleServerQueue>().build().unwrap());
        assert_eq!(classic, finished(builder::<ParallelQueue>().build().unwrap()));
        assert_eq!(classic, finished(builder::<ParallelQueue>().build_interpreted().unwrap()));
    }
}
