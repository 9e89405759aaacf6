//! Wrong options fail the run at its start, with the path of their block.

use devs_models::prelude::*;

use super::{OpenNetwork, exponential, open};
use crate::engines::fault;

#[test]
fn a_station_refuses_wrong_options() {
    let desk = || exponential(1.0);
    let cases = [
        (desk().servers(0), "at least one server"),
        (Station::new(-1.0), "a duration of 0 or more"),
        (desk().service_of(3, Uniform::new(2.0, 1.0)), "0 <= low <= high"),
        (desk().patience(f64::NAN), "a duration of 0 or more"),
        (desk().breakdowns(1.0, Exponential::new(-1.0)), "a rate of 0 or more"),
        (desk().outages(1.0, -1.0), "a duration of 0 or more"),
        (desk().balking([0.5, 1.5]), "chances from 0 to 1"),
        (desk().preemptive(), "needs priorities"),
        (desk().on_interruption(Interruption::Restart), "no job would be interrupted"),
        (desk().handover(Handover::NewCrew), "needs `shifts`"),
        (desk().shifts([]), "a shift with at least one server"),
        (desk().shifts([(1, 0.0)]), "longer than 0"),
        (desk().shifts([(1, NEVER), (2, 1.0)]), "only the last for ever"),
        (desk().shifts([(1, 1.0)]).servers(2), "drop `servers`"),
        (desk().discipline(Discipline::Sharing).priority_by_class(), "cannot be priorities"),
        (desk().servers(usize::MAX).backlog(Job::new(0.0)), "the memory"),
    ];
    for (desk, cause) in cases {
        let error = fault(|| Simulation::builder(open(&[], desk.clone())));
        assert_eq!((error.path(), error.time()), (Some("desk"), 0.0));
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_station_refuses_a_wrong_job_when_it_comes() {
    let cases = [
        (exponential(1.0).priorities([0]), 1, "class 1 came, but `priorities` lists 1"),
        (exponential(1.0), usize::MAX, "class must be below 65536"),
        (exponential(1.0).distributions(), 65_536, "class must be below 65536"),
        (exponential(1.0).priority_by(|_| f64::NAN), 0, "priority is NaN"),
        (exponential(1.0).balking_by(|_, _| 2.0), 0, "chance of balking"),
        (Station::from_job(|_, _| -2.0), 0, "a service time must be 0 or more, but is -2"),
    ];
    for (desk, class, cause) in cases {
        let mut sim = Simulation::builder(desk).build().unwrap();
        let error = sim.inject(|x| x.job.send(Job::new(0.0).with_class(class))).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_network_refuses_wrong_routes_and_names_a_wrong_station() {
    let net = || Network::new([exponential(1.0), exponential(1.0)]);
    let cases = [
        (Network::new([]), "needs a station"),
        (net().routing([[0.0, 1.0]]), "needs 2 rows, but has 1"),
        (net().routing([[0.0, 1.0], [0.6, 0.6]]), "from station 1: it needs 2 chances"),
        (net().routing([[f64::NAN, 0.0]; 2]), "from station 0: it needs 2 chances"),
        (net().route(2, Route::Leave), "there are only 2 stations"),
        (net().entry(Route::To(2)), "the entry: it names station 2"),
        (net().entry(Route::ShortestQueue(vec![])), "it lists no station"),
        (net().path_of(1, [1, 2]), "from station 1: it names station 2"),
        (net().path_of(1, [0, 1, 0]), "class 1 has station 0 twice"),
        (net().names(["one"]), "lists 1 for 2 stations"),
        (
            Network::series([exponential(1.0), exponential(1.0).servers(0)]),
            "`stations[1]`: a station",
        ),
    ];
    for (net, cause) in cases {
        let model = OpenNetwork { door: Arrivals::at_start(0), net };
        let error = fault(|| Simulation::builder(model.clone()));
        assert_eq!((error.path(), error.time()), (Some("net"), 0.0));
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_station_that_nobody_repairs_warns() {
    let model = open(&[], exponential(1.0).breakdowns_repaired_elsewhere(1.0));
    let warnings = Simulation::builder(model).build().unwrap().warnings();
    assert!(warnings[0].path() == "desk" && warnings[0].cause().contains("`repaired`"));
}

#[test]
#[should_panic = "add `.distributions()`"]
fn percentiles_must_be_asked_for() {
    let _ = exponential(1.0).waits();
}
