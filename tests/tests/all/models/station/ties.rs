//! Short runs worked out by hand, on both engines.

use devs_models::prelude::*;
use devs_runtime::TestBench;

use crate::engines::{both, finished};
use crate::models::assert_close;

/// A job with its name and the work that it needs.
pub(super) type Task = Job<(char, Time)>;

pub(super) fn desk() -> Station<Task> {
    Station::from_job(|job: &Task, _| job.data.1)
}

/// Jobs named from `a` on, each from its time, its class and its work.
pub(super) fn tasks(list: &[(Time, usize, Time)]) -> impl Iterator<Item = Task> {
    let task =
        |(&(time, class, work), name)| Job::new(time).with_class(class).with_data((name, work));
    list.iter().zip('a'..).map(task)
}

/// Each job that left, with its time, and its port unless that is `done`.
pub(super) fn story(ports: [Vec<(Time, Task)>; 4]) -> String {
    let words = ports.iter().zip(["", "lost:", "balked:", "reneged:"]).flat_map(|(sent, port)| {
        sent.iter().map(move |(time, job)| format!("{port}{}{time}", job.data.0))
    });
    Vec::from_iter(words).join(" ")
}

#[track_caller]
fn check(
    station: Station<Task>,
    list: &[(Time, usize, Time)],
    expected: &str,
) -> TestBench<Station<Task>> {
    let runs = both(|| station.clone()).map(|sim| {
        let mut bench = TestBench::from(sim);
        for task in tasks(list) {
            bench.input(task.created(), |x| x.job.send(task)).unwrap();
        }
        bench.run_until(20.0).unwrap();
        let (done, lost) = (bench.sent(|y| &y.done), bench.sent(|y| &y.lost));
        let story = story([done, lost, bench.sent(|y| &y.balked), bench.sent(|y| &y.reneged)]);
        assert_eq!(story, expected);
        bench
    });
    runs.last().unwrap()
}

#[test]
fn all_who_leave_make_room_for_those_who_come_at_that_time() {
    let list = [(0.0, 0, 2.0), (1.0, 0, 1.0), (2.0, 0, 1.0), (2.0, 0, 1.0), (2.0, 0, 1.0)];
    for station in [desk(), desk().distributions()] {
        let station =
            check(station.servers(2).room(0), &list, "a2 b2 c3 d3 lost:e2").model().clone();
        assert_eq!((station.total().loss(), station.utilization(20.0)), (0.2, 0.125));
    }
}

#[coupled(couplings(door.job -> desk.job), select(door, desk))]
struct DoorFirst {
    door: Arrivals,
    desk: Station,
}

#[test]
fn a_departure_comes_first_in_classic_devs_too() {
    for desk in [Station::new(1.0), Station::new(1.0).distributions()] {
        let model = || DoorFirst { door: Arrivals::new(1.0).limit(5), desk: desk.clone().room(0) };
        for model in finished(model) {
            assert_eq!((model.desk.total().served(), model.desk.total().lost), (5, 0));
        }
    }
}

#[test]
fn jobs_of_one_bag_compete_by_priority_and_those_who_wait_go_before_newcomers() {
    let list = [(0.0, 1, 1.0), (0.0, 0, 1.0), (1.0, 0, 1.0)];
    check(desk().priority_by_class(), &list, "b1 a2 c3");
    let list = [(0.0, 0, 3.0), (1.0, 0, 2.0), (2.0, 0, 1.0), (2.0, 0, 4.0)];
    check(desk().priority_by(|job| job.data.1), &list, "a3 c4 b6 d10");
    check(desk().discipline(Discipline::LastIn), &list, "a3 d7 c8 b10");
}

#[test]
fn the_latest_of_the_lowest_class_yields_and_goes_on_at_the_head_of_its_class() {
    let list = [(0.0, 1, 9.0), (1.0, 1, 3.0), (2.0, 1, 1.0), (3.0, 0, 2.0)];
    let station = desk().servers(2).priority_by_class().preemptive();
    let resumed = check(station.clone(), &list, "d5 b6 c7 a9").model().of_class(1);
    assert_eq!(
        (resumed.preempted, resumed.wait.sum(), resumed.waiting.integral(20.0)),
        (1, 4.0, 6.0)
    );
    check(station.on_interruption(Interruption::Restart), &list, "d5 b8 a9 c9");
}

#[test]
fn a_job_that_ends_as_a_better_one_comes_is_not_preempted() {
    check(desk().priority_by_class().preemptive(), &[(0.0, 1, 2.0), (2.0, 0, 1.0)], "a2 b3");
}

#[test]
fn a_job_whose_patience_ends_as_a_server_frees_is_served() {
    let list = [(0.0, 0, 3.0), (1.0, 0, 5.0), (1.0, 0, 1.0), (4.0, 1, 1.0)];
    check(desk().patience_of(0, 2.0), &list, "a3 b8 d9 reneged:c3");
    check(desk().patience_by(|_, _| 0.0), &list, "a3 d5 reneged:b1 reneged:c1");
}

#[test]
fn a_job_balks_by_the_number_that_it_finds_unless_it_is_lost() {
    let list = [(0.0, 0, 2.0), (0.0, 0, 2.0), (1.0, 0, 2.0), (2.0, 0, 2.0)];
    check(desk().balking([0.0, 0.0, 1.0]), &list, "a2 b4 d6 balked:c1");
    check(desk().balking([0.0, 0.0, 1.0]).capacity(2), &list, "a2 b4 d6 lost:c1");
}

#[test]
fn each_handover_treats_the_jobs_in_service_in_its_own_way() {
    let list = [(0.0, 0, 6.0), (1.0, 0, 4.0), (2.0, 0, 1.0)];
    let station = desk().shifts([(2, 4.0), (1, NEVER)]);
    check(station.clone(), &list, "b5 a6 c7");
    check(station.clone().handover(Handover::Interrupt), &list, "a6 b7 c8");
    let station = check(station.handover(Handover::NewCrew), &list, "b5 c5 a6").model().clone();
    assert_close(station.utilization(20.0), 11.0 / (8.0 + 16.0 + 3.0));
}

#[test]
fn no_job_starts_as_its_shift_ends_and_jobs_wait_while_none_is_on_duty() {
    let list = [(0.0, 0, 2.0), (1.0, 0, 1.0), (3.0, 0, 1.0), (3.0, 0, 1.0)];
    check(desk().shifts([(1, 2.0), (0, 3.0)]).room(2), &list, "a2 b6 c7 lost:d3");
}

#[test]
fn a_server_wears_only_while_it_works_and_a_job_that_ends_as_it_breaks_is_done() {
    let list = [(0.0, 0, 2.0), (5.0, 0, 4.0), (13.0, 0, 1.0)];
    let station = check(desk().breakdowns(3.0, 2.5), &list, "a2 b11.5 c15").model().clone();
    assert_eq!((station.failures(), station.servers_down()), (2, 0));
    // The clock of an outage runs all the time.
    check(desk().outages(3.0, 2.5), &list, "a2 b12 c14");
}

#[test]
fn a_broken_server_waits_for_its_repair_crew() {
    for sim in both(|| Station::new(2.0).backlog(Job::new(0.0)).breakdowns_repaired_elsewhere(3.0))
    {
        let mut bench = TestBench::from(sim);
        bench.input(1.0, |x| x.repaired.send(())).unwrap();
        bench.input(7.0, |x| x.repaired.send(())).unwrap().run().unwrap();
        let jobs = [(2.0, 0.0), (8.0, 2.0), (10.0, 8.0)].map(|(done, made)| (done, Job::new(made)));
        assert_eq!(bench.sent(|y| &y.done), jobs);
        assert_eq!(bench.sent(|y| &y.broken), [3.0, 10.0].map(|time| (time, Job::new(time))));
    }
}

#[test]
fn shared_jobs_slow_one_another_down() {
    let list = [(0.0, 0, 3.0), (1.0, 0, 1.0), (3.0, 0, 1.0)];
    check(desk().discipline(Discipline::Sharing), &list, "b3 a5 c5");
    check(desk().discipline(Discipline::Sharing).servers(2), &list, "b2 a3 c4");
}

#[test]
fn a_warm_up_keeps_the_jobs_and_clears_the_measures() {
    for mut sim in both(|| desk().distributions()) {
        sim.inject(|x| x.job.extend(tasks(&[(0.0, 0, 1.0), (0.0, 1, 2.0), (0.0, 1, 1.0)])))
            .unwrap();
        sim.run_until(2.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_until(6.0).unwrap();
        let (station, total) = (sim.model(), sim.model().total());
        assert_eq!((total.arrived, total.wait.mean(), total.stay.mean()), (0, 3.0, 3.5));
        assert_eq!((total.waiting.mean(6.0), station.utilization(6.0)), (0.25, 0.5));
        assert_eq!((station.stays_of(0).weight(), station.stays_of(1).quantile(0.5)), (0.0, 3.0));
        assert_eq!(station.queue_lengths(6.0).share_below(1.0), 0.75);
    }
}
