//! Events that pile up end in an error or a warning, and sound models that look alike do not.

use devs_models::hybrid::{
    Comparator, Constant, Equation, GaussianNoise, Integrator, Method, Quantum, SampleHold, Signal,
    Sine, Sum, Threshold,
};
use devs_runtime::prelude::*;

use super::{IMPLICIT, METHODS, assert_within, start, warnings};

#[derive(Clone, Copy, Debug)]
struct Rules {
    restitution: f64,
    floor: f64,
    hysteresis: f64,
    /// Whether an impact puts the ball on the floor.
    resets_height: bool,
    /// Below this speed the ball stays down.
    sticks_below: f64,
    /// Below this speed the ball goes through, as a skipping stone does.
    sinks_below: f64,
}

const IDEAL: Rules = Rules {
    restitution: 0.5,
    floor: 0.0,
    hysteresis: 0.0,
    resets_height: true,
    sticks_below: 0.0,
    sinks_below: 0.0,
};

#[coupled(
    inputs(push: Signal),
    couplings(
        gravity.output -> velocity.derivative,
        push -> velocity.derivative,
        velocity.output -> height.derivative,
        velocity.output -> impact.input,
        height.output -> floor.input,
        floor.falling(_) -> impact.trigger(()),
        impact.output(v) -> height.reset(self.rules.floor) if self.rules.resets_height && self.bounces(v),
        impact.output(v) -> velocity.reset(self.rebound(v)) if self.bounces(v),
        impact.output(v) -> velocity.derivative(Signal::ZERO) if v.value().abs() < self.rules.sticks_below,
    ),
)]
struct Ball {
    gravity: Constant,
    velocity: Integrator,
    height: Integrator,
    floor: Threshold,
    impact: SampleHold,
    #[param]
    rules: Rules,
}

impl Ball {
    fn bounces(&self, velocity: &Signal) -> bool {
        velocity.value().abs() >= self.rules.sinks_below
    }

    fn rebound(&self, velocity: &Signal) -> f64 {
        let speed = velocity.value().abs();
        if speed < self.rules.sticks_below { 0.0 } else { self.rules.restitution * speed }
    }
}

/// A ball that falls by 2 in the first unit of time, and the time by which it should be at rest.
fn ball(rules: Rules, method: Method, quantum: f64) -> (Simulation<Ball>, Time) {
    let state = |x| Integrator::new(x).method(method).quantum(Quantum::absolute(quantum));
    let ball = Ball {
        gravity: Constant::new(-4.0),
        velocity: state(0.0),
        height: state(rules.floor + 2.0),
        floor: Threshold::between(rules.floor, rules.floor + rules.hysteresis),
        impact: SampleHold::on_trigger(),
        rules,
    };
    let sim = Simulation::builder(ball).zero_time_limit(2000).build().unwrap();
    (sim, (1.0 + rules.restitution) / (1.0 - rules.restitution) + 1.0)
}

#[test]
fn a_ball_that_is_put_on_the_floor_never_ends_below_it() {
    for method in METHODS.into_iter().chain(IMPLICIT) {
        for restitution in [0.0, 0.01, 0.1, 0.3, 0.49, 0.5, 0.8] {
            for (floor, quantum) in [(0.0, 1e-2), (-1.3, 3e-3)] {
                let rules = Rules { restitution, floor, ..IDEAL };
                let (mut sim, end) = ball(rules, method, quantum);
                match sim.run_until(end) {
                    Ok(_) => assert_within(sim.model().height.value(end), floor, 3.0 * quantum),
                    Err(error) => assert!(error.to_string().contains("`floor`"), "{error}"),
                }
            }
        }
    }
}

#[test]
fn the_error_comes_when_the_bounces_have_piled_up() {
    for rules in [
        Rules { restitution: 0.2, ..IDEAL },
        Rules { resets_height: false, ..IDEAL },
        Rules { hysteresis: 1e-4, ..IDEAL },
    ] {
        let (mut sim, end) = ball(rules, Method::Qss3, 1e-6);
        let error = sim.run_until(end).unwrap_err();
        assert!(error.to_string().contains("`floor`"), "{error}");
        assert_within(error.time(), end - 1.0, 0.05);
    }
}

#[test]
fn a_ball_that_hardly_rebounds_gets_an_error_or_a_warning() {
    for method in [Method::Qss2, Method::Qss3, Method::Liqss2] {
        for restitution in [0.0, 0.001, 0.02] {
            let rules = Rules { restitution, resets_height: false, ..IDEAL };
            let (mut sim, end) = ball(rules, method, 1e-4);
            match sim.run_until(end) {
                Ok(_) => assert!(
                    warnings(&sim).starts_with("`floor`: after a crossing"),
                    "{method:?}, {restitution}"
                ),
                Err(error) => assert_eq!(error.path(), Some("floor"), "{error}"),
            }
        }
    }
}

#[test]
fn a_ball_on_a_comparator_fails_as_on_a_threshold() {
    #[coupled(couplings(
        gravity.output -> velocity.derivative,
        velocity.output -> height.derivative,
        velocity.output -> impact.input,
        height.output -> floor.right,
        floor.output(below) -> impact.trigger(()) if below.value() > 0.5,
        impact.output(v) -> velocity.reset(0.5 * v.value().abs()),
    ))]
    struct Compared {
        gravity: Constant,
        velocity: Integrator,
        height: Integrator,
        floor: Comparator,
        impact: SampleHold,
    }
    let mut sim = start(Compared {
        gravity: Constant::new(-4.0),
        velocity: Integrator::new(0.0),
        height: Integrator::new(2.0),
        floor: Comparator::new(),
        impact: SampleHold::on_trigger(),
    });
    // The first fall takes 1, and the flights after it 1, 1/2, 1/4 and so on.
    let error = sim.run_until(4.0).unwrap_err();
    assert_eq!(error.path(), Some("floor"));
    assert_within(error.time(), 3.0, 0.05);
}

#[test]
fn a_car_may_stop_at_a_line_and_drive_on() {
    #[coupled(
        inputs(push: Signal),
        couplings(
            push -> speed.derivative,
            speed.output -> place.derivative,
            place.output -> line.input,
            line.rising(_) -> speed.reset(0.0),
        ),
    )]
    struct Car {
        speed: Integrator,
        place: Integrator,
        line: Threshold,
    }
    let (speed, place) = (Integrator::new(1.0), Integrator::new(0.0));
    let mut sim = start(Car { speed, place, line: Threshold::new(1.0) });
    sim.run_until(3.0).unwrap();
    sim.inject(|x| x.push.send(Signal::constant(2.0))).unwrap();
    sim.run_until(5.0).unwrap();
    assert_within(sim.model().place.value(5.0), 1.0 + 4.0, 1e-4);
    assert_eq!(warnings(&sim), "");
}

#[test]
fn a_ball_may_stick_and_fall_later_and_a_stone_may_sink() {
    for (method, quantum) in METHODS.into_iter().zip([1e-3, 1e-5, 1e-5]) {
        let (mut sim, end) = ball(Rules { sticks_below: 0.4, ..IDEAL }, method, quantum);
        sim.run_until(end).unwrap();
        assert_eq!((sim.model().height.value(end), sim.next_event()), (0.0, NEVER));
        sim.inject(|x| x.push.send(Signal::constant(-2.0))).unwrap();
        sim.run_until(end + 1.0).unwrap();
        assert_within(sim.model().height.value(end + 1.0), -1.0, 1e-2);
        assert_eq!(warnings(&sim), "");

        // It lands at the speeds 4, 2 and 1, the last at time 2.5.
        let (mut sim, _) = ball(Rules { sinks_below: 1.5, ..IDEAL }, method, quantum);
        sim.run_until(3.5).unwrap();
        assert_within(sim.model().height.value(3.5), -3.0, 5e-2);
        assert_eq!(warnings(&sim), "");
    }
}

#[test]
fn two_tanks_that_share_too_small_a_hose_fail_when_both_are_empty() {
    #[coupled(couplings(
        a.output -> a_empty.input,
        b.output -> b_empty.input,
        begin.output(_) -> a.derivative(Signal::constant(0.7)),
        begin.output(_) -> b.derivative(Signal::constant(-1.0)),
        a_empty.falling(_) -> a.derivative(Signal::constant(0.7)),
        a_empty.falling(_) -> b.derivative(Signal::constant(-1.0)),
        b_empty.falling(_) -> a.derivative(Signal::constant(-1.0)),
        b_empty.falling(_) -> b.derivative(Signal::constant(0.7)),
    ))]
    struct Tanks {
        begin: Constant,
        a: Integrator,
        b: Integrator,
        a_empty: Threshold,
        b_empty: Threshold,
    }
    let [a, b] = [1.0, 2.0].map(Integrator::new);
    let [a_empty, b_empty] = [0.0; 2].map(Threshold::new);
    let mut sim = start(Tanks { begin: Constant::new(0.0), a, b, a_empty, b_empty });
    let error = sim.run_until(20.0).unwrap_err();
    assert!(error.cause().starts_with("events pile up"), "{error}");
    assert_within(error.time(), 3.0 / 0.3, 0.01);
}

#[test]
fn a_relay_may_slide_along_its_level_and_be_driven_off_it() {
    #[coupled(couplings(
        noise.output(&s) -> rate.input((0, s)),
        wave.output(&s) -> rate.input((1, s)),
        relay.rising(_) -> rate.input((2, Signal::constant(-1.0))),
        relay.falling(_) -> rate.input((2, Signal::constant(1.0))),
        rate.output -> x.derivative,
        x.output -> relay.input,
    ))]
    struct Sliding {
        noise: GaussianNoise,
        wave: Sine,
        rate: Sum<3>,
        x: Integrator,
        relay: Threshold,
    }
    for method in METHODS {
        for (variance, period, amplitude) in [(0.0, 1.0, 1.5), (1.0, 0.1, 0.0), (1.0, 1.0, 1.0)] {
            let mut sim = start(Sliding {
                noise: GaussianNoise::new(variance, period),
                wave: Sine::new(amplitude, 0.1).quantum(Quantum::absolute(1e-2)),
                rate: Sum::new([1.0; 3]),
                x: Integrator::new(0.0).method(method).quantum(Quantum::absolute(1e-2)),
                relay: Threshold::new(0.005),
            });
            sim.run_until(60.0).unwrap();
            assert!(sim.model().relay.crossings() > 100);
        }
    }
}

#[test]
fn chatter_that_stops_time_is_an_error() {
    #[coupled(couplings(x.output -> relay.left, relay.output -> x.derivative))]
    struct Chattering {
        x: Integrator,
        relay: Comparator,
    }
    // A quantum of a few ticks of the clock makes the relay switch at that pace.
    let x = Integrator::new(1.0).quantum(Quantum::absolute(1e-15));
    let mut sim = start(Chattering { x, relay: Comparator::new().levels(1.0, -1.0) });
    let error = sim.run_until(2.0).unwrap_err();
    assert_eq!(error.path(), Some("relay"));
    assert!(error.cause().starts_with("events pile up"), "{error}");
    assert_within(error.time(), 1.0, 1e-9);
}

#[test]
fn a_ball_of_two_equations_never_goes_through_in_silence() {
    #[coupled(couplings(
        speed.output(&s) -> height.input((1, s)),
        height.output -> floor.input,
        floor.falling(_) -> height.reset(self.level) if self.resets_height,
        floor.falling(s) -> speed.reset(-self.keep * s.slope()),
    ))]
    struct Written {
        speed: Equation<1>,
        height: Equation<2>,
        floor: Threshold,
        #[param]
        keep: f64,
        #[param]
        level: f64,
        #[param]
        resets_height: bool,
    }
    // The speed of the first three underflows while time stands still.
    for (method, keep, level, resets_height) in [
        (Method::Qss3, 0.05, 0.0, true),
        (Method::Qss3, 0.3, 0.0, true),
        (Method::Liqss3, 0.5, 0.0, true),
        (Method::Liqss2, 0.0, 100.0, false),
        (Method::Liqss3, 0.9, 100.0, false),
    ] {
        let speed = Equation::new(0.0, |_| -9.81).method(method);
        let height = Equation::new(level + 1.0, |[_, speed]| speed).method(method);
        let ball =
            Written { speed, height, floor: Threshold::new(level), keep, level, resets_height };
        let mut sim = Simulation::builder(ball).zero_time_limit(50_000).build().unwrap();
        let told = sim.run_until(12.0).map_or_else(|error| error.to_string(), |_| warnings(&sim));
        assert!(told.contains("`floor`"), "{method:?}, {keep}: {told}");
    }
}
