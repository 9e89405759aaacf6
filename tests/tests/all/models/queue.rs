use devs_models::blocks::Timetable;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::NEVER;
use devs_runtime::times::{Exponential, Uniform};

use super::{after, assert_close, assert_estimates, replicate};

#[test]
fn the_queue_gives_the_values_of_m_m_1() {
    let end = 80_000.0;
    let runs = replicate(&SingleServerQueue::new(0.9, 1.0), end);
    assert_estimates(&runs, 10.0, SingleServerQueue::sojourn);
    assert_estimates(&runs, 0.9, |queue| queue.throughput(end));
    assert_estimates(&runs, 0.9, |queue| queue.utilization(end));
}

#[test]
fn capacity_counts_the_job_in_service() {
    // With load 2, the chances of 0 to 3 jobs are 1, 2, 4 and 8 in 15.
    let end = 2000.0;
    let runs = replicate(&SingleServerQueue::new(2.0, 1.0).capacity(3), end);
    assert_estimates(&runs, 8.0 / 15.0, SingleServerQueue::loss);
    assert_estimates(&runs, 14.0 / 15.0, |queue| queue.throughput(end));
    assert_estimates(&runs, 34.0 / 14.0, SingleServerQueue::sojourn);
}

#[test]
fn uniform_service_gives_the_pollaczek_khinchine_mean() {
    let queue = SingleServerQueue::with_times(Exponential::new(0.5), Uniform::new(0.0, 2.0));
    assert_estimates(&replicate(&queue, 5000.0), 1.0 + 2.0 / 3.0, SingleServerQueue::sojourn);
}

#[test]
fn replayed_arrivals_follow_lindleys_recursion() {
    let mut arrivals: Vec<f64> = (0..500).map(|n| f64::from(n * n % 389) * 1.1).collect();
    arrivals.sort_by(f64::total_cmp);
    let (mut departure, mut total) = (0.0_f64, 0.0);
    for &arrival in &arrivals {
        departure = departure.max(arrival) + 0.7;
        total += departure - arrival;
    }
    let queue = after(SingleServerQueue::with_times(Timetable::new(arrivals).unwrap(), 0.7), NEVER);
    assert_eq!(queue.frame.transducer.sojourn.count(), 500);
    assert_close(queue.sojourn(), total / 500.0);
}

#[test]
fn a_departure_makes_room_for_an_arrival_at_the_same_time() {
    let queue = after(SingleServerQueue::with_times(1.0, 1.0).capacity(1), 10.0);
    assert_eq!((queue.loss(), queue.throughput(10.0), queue.sojourn()), (0.0, 0.9, 1.0));
}

#[test]
fn every_job_has_left_is_inside_or_was_lost() {
    for (arrival_rate, service_rate) in [(0.9, 1.0), (3.0, 1.0), (0.0, 1.0), (1.0, 0.0)] {
        let queue = after(SingleServerQueue::new(arrival_rate, service_rate).capacity(20), 1000.0);
        let buffer = &queue.station.buffer;
        let inside = (buffer.waiting() + buffer.in_service()) as u64;
        let left = queue.frame.transducer.sojourn.count();
        assert_eq!(queue.frame.generator.generated(), left + inside + buffer.lost());
    }
}
