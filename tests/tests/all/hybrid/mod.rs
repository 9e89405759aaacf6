//! Quantised-state integration, the blocks around it, and the networked control loop.

mod bad_parameters;
mod control;
mod exact_times;
mod integration;
mod piling_up;
mod pulses;
mod sampling;
mod snapshots;
mod sources_and_functions;
mod state_events;
mod stiff;
mod switching;

use devs_models::hybrid::Method;
use devs_runtime::{Model, Simulation};

const METHODS: [Method; 3] = [Method::Qss1, Method::Qss2, Method::Qss3];
const IMPLICIT: [Method; 3] = [Method::Liqss1, Method::Liqss2, Method::Liqss3];

fn start<M: Model>(model: M) -> Simulation<M> {
    Simulation::builder(model).build().unwrap()
}

/// A run's warnings, one on a line.
fn warnings<M: Model>(sim: &Simulation<M>) -> String {
    sim.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

#[track_caller]
fn assert_within(found: f64, exact: f64, tolerance: f64) {
    assert!((found - exact).abs() <= tolerance, "{found} is not within {tolerance:e} of {exact}");
}
