//! Quantised-state integration, the blocks around it, and the networked control loop.

mod bad_parameters;
mod control;
mod integration;
mod sampling;
mod snapshots;
mod sources_and_functions;
mod state_events;

use devs_models::hybrid::Method;
use devs_runtime::{Model, Simulation};

const METHODS: [Method; 3] = [Method::Qss1, Method::Qss2, Method::Qss3];

fn start<M: Model>(model: M) -> Simulation<M> {
    Simulation::builder(model).build().unwrap()
}

#[track_caller]
fn assert_within(found: f64, exact: f64, tolerance: f64) {
    assert!((found - exact).abs() <= tolerance, "{found} is not within {tolerance:e} of {exact}");
}
