//! The single-server queue.

use std::collections::VecDeque;

use devs_models::statistics::Tally;
use devs_runtime::{NEVER, Time};

use crate::race::{Lap, timed};
use crate::samplers::{Sampler, queue_streams};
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
