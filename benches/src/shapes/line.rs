//! Stations in a line, each a buffer and a server of the library: as an array, and as 50 named fields.

use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};
use std::hint::black_box;

use devs_models::blocks::{Buffer, Generator, Job, Server, Transducer};
use devs_runtime::Stream;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use crate::hand_written::Due;
use crate::race::{Answer, Lap, timed};
use crate::samplers::{Sampler, Witness, started};
use crate::workloads::Engine;

/// The intervals between arrivals, and the service times, at rates that the optimiser cannot see.
fn times() -> (Exponential, Exponential) {
    black_box((Exponential::new(0.8), Exponential::new(1.0)))
}

fn answer<'a>(servers: impl IntoIterator<Item = &'a Server>, exit: &Transducer) -> Answer {
    let check = if exit.sojourn.count() == 0 { 0.0 } else { exit.sojourn.mean() };
    Answer { units: servers.into_iter().map(Server::served).sum(), check }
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
struct Station {
    buffer: Buffer,
    server: Server,
}

/// The line as an array of coupled stations.
#[coupled(couplings(
    source.job -> stations[0].job,
    stations[i].done -> stations[i + 1].job if i + 1 < self.stations.len(),
    stations[i].done -> exit.job if i + 1 == self.stations.len(),
))]
pub struct Tandem {
    source: Generator,
    stations: Vec<Station>,
    exit: Transducer,
}

impl Tandem {
    /// A line of this many stations, at load 0.8.
    #[must_use]
    pub fn new(stations: usize) -> Self {
        let (arrivals, service) = times();
        let station = |_| Station { buffer: Buffer::new(), server: Server::new(service) };
        let stations = (0..stations).map(station).collect();
        Self { source: Generator::new(arrivals), stations, exit: Transducer::new() }
    }

    /// The services, and the mean time through the line.
    #[must_use]
    pub fn answer(&self) -> Answer {
        answer(self.stations.iter().map(|station| &station.server), &self.exit)
    }
}

/// The array, counted in services.
#[must_use]
pub fn array(engine: Engine, stations: usize, end: Time) -> Lap {
    engine.lap(Tandem::new(stations), end, Tandem::answer)
}

/// The loop, with the draws of the array.
#[must_use]
pub fn array_by_hand(stations: usize, end: Time) -> Lap {
    #[coupled]
    #[derive(Clone, Default)]
    struct StationStreams {
        server: Witness,
    }
    #[coupled]
    struct Streams {
        source: Witness,
        stations: Vec<StationStreams>,
    }
    let stations = vec![StationStreams::default(); stations];
    let Streams { source, stations } = started(Streams { source: Witness::default(), stations });
    by_hand(source, stations.into_iter().map(|station| station.server), end)
}

/// Takes the first buffer and server, each later pair after the server that feeds it, and the last server.
macro_rules! named_line {
    ($first_buffer:ident $first:ident; $($before:ident $buffer:ident $server:ident),*; $last:ident) => {
        #[coupled(couplings(
            source.job -> $first_buffer.job,
            $first_buffer.job -> $first.job,
            $first.done(_) -> $first_buffer.ready(()),
            $($before.done -> $buffer.job, $buffer.job -> $server.job, $server.done(_) -> $buffer.ready(()),)*
            $last.done -> exit.job,
        ))]
        struct Named {
            source: Generator,
            $first_buffer: Buffer,
            $first: Server,
            $($buffer: Buffer, $server: Server,)*
            exit: Transducer,
        }

        /// 24 stations as named fields, counted in services.
        #[must_use]
        pub fn named(engine: Engine, end: Time) -> Lap {
            let (arrivals, service) = times();
            let line = Named {
                source: Generator::new(arrivals),
                $first_buffer: Buffer::new(),
                $first: Server::new(service),
                $($buffer: Buffer::new(), $server: Server::new(service),)*
                exit: Transducer::new(),
            };
            engine.lap(line, end, |line| answer([&line.$first, $(&line.$server),*], &line.exit))
        }

        /// The loop, with the draws of the named fields.
        #[must_use]
        pub fn named_by_hand(end: Time) -> Lap {
            #[coupled]
            #[derive(Default)]
            struct Streams {
                source: Witness,
                $first: Witness,
                $($server: Witness,)*
            }
            let streams = started(Streams::default());
            by_hand(streams.source, [streams.$first, $(streams.$server),*], end)
        }
    };
}

named_line! {
    b0 s0;
    s0 b1 s1, s1 b2 s2, s2 b3 s3, s3 b4 s4, s4 b5 s5, s5 b6 s6, s6 b7 s7, s7 b8 s8, s8 b9 s9,
    s9 b10 s10, s10 b11 s11, s11 b12 s12, s12 b13 s13, s13 b14 s14, s14 b15 s15, s15 b16 s16,
    s16 b17 s17, s17 b18 s18, s18 b19 s19, s19 b20 s20, s20 b21 s21, s21 b22 s22, s22 b23 s23;
    s23
}

struct Queue {
    stream: Stream,
    /// When each job entered the line. The first is in service.
    jobs: VecDeque<Time>,
    served: u64,
    busy: Time,
}

/// One binary heap, with one event for each arrival and each service.
fn by_hand(source: Witness, servers: impl IntoIterator<Item = Witness>, end: Time) -> Lap {
    let (arrivals, service) = times();
    let queue = |server: Witness| Queue {
        stream: server.stream(),
        jobs: VecDeque::new(),
        served: 0,
        busy: 0.0,
    };
    let (mut source, mut queues) =
        (source.stream(), Vec::from_iter(servers.into_iter().map(queue)));
    let begin_service = |queue: &mut Queue, index, now: Time| {
        let duration = service.draw_from(&mut queue.stream);
        queue.busy += duration;
        Due::new(now + duration, index)
    };
    let mut heap = BinaryHeap::from([Due::new(arrivals.draw_from(&mut source), queues.len())]);
    let (total_sojourn, seconds) = timed(|| {
        let mut total_sojourn = 0.0;
        loop {
            let Some(mut first) = heap.peek_mut().filter(|first| first.time() <= end) else {
                break total_sojourn;
            };
            let (now, index) = (first.time(), first.index);
            let (entered, next) = if let Some(queue) = queues.get_mut(index) {
                let entered = queue.jobs.pop_front().expect("a busy server has a job");
                queue.served += 1;
                if queue.jobs.is_empty() {
                    PeekMut::pop(first);
                } else {
                    *first = begin_service(queue, index, now);
                    drop(first);
                }
                (entered, index + 1)
            } else {
                *first = Due::new(now + arrivals.draw_from(&mut source), index);
                drop(first);
                (now, 0)
            };
            if let Some(queue) = queues.get_mut(next) {
                queue.jobs.push_back(entered);
                if queue.jobs.len() == 1 {
                    heap.push(begin_service(queue, next, now));
                }
            } else {
                total_sojourn += now - entered;
            }
        }
    });
    black_box(queues.iter().map(|queue| queue.busy).sum::<Time>());
    let finished = queues.last().map_or(0, |last| last.served);
    let units = queues.iter().map(|queue| queue.served).sum();
    Lap { seconds, answer: Answer { units, check: total_sojourn / finished.max(1) as f64 } }
}
