//! Blocks meet their times to the bit, and work under a resolution or say why not.

use devs_models::blocks::Recorder;
use devs_models::hybrid::{
    Constant, Equation, FixedDelay, Function, GaussianNoise, Integrator, Method, Pulse, Quantum,
    Ramp, SampleHold, Saturation, Signal, SignalRecorder, SignalSource, Sine, Step, Threshold,
};
use devs_runtime::Model;
use devs_runtime::prelude::*;

use super::{IMPLICIT, METHODS, assert_within, start, warnings};

fn rounding<M: Model>(model: M, resolution: Time) -> Simulation<M> {
    Simulation::builder(model).resolution(resolution).build().unwrap()
}

#[coupled(couplings(source.output(_) -> seen.job(())))]
struct Timed<S: Fits<SignalSource>> {
    source: S,
    seen: Recorder<()>,
}

fn timed<S: Fits<SignalSource>>(source: S) -> Timed<S> {
    Timed { source, seen: Recorder::new() }
}

fn times<S: Fits<SignalSource>>(mut sim: Simulation<Timed<S>>, end: Time) -> Vec<Time> {
    sim.run_until(end).unwrap();
    sim.model().seen.records().iter().map(|&(time, ())| time).collect()
}

#[test]
fn a_listed_time_is_met_where_adding_a_delay_would_miss_it() {
    assert_ne!(0.2 + (0.9 - 0.2), 0.9);
    fn from_early<S: Fits<SignalSource>>(source: S) -> Vec<Time> {
        times(Simulation::builder(timed(source)).start_at(0.2).build().unwrap(), 0.9)
    }
    assert_eq!(from_early(Step::new(0.9, 0.0, 1.0)), [0.2, 0.9]);
    assert_eq!(from_early(Ramp::new(0.9, 0.0, 1.0)), [0.2, 0.9]);
    assert_eq!(from_early(Pulse::new(5.0, 1.0).starting_at(0.9)), [0.2, 0.9]);

    let mut sim = start(SampleHold::every(0.9));
    sim.run_until(0.2).unwrap();
    sim.inject(|x| x.trigger.send(())).unwrap();
    sim.run_until(0.5).unwrap();
    assert_eq!(sim.next_event(), 0.9);

    let mut sim = start(FixedDelay::new(0.2));
    for time in [0.0, 0.1] {
        sim.run_until(time).unwrap();
        sim.inject(|x| x.input.send(Signal::ZERO)).unwrap();
    }
    sim.run_until(0.25).unwrap();
    assert_eq!(sim.next_event(), 0.1 + 0.2);
}

#[test]
fn periodic_blocks_keep_to_the_resolution() {
    let tenths = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7];
    assert_eq!(times(rounding(timed(GaussianNoise::new(1.0, 0.1)), 0.1), 0.7), tenths);
    assert_eq!(times(rounding(timed(Pulse::new(0.2, 0.1)), 1e-9), 0.7), tenths);

    let mut sim = rounding(SampleHold::every(0.1), 0.1);
    sim.inject(|x| x.input.send(Signal::linear(0.0, 10.0))).unwrap();
    sim.run_until(0.3).unwrap();
    assert_within(sim.model().held(), 3.0, 1e-14);
    assert_eq!(sim.next_event(), 0.4);

    // Three times 0.3 is below 0.9 in floating point.
    let mut sim = rounding(SignalRecorder::every(0.3), 0.1);
    sim.run_until(0.9).unwrap();
    sim.inject(|x| x.input.send(1.0.into())).unwrap();
    assert_eq!(sim.model().samples(0.9).last(), Some((0.9, 1.0)));
}

#[test]
fn a_duration_below_the_resolution_is_refused() {
    fn cause(block: impl Model) -> String {
        Simulation::builder(block).resolution(0.1).build().unwrap_err().cause().to_owned()
    }
    for cause in [
        cause(GaussianNoise::new(1.0, 0.01)),
        cause(SampleHold::every(0.01)),
        cause(Pulse::new(1.0, 0.01)),
        cause(Pulse::new(1.0, 0.99)),
        cause(FixedDelay::new(0.01)),
    ] {
        assert!(cause.contains("no shorter than the run's resolution"), "{cause}");
    }
}

#[test]
fn an_integrator_does_not_slip_against_a_rounded_clock() {
    for (order, methods) in METHODS.into_iter().zip(IMPLICIT).enumerate() {
        for method in <[Method; 2]>::from(methods) {
            let quantum = [2e-3, 1e-5, 1e-7][order];
            let decay = Equation::new(1.0, |[x]| -x).method(method);
            let mut sim = rounding(decay.quantum(Quantum::absolute(quantum)), 1e-3);
            for t in [0.5, 1.0, 4.0] {
                sim.run_until(t).unwrap();
                assert_within(sim.model().value(t), (-t).exp(), quantum);
            }
            assert_eq!(warnings(&sim), "", "{method:?}");
        }
    }
}

/// In a step of 0.1, the pieces of these three err by about 0.1, 0.005 and 0.04.
#[test]
fn a_resolution_too_coarse_for_the_quantum_gets_a_warning_and_a_far_too_coarse_one_an_error() {
    fn outcome(block: impl Model) -> Result<String, devs_runtime::Error> {
        let mut sim = Simulation::builder(block).resolution(0.1).build()?;
        sim.run_until(2.0)?;
        Ok(warnings(&sim))
    }
    let outcomes = |quanta: f64| {
        let quantum = |error: f64| Quantum::absolute(error / quanta);
        let decay = |method| Equation::new(1.0, |[x]| -x).method(method);
        [
            outcome(decay(Method::Qss1).quantum(quantum(0.1))),
            outcome(decay(Method::Liqss2).quantum(quantum(0.005))),
            outcome(Sine::new(1.0, 1.0).quantum(quantum(0.04))),
        ]
    };
    for (block, warning) in outcomes(50.0).map(Result::unwrap).iter().enumerate() {
        assert!(warning.contains("finer resolution"), "{block}: {warning}");
    }
    for error in outcomes(1e4).map(Result::unwrap_err) {
        assert!(error.cause().contains("finer resolution"), "{error}");
    }
}

#[test]
fn jumps_and_limits_are_met_to_within_the_resolution() {
    #[coupled(couplings(
        clock.output(&s) -> pulse.input((0, s)),
        clock.output -> clipped.input,
        pulse.output -> area.derivative,
        clipped.output -> limited.derivative,
    ))]
    struct Areas {
        clock: Ramp,
        pulse: Function<1>,
        clipped: Saturation,
        area: Integrator,
        limited: Integrator,
    }
    let areas = Areas {
        clock: Ramp::new(0.0, 0.0, 1.0),
        pulse: Function::new(|[t]| (7.0004..7.0504).contains(&t).into()),
        clipped: Saturation::new(0.0, 2.0004),
        area: Integrator::new(0.0),
        limited: Integrator::new(0.0).limits(0.0, 10.0),
    };
    let mut sim = rounding(areas, 1e-3);
    sim.run_until(4.0).unwrap();
    assert_within(sim.model().limited.value(4.0), 6.0008, 1e-4);
    sim.run_until(20.0).unwrap();
    assert_within(sim.model().area.value(20.0), 0.05, 1e-3);
    assert_eq!((sim.model().limited.value(20.0), warnings(&sim)), (10.0, String::new()));
}

#[test]
fn a_ball_bounces_on_the_grid_and_does_not_fall_through() {
    #[coupled(couplings(
        gravity.output -> velocity.derivative,
        velocity.output -> height.derivative,
        height.output -> floor.input,
        floor.falling(_) -> height.reset(0.0),
        floor.falling(h) -> velocity.reset(-self.restitution * h.slope()),
    ))]
    struct Ball {
        gravity: Constant,
        velocity: Integrator,
        height: Integrator,
        floor: Threshold,
        #[param]
        restitution: f64,
    }
    for (restitution, resolution) in [(0.3, 1e-9), (0.3, 1e-3), (0.5, 1e-2), (0.7, 1e-3)] {
        let [velocity, height] = [0.0, 1.0].map(Integrator::new);
        let (gravity, floor) = (Constant::new(-3.0), Threshold::new(0.0));
        let builder = Simulation::builder(Ball { gravity, velocity, height, floor, restitution });
        let mut sim = builder.resolution(resolution).zero_time_limit(2000).build().unwrap();
        let error = sim.run_until(10.0).unwrap_err();
        assert!(error.to_string().contains("`floor`"), "{error}");
        let rest = (2.0_f64 / 3.0).sqrt() * (1.0 + restitution) / (1.0 - restitution);
        assert_within(error.time(), rest, 10.0 * resolution);
    }
}
