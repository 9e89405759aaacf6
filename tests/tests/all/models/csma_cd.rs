use devs_models::blocks::{Recorder, Timetable};
use devs_models::csma_cd::{CsmaCd, Delivery, Line};
use devs_runtime::prelude::*;
use devs_runtime::times::TimeSource;

use super::{after, assert_close, assert_estimates, replicate};

const MICROSECOND: Time = 1e-6;

#[coupled(couplings(network.delivered -> log.job))]
#[derive(Clone, Debug)]
struct Logged<A: TimeSource> {
    network: CsmaCd<A>,
    log: Recorder<Delivery>,
}

fn logged<A: TimeSource>(network: CsmaCd<A>) -> Logged<A> {
    Logged { network, log: Recorder::new() }
}

/// Each station gets frames of 800 µs at its listed microseconds, 10 µs from the others.
fn scripted(stations: &[&[f64]]) -> Logged<Timetable> {
    let timetable = |times: &&[f64]| Timetable::new(times.iter().map(|t| t * MICROSECOND)).unwrap();
    logged(CsmaCd::with_traffic(stations.iter().map(timetable), Line::default()))
}

#[test]
fn a_station_defers_to_the_carrier_and_then_waits_for_the_gap() {
    let model = after(scripted(&[&[0.0], &[10.5, 20.0]]), NEVER);
    let expected = [(800.0, 0), (800.0 + 10.0 + 9.6 + 800.0, 1), (1619.6 + 9.6 + 800.0, 1)];
    assert_eq!((model.log.records().len(), model.network.collisions()), (3, 0));
    for ((time, frame), (end, station)) in model.log.records().iter().zip(expected) {
        assert_close(*time, end * MICROSECOND);
        assert_eq!(frame.station, station);
    }
}

#[test]
fn stations_collide_if_they_start_within_the_propagation_delay() {
    let collisions =
        |end| after(scripted(&[&[0.0], &[9.5]]), end * MICROSECOND).network.collisions();
    assert_eq!([9.9, 10.1, 19.4, 19.6].map(collisions), [0, 1, 1, 2]);
}

#[test]
fn stations_that_defer_to_the_same_frame_collide_after_it() {
    let model = scripted(&[&[0.0], &[100.0], &[200.0], &[300.0]]);
    let collisions = |end| after(model.clone(), end * MICROSECOND).network.collisions();
    assert_eq!([829.5, 829.7].map(collisions), [0, 3]);
}

#[test]
fn two_stations_part_after_the_rounds_that_binary_back_off_predicts() {
    // They collide again if they pick the same of 2, 4, 8, .. slots.
    let rounds = 1.0 + 1.0 / 2.0 + 1.0 / 8.0 + 1.0 / 64.0 + 1.0 / 1024.0 + 1.0 / 32_768.0;
    let runs = replicate(&CsmaCd::with_traffic([1.0, 1.0], Line::default()), 300.5);
    assert_estimates(&runs, rounds, |net| net.collisions() as f64 / net.delivered() as f64);
}

#[test]
fn one_station_never_collides_and_is_an_m_d_1_queue() {
    // A frame of 100 bytes takes 80 µs, and holds the line for the gap as well.
    let (end, service, rate) = (0.5, 89.6e-6, 0.5 / 80e-6);
    let runs = replicate(&CsmaCd::new(1, 0.5, Line::default().frame_bytes(100)), end);
    let wait = rate * service * service / (2.0 * (1.0 - rate * service));
    assert_estimates(&runs, wait + 80e-6, |network| network.delay().mean());
    assert_estimates(&runs, 0.5, |network| network.throughput(end));
    assert!(runs.iter().all(|network| network.collisions() == 0));
}

#[test]
fn frames_are_all_accounted_for_and_delivered_ones_never_overlap() {
    let shortest = Line::default().frame_bytes(64).propagation(25e-6);
    let cases = [
        (3, 0.5, Line::default()),
        (2, 0.9, Line::default().propagation(0.0)),
        (5, 0.7, shortest),
        (30, 3.0, shortest),
    ];
    for (stations, load, line) in cases {
        let end = 3000.0 * line.frame_time();
        let Logged { network, log } = after(logged(CsmaCd::new(stations, load, line)), end);
        assert!(network.collisions() > 0 && network.delivered() > 500);
        assert_eq!(network.offered(), network.delivered() + network.dropped() + network.waiting());
        assert_eq!(log.records().len() as u64, network.delivered());
        for pair in log.records().windows(2) {
            let apart = pair[1].0 - pair[0].0;
            assert!(apart > line.frame_time() + Line::GAP - 1e-12, "{pair:?}");
        }
    }
}

#[test]
fn an_overloaded_line_drops_frames() {
    let network = after(CsmaCd::new(6, 1.5, Line::default()), 2.0);
    assert!(network.dropped() > 0 && network.throughput(2.0) < 800.0 / 809.6);
    assert_eq!(network.offered(), network.delivered() + network.dropped() + network.waiting());
}

#[test]
fn a_line_too_long_to_hear_collisions_is_refused() {
    for propagation in [26e-6, -1e-6, f64::NAN] {
        let line = Line::default().frame_bytes(64).propagation(propagation);
        let error = Simulation::builder(CsmaCd::new(2, 0.5, line)).build().unwrap_err();
        assert!(error.cause().contains("below half the time of a frame of 64 bytes"), "{error}");
    }
}

#[test]
fn a_frame_shorter_than_a_slot_is_refused() {
    let network = CsmaCd::new(2, 0.5, Line::default().frame_bytes(63));
    let error = Simulation::builder(network).build().unwrap_err();
    assert_eq!(error.cause(), "a frame must have 64 bytes or more, but has 63");
}
