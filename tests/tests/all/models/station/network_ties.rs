//! Jobs that move within a network at the time of another event, and other rare meetings.

use devs_markov::Analysis;
use devs_models::prelude::*;
use devs_runtime::ErrorKind;

use super::{OpenNetwork, exponential};
use crate::models::{assert_estimates, replicate};

/// The model at time 50, after bags of jobs of these classes.
macro_rules! after {
    ($builder:expr, $($time:expr => $classes:expr),*) => {{
        let mut sim = $builder.build().unwrap();
        $(
            sim.run_until($time).unwrap();
            sim.inject(|x| x.job.extend($classes.map(|class| Job::new($time).with_class(class)))).unwrap();
        )*
        sim.run_until(50.0).unwrap();
        sim.into_model()
    }};
}

#[test]
fn all_due_services_end_before_a_job_returns_to_its_station() {
    for classes in [[0, 1, 2], [1, 0, 2]] {
        let station = Station::new(5.0).servers(2).outages(5.0, 10.0);
        let network = Network::new([station]).route_of(0, 0, Route::To(0));
        assert_eq!(
            after!(Simulation::builder(network), 0.0 => classes)[0].of_class(1).stay.max(),
            5.0
        );
    }
}

#[test]
fn jobs_may_return_to_a_service_of_no_time_but_not_for_ever() {
    for seed in 0..20 {
        let network = Network::new([Station::new(0.0).patience(1.0)]).routing([[0.5]]);
        let total = after!(Simulation::builder(network).seed(seed), 0.0 => [0, 0])[0].total();
        assert_eq!((total.reneged, total.served()), (0, total.arrived));
    }
    let endless = Network::new([Station::new(0.0)]).route(0, Route::To(0));
    let mut sim = Simulation::builder(endless).zero_time_limit(1000).build().unwrap();
    sim.inject(|x| x.job.extend([Job::new(0.0); 2])).unwrap();
    assert_eq!(sim.run().unwrap_err().kind(), ErrorKind::Illegitimate);
}

#[test]
fn a_job_moves_in_after_the_next_stations_own_events() {
    let closing = Station::new(1.0).room(0).shifts([(1, 5.0), (0, 5.0)]);
    let line =
        after!(Simulation::builder(Network::series([Station::new(5.0), closing])), 0.0 => [0]);
    assert_eq!((line[0].total().blocked.max(), line[1].total().wait.max()), (5.0, 0.0));

    let emptying = Station::new(10.0).patience(2.0).balking([0.0, 0.0, 1.0]);
    let line = Network::series([Station::new(2.0), emptying]).entry_of(1, Route::To(1));
    assert_eq!(after!(Simulation::builder(line), 0.0 => [1, 1, 0])[1].total().balked, 0);
}

#[test]
fn shared_services_that_tie_in_tenths_end_together() {
    let station = Station::new(0.2).service_of(1, 0.1).servers(3).outages(0.5, 10.0);
    let builder = Simulation::builder(station.discipline(Discipline::Sharing)).resolution(1e-6);
    let station = after!(builder, 0.2 => [0], 0.3 => [0], 0.4 => [1]);
    assert_eq!((station.of_class(0).stay.max(), station.of_class(1).stay.max()), (0.2, 0.1));
}

#[test]
fn a_server_who_stays_to_finish_can_be_pre_empted() {
    let station = Station::new(10.0).service_of(0, 1.0).priority_by_class().preemptive();
    let station = after!(Simulation::builder(station.shifts([(2, 1.0), (1, NEVER)])), 0.0 => [1, 1], 2.0 => [0]);
    // The second job has 8 left at time 2, and waits for the first to end at 10.
    assert_eq!((station.of_class(0).wait.max(), station.of_class(1).stay.max()), (0.0, 18.0));
}

#[test]
fn a_chain_holds_a_job_that_starts_and_is_pre_empted_at_once() {
    let second = exponential(1.0).room(1).priority_by_class().preemptive();
    let net = Network::series([exponential(2.0).room(0), second]);
    let model = OpenNetwork { door: Arrivals::poisson(1.5).mix([1.0, 1.0]), net };
    let solution = Analysis::new(model.clone()).exact().unwrap();
    let present = solution.mean(|model| model.net[1].present() as f64).unwrap();
    assert_estimates(&replicate(&model, 1500.0), present, |run| {
        run.net[1].total().present().mean(1500.0)
    });
}
