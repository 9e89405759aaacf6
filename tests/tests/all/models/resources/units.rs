//! A resource whose units are held across steps.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::{assert_close, assert_estimates, replicate};
use super::{benches, refusal, survives_snapshots_and_traces};

/// A job holds a unit through two steps. An arrival is turned away if `room` jobs are inside.
#[coupled(couplings(
    door.job -> gate.job,
    gate.job -> units.seize,
    units.granted -> first.job,
    first.done -> second.job,
    second.done -> units.release(()),
    second.done -> gate.ready(()),
))]
#[derive(Clone, Serialize, Deserialize)]
struct Ward<S: TimeSource> {
    door: Arrivals,
    gate: Buffer,
    units: Resource,
    first: Delay,
    second: Delay<Job, S>,
}

fn ward<S: TimeSource>(
    units: usize,
    room: usize,
    [arrivals, rate]: [f64; 2],
    second: S,
) -> Ward<S> {
    Ward {
        door: Arrivals::poisson(arrivals),
        gate: Buffer::new().servers(room).capacity(room),
        units: Resource::new(units),
        first: Delay::new(Exponential::new(rate)),
        second: Delay::new(second),
    }
}

#[test]
fn one_unit_held_for_two_steps_obeys_pollaczek_and_khinchine() {
    // The holding time has mean 1 and second moment 1.25.
    let model = ward(1, 1000, [0.6, 2.0], 0.5);
    let (runs, wait) = (replicate(&model, 3_000.0), 0.6 * 1.25 / (2.0 * 0.4));
    assert_estimates(&runs, wait, |ward| ward.units.wait().mean());
    assert_estimates(&runs, 0.6 * wait, |ward| ward.units.mean_waiting(3_000.0));
    assert_estimates(&runs, 0.6, |ward| ward.units.utilization(3_000.0));
    assert_estimates(&runs, 0.6 * 2_700.0, |ward| ward.units.wait().count() as f64);
    survives_snapshots_and_traces(&model, 100.0);
}

#[test]
fn it_solves_as_a_markov_chain() {
    // M/M/2/4 at load 1 has the weights 1, 1, 1/2, 1/4 and 1/8.
    let solution = Analysis::new(ward(2, 4, [1.0, 1.0], 0.0)).exact().unwrap();
    assert_close(solution.mean(|ward| ward.units.waiting() as f64).unwrap(), 0.5 / 2.875);
    assert_close(solution.mean(|ward| ward.units.held() as f64).unwrap(), 2.75 / 2.875);
}

#[test]
fn a_release_serves_the_first_in_line_or_the_lowest_class_of_its_step() {
    let job = |class, name| Job::new(0.0).with_class(class).with_data(name);
    for (resource, order) in [(Resource::new(1), "abcd"), (Resource::new(1).by_priority(), "acdb")]
    {
        for mut bench in benches(resource) {
            bench.input(0.0, |x| x.seize.send(job(5, 'a'))).unwrap();
            bench.input(1.0, |x| x.seize.send(job(1, 'b'))).unwrap();
            let with_release = |x: &mut Inputs<Resource<Job<char>>>| {
                x.seize.extend([job(0, 'c'), job(0, 'd')]);
                x.release.send(());
            };
            bench.input(2.0, with_release).unwrap();
            for time in [3.0, 4.0] {
                bench.input(time, |x| x.release.send(())).unwrap();
            }
            let sent = bench.run().unwrap().sent(|y| &y.granted);
            let sent = sent.iter().map(|(time, job)| (*time, job.data));
            assert!(sent.eq([0.0, 2.0, 3.0, 4.0].into_iter().zip(order.chars())));
        }
    }
}

#[test]
fn a_long_line_costs_little_for_each_job() {
    let mut sim = Simulation::builder(Resource::<u32>::new(1).by_priority()).build().unwrap();
    sim.inject(|x| x.seize.extend(0..100_000)).unwrap();
    (1..100_000).for_each(|_| sim.inject(|x| x.release.send(())).unwrap());
    assert_eq!((sim.model().waiting(), sim.model().wait().count()), (0, 100_000));
}

#[test]
fn mistakes_are_named() {
    assert_eq!(refusal(Resource::<Job>::new(0)), "a resource needs at least one unit");
    let mut sim = Simulation::builder(Resource::<Job>::new(2)).build().unwrap();
    let error = sim.inject(|x| x.release.send(())).unwrap_err();
    assert!(error.cause().starts_with("a unit was released that no job held"));
}
