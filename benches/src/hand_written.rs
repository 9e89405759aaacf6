//! Event loops written by hand for one model each, with the draws and results of its DEVS twin.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hint::black_box;

use devs_models::statistics::Tally;
use devs_runtime::times::Exponential;
use devs_runtime::{NEVER, Stream, Time};

use crate::race::{Answer, Lap, timed};
use crate::samplers::{Sampler, queue_streams, ring_streams};
use crate::workloads::{queue_answer, queue_times};

/// The M/M/1 queue, with two events a job.
#[inline(never)]
pub fn queue<S: Sampler>(end: Time) -> Lap {
    let (arrivals, service) = queue_times::<S>();
    let (mut arrival_stream, mut service_stream) = queue_streams();
    let (answer, seconds) = timed(|| {
        let (mut waiting, mut sojourn) = (VecDeque::new(), Tally::default());
        let (mut arrival, mut departure) = (arrivals.draw_from(&mut arrival_stream), NEVER);
        let (mut in_service, mut idle, mut idle_since) = (0.0, 0.0, 0.0);
        loop {
            if departure <= arrival {
                if departure > end {
                    break;
                }
                sojourn.record(departure - in_service);
                if let Some(job) = waiting.pop_front() {
                    in_service = job;
                    departure += service.draw_from(&mut service_stream);
                } else {
                    (idle_since, departure) = (departure, NEVER);
                }
            } else {
                if arrival > end {
                    break;
                }
                if departure == NEVER {
                    idle += arrival - idle_since;
                    in_service = arrival;
                    departure = arrival + service.draw_from(&mut service_stream);
                } else {
                    waiting.push_back(arrival);
                }
                arrival += arrivals.draw_from(&mut arrival_stream);
            }
        }
        if departure == NEVER {
            idle += end - idle_since;
        }
        queue_answer(&sojourn, 1.0 - idle / end)
    });
    Lap { seconds, answer }
}

struct Node {
    stream: Stream,
    fired: u64,
    received: u64,
}

/// The ring on a binary heap. Times above 0 are ordered as their bits, which compare faster.
#[must_use]
pub fn ring(nodes: usize, end: Time) -> Lap {
    let timer = Exponential::new(1.0);
    let node = |stream| Node { stream, fired: 0, received: 0 };
    let mut nodes: Vec<Node> = ring_streams(black_box(nodes)).into_iter().map(node).collect();
    let mut heap: BinaryHeap<Reverse<Due>> = (nodes.iter_mut().enumerate())
        .map(|(index, node)| Reverse(Due(timer.draw_from(&mut node.stream).to_bits(), index)))
        .collect();
    let ((), seconds) = timed(|| {
        while let Some(mut first) = heap.peek_mut() {
            let (now, index) = (Time::from_bits(first.0.0), first.0.1);
            if now > end {
                break;
            }
            nodes[index].fired += 1;
            first.0.0 = (now + timer.draw_from(&mut nodes[index].stream)).to_bits();
            let next = (index + 1) % nodes.len();
            nodes[next].received += 1;
        }
    });
    let units = nodes.iter().map(|node| node.fired).sum();
    let check = nodes.iter().map(|node| node.received).sum::<u64>() as f64;
    Lap { seconds, answer: Answer { units, check } }
}

/// A time and a node, ordered by the time alone.
#[derive(PartialEq, Eq)]
struct Due(u64, usize);

impl Ord for Due {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Due {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use devs_runtime::times::Exponential;

    use crate::race::race;
    use crate::samplers::Logarithm;
    use crate::workloads::{self, Engine};

    #[test]
    fn each_baseline_gives_the_results_of_its_model() {
        let end = 2000.0;
        for engine in [Engine::Composed, Engine::Interpreted] {
            let model = || workloads::classic_queue::<Exponential>(engine, end);
            race(1, [&|| super::queue::<Exponential>(end), &model]);
            let model = || workloads::classic_queue::<Logarithm>(engine, end);
            race(1, [&|| super::queue::<Logarithm>(end), &model]);
            race(1, [&|| super::ring(100, 20.0), &|| workloads::ring(engine, 100, 20.0)]);
        }
    }
}
