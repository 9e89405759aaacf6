use std::fmt::Debug;

use devs_models::prelude::*;
use devs_runtime::TestBench;

use super::{after, assert_estimates, replicate};
use crate::engines::{both, fault};

#[coupled(couplings(door.job -> out.job))]
#[derive(Clone, Debug)]
struct Watched<D: Clone + Debug + 'static> {
    door: Arrivals<D>,
    out: Recorder<Job<D>>,
}

fn watched<D: Clone + Debug>(door: Arrivals<D>) -> Watched<D> {
    Watched { door, out: Recorder::new() }
}

fn times<D: Clone + Debug>(model: &Watched<D>) -> Vec<Time> {
    assert!(model.out.records().iter().all(|(time, job)| *time == job.created()));
    model.out.records().iter().map(|(time, _)| *time).collect()
}

#[test]
fn batches_come_from_the_first_time_until_the_limit_cuts_one() {
    let model = after(watched(Arrivals::new(2.0).first_at(0.5).batches(2.0).limit(5)), NEVER);
    assert_eq!((times(&model), model.door.generated()), (vec![0.5, 0.5, 2.5, 2.5, 4.5], 5));
    assert_eq!(times(&after(watched(Arrivals::new(2.0).limit(2)), NEVER)), [2.0, 4.0]);
    assert_eq!(times(&after(watched(Arrivals::at_start(3)), NEVER)), [0.0; 3]);
    assert_eq!(times(&after(watched(Arrivals::at_start(0)), NEVER)), [0.0; 0]);
}

#[test]
fn jobs_get_their_class_and_the_data_drawn_when_they_come() {
    let model = after(watched(Arrivals::new(2.0).class(3).data(|cx| cx.now() * 10.0)), 4.0);
    let job = |time: Time| (time, Job::new(time).with_class(3).with_data(time * 10.0));
    assert_eq!(model.out.records(), [job(2.0), job(4.0)]);
    assert_eq!(format!("{:?}", job(2.0).1), "Job { created: 2.0, class: 3, data: 20.0 }");

    let door = Arrivals::poisson(2.0).mix([1.0, 0.0, 3.0]).sizes(Uniform::new(1.0, 2.0));
    let runs = replicate(&watched(door), 200.0);
    for (class, share) in [0.25, 0.0, 0.75].into_iter().enumerate() {
        assert_estimates(&runs, 180.0 * 2.0 * share * 1.5, |model| {
            let jobs = model.out.records().iter().filter(|(_, job)| job.class() == class);
            jobs.map(|(_, job)| job.data).sum()
        });
    }
}

#[test]
fn arrivals_obey_start_and_stop() {
    for sim in both(|| Arrivals::new(2.0).stopped()) {
        let mut bench = TestBench::from(sim);
        for time in [1.0, 2.0, 10.5] {
            bench.input(time, |x| x.start.send(())).unwrap();
        }
        bench.input(6.0, |x| x.stop.send(())).unwrap().run_until(13.0).unwrap();
        assert_eq!(bench.sent(|y| &y.job), [3.0, 5.0, 12.5].map(|time| (time, Job::new(time))));
    }
}

#[test]
fn each_window_of_a_table_gets_a_poisson_count_of_its_own_rate() {
    let table = RateTable::new([(0.0, 1.0), (40.0, 2.0), (0.0, 3.0), (10.0, 4.0)]);
    let runs = replicate(&watched(Arrivals::new(table.clone())), 100.0);
    for (from, to, count) in [(0.0, 1.0, 0.0), (1.0, 2.0, 40.0), (3.0, 6.0, 0.0), (6.0, 10.0, 40.0)]
    {
        assert_estimates(&runs, 9.0 * count, |model| {
            times(model).iter().filter(|&time| (from..to).contains(&(time % 10.0))).count() as f64
        });
    }
    let once = times(&after(watched(Arrivals::new(table.once())), NEVER));
    assert!(once.len() > 80 && once.iter().all(|&time| time < 10.0));

    // Most intervals are longer than the whole table.
    let rare = watched(Arrivals::new(RateTable::per_window(1.0, [0.1, 0.0])));
    assert_estimates(&replicate(&rare, 2000.0), 90.0, |model| model.door.generated() as f64);
}

#[test]
fn bad_arrivals_are_refused_at_the_start_with_their_path() {
    let cases = [
        (Arrivals::poisson(-1.0), "a rate of 0 or more, but got -1"),
        (Arrivals::new(1.0).batches(2.5), "must be a whole number"),
        (Arrivals::new(1.0).mix([0.0]), "`mix` needs finite weights"),
        (Arrivals::new(1.0).first_at(-1.0), "the run starts at 0"),
        (Arrivals::new(RateTable::new([])), "at least one window"),
        (Arrivals::new(RateTable::per_window(1.0, [1, -2])), "window 2 of the table"),
    ];
    for (door, cause) in cases {
        let error = fault(|| Simulation::builder(watched(door.clone())));
        assert_eq!((error.path(), error.time()), (Some("door"), 0.0));
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_job_is_saved_with_its_class_and_data_and_read_without_them() {
    let job = Job::new(1.0).with_class(2).with_data(Some(7));
    assert_eq!(serde_json::from_str::<Job<_>>(&serde_json::to_string(&job).unwrap()).unwrap(), job);
    assert_eq!(serde_json::from_str::<Job>(r#"{"created":1.0}"#).unwrap(), Job::new(1.0));
}
