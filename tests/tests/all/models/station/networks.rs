//! Routes, blocking and deadlock.

use devs_models::prelude::*;
use devs_runtime::TestBench;

use super::ties::{Task, desk, story, tasks};
use super::{OpenNetwork, exponential};
use crate::engines::{both, fault};
use crate::models::{assert_estimates, replicate};

#[track_caller]
fn check(
    network: Network<Task>,
    list: &[(Time, usize, Time)],
    expected: &str,
) -> TestBench<Network<Task>> {
    let runs = both(|| network.clone()).map(|sim| {
        let mut bench = TestBench::from(sim);
        for task in tasks(list) {
            bench.input(task.created(), |x| x.job.send(task)).unwrap();
        }
        bench.run().unwrap();
        let (done, lost) = (bench.sent(|y| &y.done), bench.sent(|y| &y.lost));
        let story = story([done, lost, bench.sent(|y| &y.balked), bench.sent(|y| &y.reneged)]);
        assert_eq!(story, expected);
        bench
    });
    runs.last().unwrap()
}

#[test]
fn a_network_with_feedback_follows_jacksons_theorem() {
    let net = Network::new([exponential(4.0), exponential(2.0)]).routing([[0.25, 0.5], [0.5, 0.0]]);
    // The stations see 2 and 1 jobs per unit of time, so each holds 1 on average.
    let runs = replicate(&OpenNetwork { door: Arrivals::poisson(1.0), net }, 1500.0);
    for (at, stay) in [(0, 0.5), (1, 1.0)] {
        assert_estimates(&runs, 1.0, |run| run.net[at].total().present().mean(1500.0));
        assert_estimates(&runs, stay, |run| run.net[at].total().stay.mean());
    }
}

#[test]
fn two_machines_with_n_places_between_them_are_blocked_one_part_in_n_plus_3() {
    for places in [0, 2] {
        let first = exponential(1.0).backlog(Job::new(0.0));
        let runs = replicate(&Network::series([first, exponential(1.0).room(places)]), 2000.0);
        let blocked = 1.0 / (places as f64 + 3.0);
        assert_estimates(&runs, blocked, |line| line[0].total().blocking.mean(2000.0));
        assert_estimates(&runs, 1.0 - blocked, |line| line[1].utilization(2000.0));
    }
}

#[test]
fn blocked_jobs_keep_their_servers_and_move_in_the_order_of_blocking() {
    let network = Network::new([desk(), desk(), Station::new(5.0).room(0)])
        .entry_of(1, Route::To(1))
        .routing([[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [0.0; 3]]);
    let list = [(0.0, 0, 1.0), (0.0, 0, 2.0), (0.0, 1, 2.0), (0.0, 0, 1.0)];
    let first = check(network.clone(), &list, "a6 c11 b16 d21").model()[0].total();
    assert_eq!((first.blocked.sum(), first.stay.sum()), (8.0 + 4.0, 1.0 + 11.0 + 16.0));
    check(network.without_blocking(), &list, "a6 lost:c2 lost:b3 lost:d4");
}

#[test]
fn a_full_line_moves_up_all_at_once_before_the_next_job_comes() {
    let line = Network::series([desk().room(0), desk().room(0), desk().room(0)]);
    let list = [0.0, 1.0, 2.0, 3.0, 4.0].map(|time| (time, 0, 1.0));
    check(line.clone(), &list, "a3 b4 c5 d6 e7");
    check(line.without_blocking(), &list, "a3 b4 c5 d6 e7");
}

#[test]
fn a_job_that_gives_up_makes_room_for_a_blocked_one() {
    let line = Network::series([Station::new(1.0), desk().room(1).patience_of(1, 3.0)]);
    let line = check(line, &[(0.0, 0, 9.0), (0.0, 1, 1.0), (0.0, 0, 1.0)], "a10 c11 reneged:b5")
        .model()
        .clone();
    assert_eq!(line[0].total().blocked.max(), 2.0);
}

#[test]
fn jobs_join_the_shortest_queue_and_follow_the_routes_of_their_class() {
    let network = Network::new([desk(), desk(), Station::new(0.5)])
        .entry(Route::ShortestQueue(vec![1, 0]))
        .route_of(1, 0, Route::To(2));
    let list = [(0.0, 1, 5.0), (0.0, 1, 1.0), (2.0, 0, 9.0), (3.0, 0, 1.0)];
    check(network, &list, "b1.5 a5 d6 c11");
}

#[test]
fn each_class_follows_its_own_path_and_leaves_at_its_end() {
    let shop = Network::series([1.0, 2.0, 4.0].map(Station::new)).path_of(1, [2, 0]).path_of(2, []);
    // Job c waits for b at station 2 until 4, and a gets there at 3 and waits for both.
    check(shop, &[(0.0, 0, 0.0), (0.0, 1, 0.0), (1.0, 1, 0.0), (2.0, 2, 0.0)], "d2 b5 c9 a12");
}

#[test]
fn a_deadlock_fails_the_run_and_names_its_stations() {
    let ring = |jobs, second: Station| {
        let net = Network::series([Station::new(1.0).room(0), second])
            .route(1, Route::To(0))
            .names(["lathe", "mill"]);
        OpenNetwork { door: Arrivals::new(1.0).limit(jobs), net }
    };
    let error = fault(|| Simulation::builder(ring(2, Station::new(2.0).room(0))));
    assert_eq!((error.path(), error.time()), (Some("net"), 4.0));
    let chain = "deadlock: `mill` waits for room in `lathe`, which waits for room in `mill`,";
    assert!(error.cause().starts_with(chain), "{error}");

    // The ring is full in each of these too, but only for a while.
    let ways_out = [
        Station::new(2.0).room(1).patience(50.0),
        Station::new(2.0).room(0).shifts([(1, 50.0), (3, NEVER)]),
    ];
    for second in ways_out {
        for mut sim in both(|| ring(3, second.clone())) {
            sim.run_until(100.0).unwrap();
            assert!(sim.model().net[0].total().blocked.max() > 40.0);
            assert!(sim.model().net[1].total().served() > 10);
        }
    }
}

#[test]
fn a_network_says_which_station_is_broken_and_takes_its_repair() {
    let worn = Station::new(2.0).breakdowns_repaired_elsewhere(1.5);
    for sim in both(|| Network::series([Station::new(1.0), worn.clone()])) {
        let mut bench = TestBench::from(sim);
        bench.input(0.0, |x| x.job.send(Job::new(0.0))).unwrap();
        bench.input(4.0, |x| x.repaired.send(1)).unwrap().run().unwrap();
        assert_eq!(bench.sent(|y| &y.broken), [(2.5, Job::new(2.5).with_data(1))]);
        assert_eq!(bench.sent(|y| &y.done), [(4.5, Job::new(0.0))]);
    }
}

#[test]
fn a_crowd_that_is_done_at_once_spreads_evenly_over_the_shortest_queues() {
    let journey = Station::new(1.0).servers(usize::MAX);
    for (blocks, room) in [(true, 0), (false, usize::MAX)] {
        let till = Station::new(1.0).room(room);
        let net = Network::new([journey.clone(), till.clone(), till])
            .route(0, Route::ShortestQueue(vec![1, 2]));
        let net = if blocks { net } else { net.without_blocking() };
        let model = OpenNetwork { door: Arrivals::at_start(30_000), net };
        let mut sim = Simulation::builder(model).build().unwrap();
        sim.run().unwrap();
        let served = [1, 2].map(|at| sim.model().net[at].total().served());
        assert_eq!((served, sim.now()), ([15_000; 2], 15_001.0));
    }
}
