//! The threshold detector, alone and in a bouncing ball.

use devs_models::blocks::Recorder;
use devs_models::hybrid::{Constant, Integrator, Quantum, SampleHold, Signal, Threshold};
use devs_runtime::prelude::*;

use super::{METHODS, assert_within};
use crate::engines::ENGINES;

const RISE: bool = true;
const FALL: bool = false;

#[coupled(
    inputs(input: Signal),
    couplings(
        input -> threshold.input,
        threshold.rising(_) -> seen.job(RISE),
        threshold.falling(_) -> seen.job(FALL),
    ),
)]
struct Watch {
    threshold: Threshold,
    seen: Recorder<bool>,
}

/// The crossings of a signal made of these pieces. The run starts with the first.
fn crossings(threshold: Threshold, pieces: &[(Time, Signal)]) -> Vec<(Time, bool)> {
    let watch = Watch { threshold, seen: Recorder::new() };
    let mut sim = Simulation::builder(watch).start_at(pieces[0].0).build().unwrap();
    for &(time, piece) in pieces {
        sim.run_until(time).unwrap();
        sim.inject(|x| x.input.send(piece)).unwrap();
    }
    sim.run().unwrap();
    let Watch { threshold, seen } = sim.into_model();
    assert_eq!(threshold.crossings(), seen.records().len() as u64);
    seen.into_records()
}

#[test]
fn both_roots_of_one_parabola_are_found() {
    for begin in [0.0, -7.0, 1e15] {
        // 2 + (t - 1)(t - 3)
        let seen = crossings(Threshold::new(2.0), &[(begin, Signal::quadratic(5.0, -4.0, 1.0))]);
        assert_eq!(seen, [(begin + 1.0, FALL), (begin + 3.0, RISE)]);
    }
}

#[test]
fn a_double_root_is_no_crossing_and_a_graze_is_two() {
    let parabola = [(0.0, Signal::quadratic(1.0, -2.0, 1.0))];
    assert_eq!(crossings(Threshold::new(0.0), &parabola), []);
    let [(fall, FALL), (rise, RISE)] = crossings(Threshold::new(1e-12), &parabola)[..] else {
        panic!("a fall and a rise were due");
    };
    assert_within(fall, 1.0 - 1e-6, 1e-9);
    assert_within(rise, 1.0 + 1e-6, 1e-9);
}

#[test]
fn a_vanishing_curvature_does_not_move_the_crossing() {
    for bend in [0.0, 1e-18, -1e-18, 1e-300, -1e-300] {
        let seen = crossings(Threshold::new(1.0), &[(0.0, Signal::quadratic(0.0, 2.0, bend))]);
        assert_eq!(seen[0], (0.5, RISE));
    }
}

#[test]
fn a_jump_over_the_level_is_a_crossing_and_a_jump_onto_it_is_not() {
    let pieces = [(0.0, 2.0), (1.0, 0.0), (2.0, 1.0), (3.0, 0.0), (4.0, 2.0)];
    let pieces = pieces.map(|(time, value)| (time, Signal::constant(value)));
    assert_eq!(crossings(Threshold::new(1.0), &pieces), [(1.0, FALL), (4.0, RISE)]);
}

#[test]
fn a_new_piece_cancels_the_crossing_of_the_old() {
    let pieces = [(0.0, Signal::linear(0.0, 1.0)), (0.5, Signal::linear(0.5, 0.25))];
    assert_eq!(crossings(Threshold::new(1.0), &pieces), [(2.5, RISE)]);
}

#[test]
fn hysteresis_ignores_what_stays_between_its_levels() {
    let pieces = [(0.0, -1.0, 1.0), (3.0, 0.5, 0.0), (4.0, 1.5, -1.0)];
    let pieces = pieces.map(|(time, value, slope)| (time, Signal::linear(value, slope)));
    assert_eq!(crossings(Threshold::between(0.0, 1.0), &pieces), [(2.0, RISE), (5.5, FALL)]);
}

#[coupled(couplings(
    gravity.output -> velocity.derivative,
    velocity.output -> height.derivative,
    velocity.output -> landing.input,
    height.output -> floor.input,
    floor.falling(_) -> height.reset(0.0),
    floor.falling(_) -> landing.trigger(()),
    floor.falling(_) -> impacts.job(()),
    landing.output(v) -> velocity.reset(-0.5 * v.value()),
))]
struct Ball {
    gravity: Constant,
    velocity: Integrator,
    height: Integrator,
    floor: Threshold,
    landing: SampleHold,
    impacts: Recorder<()>,
}

#[test]
fn a_ball_lands_at_the_exact_times() {
    // QSS3 follows a parabola exactly. The others are off by some quanta over the speed.
    let accuracies = [(1e-4, 3e-3), (1e-6, 3e-5), (1e-5, 1e-12)];
    for (method, (quantum, tolerance)) in METHODS.into_iter().zip(accuracies) {
        for engine in ENGINES {
            let at = |x| Integrator::new(x).method(method).quantum(Quantum::absolute(quantum));
            let ball = Ball {
                gravity: Constant::new(-2.0),
                velocity: at(0.0),
                height: at(1.0),
                floor: Threshold::new(0.0),
                landing: SampleHold::on_trigger(),
                impacts: Recorder::new(),
            };
            let mut sim = engine.build(Simulation::builder(ball)).unwrap();
            sim.run_until(2.8).unwrap();
            let impacts = sim.model().impacts.records();
            assert_eq!(impacts.len(), 4, "{method:?}: {impacts:?}");
            for (&(time, ()), exact) in impacts.iter().zip([1.0, 2.0, 2.5, 2.75]) {
                assert_within(time, exact, tolerance);
            }
        }
    }
}
