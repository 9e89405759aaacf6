//! Stations on both engines, in snapshots and in traces.

use devs_models::prelude::*;
use devs_runtime::Model;
use devs_runtime::trace::Event;
use devs_tests::allocations::measure;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Open, OpenNetwork, exponential, open};
use crate::models::{after, on_both_engines};

/// Between them they have every option that can be saved.
fn stations() -> [Station; 5] {
    let mixed = Station::new(Erlang::new(2, 2.0)).service_of(1, Triangular::new(0.0, 1.0, 2.0));
    [
        mixed.clone().servers(2).room(3),
        mixed.clone().room(5).priority_by_class().preemptive().patience(4.0).distributions(),
        mixed.clone().discipline(Discipline::Random).balking([0.0, 0.2, 0.9]).breakdowns(5.0, 1.0),
        mixed
            .clone()
            .discipline(Discipline::Sharing)
            .capacity(4)
            .outages(Exponential::new(0.1), 1.0),
        mixed.shifts([(2, 5.0), (1, 3.0)]).handover(Handover::NewCrew).backlog(Job::new(0.0)),
    ]
}

fn assert_goes_on_after_saving<M>(model: M)
where
    M: Model + Clone + std::fmt::Debug + Serialize + DeserializeOwned,
{
    let mut sim = Simulation::builder(model.clone()).seed(11).build().unwrap();
    for time in [13.0, 50.0] {
        sim.run_until(time).unwrap();
        // One more step can leave jobs on their way out.
        sim.step().unwrap();
        sim = sim.snapshot().unwrap().restore_interpreted().unwrap();
    }
    sim.run_until(200.0).unwrap();
    assert_eq!(format!("{:?}", sim.model()), format!("{:?}", after(model, 200.0)));
}

#[test]
fn a_saved_station_or_network_goes_on_as_the_original() {
    stations().into_iter().for_each(|desk| assert_goes_on_after_saving(open(&[0.7, 0.5], desk)));
    let door = Arrivals::new(RateTable::per_window(9.0, [9, 2])).mix([1.0, 1.0]).batches(2.0);
    let net = Network::series(stations()).entry(Route::ShortestQueue(vec![0, 1]));
    assert_goes_on_after_saving(OpenNetwork { door, net });
}

#[test]
fn a_closure_is_refused_when_saving_with_the_way_out() {
    let sim = Simulation::builder(open(&[], Station::from_job(|_, _| 1.0))).build().unwrap();
    let error = sim.snapshot().unwrap_err().to_string();
    assert!(error.contains("the closure of `from_job`; use `service_of`"), "{error}");
}

#[test]
fn every_job_is_accounted_for_and_littles_law_holds_exactly() {
    for desk in stations().into_iter().take(4) {
        let mut model = open(&[0.7, 0.5], desk);
        model.doors = model.doors.into_iter().map(|door| door.limit(300)).collect();
        let total = on_both_engines(model, |sim| sim.run_until(2000.0).unwrap()).desk.total();
        assert_eq!(total.served() + total.lost + total.balked + total.reneged, 600);
        // Those who give up have been there for their patience of 4.
        let stays = total.stay.sum() + 4.0 * total.reneged as f64;
        assert!((total.present().integral(2000.0) - stays).abs() < 1e-8, "{total:?}");
    }
}

#[test]
fn the_station_without_options_does_just_what_the_general_one_does() {
    for (servers, room) in [(1, usize::MAX), (1, 2), (3, 1), (usize::MAX, 0)] {
        let desk = exponential(1.0).service_of(1, 0.5).servers(servers).room(room);
        let [plain, general] = [desk.clone(), desk.distributions()].map(|desk| {
            let desk = after(open(&[0.5, 0.8], desk), 300.0).desk;
            [0, 1].map(|class| desk.of_class(class))
        });
        for (plain, general) in plain.iter().zip(general) {
            assert_eq!(
                (plain.lost, plain.wait, plain.stay),
                (general.lost, general.wait, general.stay)
            );
            assert!((plain.present().mean(300.0) - general.present().mean(300.0)).abs() < 1e-12);
        }
    }
}

#[test]
fn a_very_long_line_is_served_and_given_up_in_any_order() {
    for discipline in [Discipline::FirstIn, Discipline::LastIn, Discipline::Random] {
        let mut model = open(&[], Station::new(1.0).discipline(discipline).patience(9_999.5));
        model.doors.push(Arrivals::at_start(20_000));
        let mut sim = Simulation::builder(model).build().unwrap();
        sim.run().unwrap();
        let total = sim.model().desk.total();
        assert_eq!((total.served(), total.reneged, sim.now()), (10_000, 10_000, 10_000.0));
    }
}

#[test]
fn a_trace_shows_what_a_station_and_a_network_hold() {
    fn lines<M: Model>(model: M) -> String {
        let (mut sim, mut lines) = (Simulation::builder(model).build().unwrap(), String::new());
        sim.observe(&mut |event: &Event| lines += &format!("{event}\n")).run_until(1.0).unwrap();
        lines
    }
    let (door, desk) = (Arrivals::at_start(3).class(1), Station::new(2.0).room(1));
    let station = lines(Open { doors: vec![door.clone()], desk: desk.clone() });
    let state =
        "waiting: 1, serving: [Job { created: 0.0, class: 1 }], servers: 1, served: 0, lost: 1";
    assert!(station.contains(state), "{station}");
    let network = lines(OpenNetwork { door, net: Network::new([desk]).names(["till"]) });
    assert!(network.contains("till.waiting: 1, till.serving: 1, till.blocked: 0"), "{network}");
}

#[test]
fn a_warm_network_does_not_allocate() {
    let choosy = exponential(1.0).room(3).priority_by_class().preemptive().patience(0.5);
    let net =
        Network::series([exponential(1.0).servers(2).room(2), choosy, exponential(1.0).room(0)]);
    let door = Arrivals::poisson(2.0).mix([1.0, 1.0]);
    let mut sim = Simulation::builder(OpenNetwork { door, net }).build().unwrap();
    sim.run_until(2000.0).unwrap();
    assert_eq!(measure(|| sim.run_until(2100.0).unwrap()).1.allocations, 0);
}
