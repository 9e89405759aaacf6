//! A bouncing ball. The lesson: a state event is the root of a polynomial, so it is found exactly
//! and without search, and a coupling says what it does to the state.
//!
//! ```text
//! gravity --> velocity --> height --+--> floor --+--> impacts
//!                ^           ^      +--> path    |
//!                +-- reset --+-------------------+
//! ```
//!
//! `cargo run -p devs-models --example bouncing_ball [FILE.svg]` lists the impacts and plots the
//! trajectory.

mod plot;

use std::error::Error;

use devs_models::blocks::Recorder;
use devs_models::hybrid::{Constant, Integrator, Signal, SignalRecorder, Threshold};
use devs_runtime::prelude::*;

const GRAVITY: f64 = 9.81;
const DROP: f64 = 10.0;
/// The share of its speed that the ball keeps in a bounce.
const RESTITUTION: f64 = 0.8;
/// An ideal ball bounces infinitely often in a finite time. This one stays down when it lands
/// more slowly than this.
const STICKING_SPEED: f64 = 0.1;

#[coupled(
    couplings(
        gravity.output -> velocity.derivative,
        velocity.output -> height.derivative,
        height.output -> floor.input,
        height.output -> path.input,
        floor.falling(_) -> height.reset(0.0),
        floor.falling(h) -> velocity.reset(rebound(h.slope())),
        // From then on the floor carries the weight.
        floor.falling(h) -> velocity.derivative(Signal::ZERO) if rebound(h.slope()) == 0.0,
        floor.falling(h) -> impacts.job(-h.slope()),
    ),
)]
struct Ball {
    gravity: Constant,
    velocity: Integrator,
    height: Integrator,
    floor: Threshold,
    path: SignalRecorder,
    /// The time and speed of each impact.
    impacts: Recorder<f64>,
}

fn rebound(velocity: f64) -> f64 {
    if -velocity < STICKING_SPEED { 0.0 } else { -RESTITUTION * velocity }
}

/// Drops the ball and runs until it lies still.
fn drop_ball() -> Result<Simulation<Ball>, devs_runtime::Error> {
    let ball = Ball {
        gravity: Constant::new(-GRAVITY),
        velocity: Integrator::new(0.0),
        height: Integrator::new(DROP),
        floor: Threshold::new(0.0),
        path: SignalRecorder::every(0.02),
        impacts: Recorder::new(),
    };
    let mut sim = Simulation::builder(ball).build()?;
    sim.run()?;
    Ok(sim)
}

/// Each flight lasts `RESTITUTION` times as long as the one before, so the times are the sums of a
/// geometric series.
fn exact_time(bounces_before: i32) -> Time {
    let series = RESTITUTION * (1.0 - RESTITUTION.powi(bounces_before)) / (1.0 - RESTITUTION);
    (2.0 * DROP / GRAVITY).sqrt() * (1.0 + 2.0 * series)
}

fn main() -> Result<(), Box<dyn Error>> {
    let sim = drop_ball()?;
    let ball = sim.model();
    println!("impact   time (s)  speed (m/s)  error in time (s)");
    for (before, (time, speed)) in (0..).zip(ball.impacts.records()) {
        println!("{:6} {time:10.6} {speed:12.6} {:18.1e}", before + 1, time - exact_time(before));
    }

    println!("The height took {} steps.", ball.height.steps());

    // The samples alone would cut the corners.
    let impacts = ball.impacts.records().iter().map(|&(time, _)| (time, 0.0));
    let mut path: Vec<_> = ball.path.samples(sim.now().ceil() + 1.0).chain(impacts).collect();
    path.sort_by(|a, b| a.0.total_cmp(&b.0));
    plot::draw("bouncing-ball.svg", ["time (s)", "height (m)"], vec![("height".to_owned(), path)])
}

#[test]
fn the_ball_lands_at_the_exact_times_and_comes_to_rest() {
    let sim = drop_ball().unwrap();
    let ball = sim.model();
    // It lands at 14.007 m/s, and 14.007 * 0.8^23 is the first speed below 0.1.
    assert_eq!(ball.impacts.records().len(), 24);
    for (before, (time, _)) in (0..).zip(ball.impacts.records()) {
        assert!((time - exact_time(before)).abs() < 1e-12, "impact {before} is at {time}");
    }
    assert_eq!((sim.next_event(), ball.height.value(100.0)), (NEVER, 0.0));
}
