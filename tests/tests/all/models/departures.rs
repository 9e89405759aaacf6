//! The sink that measures whole journeys.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::resources::survives_snapshots_and_traces;
use super::{assert_close, assert_estimates, on_both_engines, replicate};

#[coupled(couplings(door.job -> line.job, line.done -> exit.job))]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Tandem {
    door: Arrivals,
    line: Network,
    exit: Departures,
}

fn tandem(room: usize, stations: usize) -> Tandem {
    let line = Network::series(vec![Station::new(Exponential::new(2.0)).room(room); stations]);
    Tandem { door: Arrivals::poisson(1.0).mix([3.0, 1.0]), line, exit: Departures::new() }
}

#[test]
fn a_stay_in_two_queues_in_series_has_an_erlang_distribution() {
    // By Reich's theorem the two stays are independent, and each is exponential with rate 1.
    let runs = replicate(&tandem(usize::MAX, 2), 2000.0);
    assert_estimates(&runs, 2.0, |run| run.exit.stay_of(1).mean());
    assert_estimates(&runs, 4.743_865, |run| run.exit.stays().quantile(0.95));
    assert_estimates(&runs, 1.0 - 3.0 * (-2.0_f64).exp(), |run| {
        run.exit.stays_of(0).share_below(2.0)
    });
    assert_estimates(&runs, 1.0, |run| run.exit.throughput(2000.0));
}

#[test]
fn each_class_has_its_own_stays_since_the_reset() {
    let exit = on_both_engines(Departures::new(), |sim| {
        sim.inject(|x| x.job.send(Job::new(-9.0))).unwrap();
        sim.run_until(2.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_until(5.0).unwrap();
        let jobs = [(1.0, 0), (4.0, 7), (3.0, 7)];
        let jobs = jobs.map(|(created, class)| Job::new(created).with_class(class));
        sim.inject(|x| x.job.extend(jobs)).unwrap();
    });
    assert_eq!([0, 1, 7].map(|class| exit.stay_of(class).sum()), [4.0, 0.0, 3.0]);
    assert_eq!([exit.stays().quantile(1.0), exit.stays_of(7).quantile(1.0)], [4.0, 2.0]);
    assert_eq!((exit.stay().count(), exit.throughput(8.0)), (3, 0.5));
}

#[test]
fn it_can_be_saved_traced_and_left_in_a_markov_chain() {
    survives_snapshots_and_traces(&tandem(2, 2), 50.0);
    let solution = Analysis::new(tandem(0, 1)).exact().unwrap();
    assert_close(solution.output_rate("line.done").unwrap(), 2.0 / 3.0);
}
