//! The exact value lies inside the interval of a simulation of the same struct.

use devs_markov::Analysis;
use devs_models::load_balancer::LoadBalancer;
use devs_models::multiprocessor::Multiprocessor;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::Model;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use super::models::{Pool, Tandem};

const END: Time = 5000.0;

/// Four standard errors either side of the mean of 16 replications, which must be within 5%.
#[track_caller]
fn assert_inside<M: Model + Clone>(model: &M, exact: f64, measure: fn(&M) -> f64) {
    let replicate = |replication| {
        let mut sim =
            Simulation::builder(model.clone()).seed(11).replication(replication).build().unwrap();
        sim.run_until(50.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_until(END).unwrap();
        measure(sim.model())
    };
    let values: devs_models::statistics::Tally = (0..16).map(replicate).collect();
    let reach = 4.0 * values.deviation() / 16.0_f64.sqrt();
    assert!(
        (values.mean() - exact).abs() < reach && reach < 0.05 * exact,
        "{exact} against {} ± {reach}",
        values.mean()
    );
}

#[test]
fn the_finite_queue() {
    let model = SingleServerQueue::new(0.9, 1.0).capacity(5);
    let solution = Analysis::new(model.clone()).exact().unwrap();
    let jobs = solution
        .mean(|model| (model.station.buffer.waiting() + model.station.buffer.in_service()) as f64);
    let sojourn = jobs.unwrap() / solution.output_rate("station.done").unwrap();
    assert_inside(&model, sojourn, SingleServerQueue::sojourn);
}

#[test]
fn the_loss_system() {
    let model = Pool::new(3.0, Exponential::new(1.0), 4, 4);
    let held =
        Analysis::new(model.clone()).exact().unwrap().mean(|pool| pool.servers.held() as f64);
    assert_inside(&model, held.unwrap(), |pool| pool.servers.mean_held(END));
}

#[test]
fn the_tandem() {
    let model = Tandem::new(0.9, [1.0, 1.2], [4, 3]);
    let throughput = Analysis::new(model.clone()).exact().unwrap().input_rate("sink.job");
    assert_inside(&model, throughput.unwrap(), |tandem| tandem.sink.throughput(END));
}

#[test]
fn the_load_balancer() {
    let model = LoadBalancer::new(2.0, 0.3, [1.0, 1.0]);
    let throughput = Analysis::new(model.clone()).exact().unwrap().output_rate("cluster.done");
    assert_inside(&model, throughput.unwrap(), |model| model.throughput(END));
}

#[test]
fn the_multiprocessor() {
    let model = Multiprocessor::new(5, 0.2);
    let power = Analysis::new(model.clone()).exact().unwrap().mean(|model| model.working() as f64);
    assert_inside(&model, power.unwrap(), |model| model.power(END));
}
