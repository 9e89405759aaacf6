//! The networked control loop, against the exact solution of the sampled system.

use devs_models::hybrid::Method;
use devs_models::networked_control::NetworkedControl;
use devs_models::statistics::Tally;
use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};
use devs_runtime::rand_distr::StandardNormal;
use devs_runtime::times::Uniform;
use devs_runtime::{Builder, Simulation, Time};
use devs_tests::allocations;

use super::{METHODS, assert_within, start};
use crate::engines::ENGINES;

const NOISE_VARIANCE: f64 = 0.001;
const PERIODS: u32 = 10_000;

fn noisy_loop(max_delay: Time) -> Builder<NetworkedControl> {
    Simulation::builder(NetworkedControl::new(Uniform::new(0.0, max_delay), NOISE_VARIANCE)).seed(1)
}

#[test]
fn without_noise_the_plant_follows_the_exact_trajectory() {
    let exact = [0.389577, 1.173095, 1.793245, 1.842799, 1.322490, 0.616327, 0.210403, 0.359834];
    for method in METHODS {
        let mut sim = start(NetworkedControl::new(Uniform::new(0.3, 0.3), 0.0).method(method));
        for (time, exact) in (1..).zip(exact) {
            sim.run_until(f64::from(time)).unwrap();
            assert_within(sim.model().position(sim.now()), exact, 1e-4);
        }
    }
}

/// One run's mean squared error, from the plant's closed form and with no DEVS in it.
fn closed_form_run(max_delay: Time, rng: &mut Xoshiro256PlusPlus) -> f64 {
    let (mut position, mut velocity, mut error, mut cost) = (0.0, 0.0, 1.0, 0.0);
    for _ in 0..PERIODS {
        let sample = position + NOISE_VARIANCE.sqrt() * rng.sample::<f64, _>(StandardNormal);
        let delay = max_delay * rng.random::<f64>();
        for (force, span) in [(error, delay), (1.0 - sample, 1.0 - delay)] {
            let (terminal, decay) = (force / 0.8, f64::exp(-0.8 * span));
            position += terminal * span + (velocity - terminal) * (1.0 - decay) / 0.8;
            velocity = terminal + (velocity - terminal) * decay;
            cost += force * force * span;
            error = force;
        }
    }
    cost / f64::from(PERIODS)
}

#[test]
fn the_mean_squared_errors_are_within_four_standard_errors() {
    // The whole study takes too long without optimisation.
    let runs = if cfg!(debug_assertions) { 1 } else { 15 };
    // From the second moments of the sampled loop.
    let expected = [0.002852, 0.003191, 0.003678, 0.004422, 0.005670, 0.008159, 0.015453];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for (tenths, expected) in (1..).zip(expected) {
        let max_delay = f64::from(tenths) / 10.0;
        let (mut spread, mut found) = (Tally::default(), Tally::default());
        for _ in 0..30 {
            spread.record(closed_form_run(max_delay, &mut rng));
        }
        for run in 0..runs {
            let mut sim =
                noisy_loop(max_delay).replication(100 * run + tenths as u64).build().unwrap();
            sim.run_until(f64::from(PERIODS)).unwrap();
            found.record(sim.model().mean_squared_error(sim.now()));
        }
        assert_within(found.mean(), expected, 4.0 * spread.deviation() / (runs as f64).sqrt());
    }
}

#[test]
fn the_engines_agree_to_the_bit() {
    let [composed, interpreted] = ENGINES.map(|engine| {
        let mut sim = engine.build(noisy_loop(1.2)).unwrap();
        sim.run_until(100.0).unwrap();
        let model = sim.model();
        (
            model.mean_squared_error(100.0),
            model.position(100.0),
            model.steps(),
            model.lost_samples(),
        )
    });
    assert_eq!(composed, interpreted);
}

#[test]
fn the_methods_see_the_same_noise_and_delays() {
    let [second, third] = [Method::Qss2, Method::Qss3].map(|method| {
        let model = NetworkedControl::new(Uniform::new(0.0, 0.4), NOISE_VARIANCE);
        let mut sim = start(model.method(method));
        sim.run_until(100.0).unwrap();
        sim.model().position(100.0)
    });
    assert_within(second, third, 1e-4);
}

#[test]
fn a_warm_up_forgets_the_first_swings() {
    let mut sim = start(NetworkedControl::new(Uniform::new(0.1, 0.1), 0.0));
    sim.run_until(200.0).unwrap();
    sim.reset_statistics().unwrap();
    assert_eq!(sim.model().steps(), 0);
    sim.run_until(300.0).unwrap();
    // What is left is a ripple of a few quanta.
    assert_within(sim.model().mean_squared_error(300.0), 0.0, 1e-8);
}

#[test]
fn a_warm_run_allocates_nothing() {
    let mut sim = noisy_loop(0.4).build().unwrap();
    sim.run_until(10.0).unwrap();
    let ((), usage) = allocations::measure(|| sim.run_until(500.0).unwrap());
    assert_eq!(usage.allocations, 0);
}
