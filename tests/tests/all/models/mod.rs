//! The bundled blocks and models, against values worked out by hand or from theory.

mod allocation;
mod arrivals;
mod assign;
mod blocks;
mod csma_cd;
mod departures;
mod devstone;
mod gpt;
mod grids;
mod health_care;
mod load_balancer;
mod queue;
mod resources;
mod ring;
mod station;
mod statistics;
mod tools;

use std::fmt::Debug;

use devs_models::statistics::Tally;
use devs_runtime::{Model, Simulation, Time};

use crate::engines::ENGINES;

/// Drives the model on both engines, checks that its whole state ends the same to the bit, and
/// gives it back.
#[track_caller]
fn on_both_engines<M: Model + Clone + Debug>(model: M, drive: impl Fn(&mut Simulation<M>)) -> M {
    let [composed, interpreted] = ENGINES.map(|engine| {
        let mut sim = engine.build(Simulation::builder(model.clone()).seed(11)).unwrap();
        drive(&mut sim);
        sim.into_model()
    });
    assert_eq!(format!("{composed:?}"), format!("{interpreted:?}"));
    composed
}

/// The model after a run to `end` on both engines.
#[track_caller]
fn after<M: Model + Clone + Debug>(model: M, end: Time) -> M {
    on_both_engines(model, |sim| sim.run_until(end).unwrap())
}

/// Sixteen independent runs to `end`, of which the first tenth is a warm-up.
fn replicate<M: Model + Clone>(model: &M, end: Time) -> Vec<M> {
    let run = |replication| {
        let builder = Simulation::builder(model.clone()).seed(1).replication(replication);
        let mut sim = builder.build().unwrap();
        sim.run_until(end / 10.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_until(end).unwrap();
        sim.into_model()
    };
    (0..16).map(run).collect()
}

/// The mean is within four standard errors of `exact`, and they are small enough to mean something.
#[track_caller]
fn assert_estimates<M>(runs: &[M], exact: f64, metric: impl Fn(&M) -> f64) {
    let values: Tally = runs.iter().map(metric).collect();
    let (mean, error) = (values.mean(), values.deviation() / (runs.len() as f64).sqrt());
    assert!((mean - exact).abs() <= 4.0 * error, "{mean} ± {error} is not {exact}");
    assert!(error <= 0.04 * exact, "{mean} ± {error} is too vague");
}

#[track_caller]
fn assert_close(value: f64, exact: f64) {
    assert!((value - exact).abs() <= 1e-9 * exact.abs(), "{value} is not {exact}");
}
