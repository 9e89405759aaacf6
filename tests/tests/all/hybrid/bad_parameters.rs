//! A block refuses what it cannot work with, and says why.

use devs_models::hybrid::{
    Constant, FixedDelay, Gain, GaussianNoise, Integrator, Product, Pulse, Quantum, Ramp,
    RandomDelay, SampleHold, Saturation, Signal, SignalRecorder, Sine, Step, Sum, Threshold,
};
use devs_runtime::{Inputs, Model, NEVER, Simulation};

use super::start;

#[track_caller]
fn refused(block: impl Model, cause: &str) {
    let error = Simulation::builder(block).build().unwrap_err();
    assert!(error.cause().contains(cause), "{error}");
}

#[track_caller]
fn fails<M: Model>(block: M, fill: impl FnOnce(&mut Inputs<M>), cause: &str) {
    let mut sim = start(block);
    let error = sim.inject(fill).and_then(|()| sim.run_until(1.0)).unwrap_err();
    assert!(error.cause().contains(cause), "{error}");
}

#[test]
fn bad_parameters_fail_at_the_start() {
    let with = |absolute, relative| Integrator::new(0.0).quantum(Quantum::new(absolute, relative));
    refused(with(0.0, 0.1), "the absolute quantum must be finite and above 0, but is 0.0");
    refused(with(1.0, -0.1), "the relative quantum must be from 0 to below 1, but is -0.1");
    refused(with(1.0, f64::NAN), "relative quantum");
    refused(Integrator::new(NEVER), "initial state");
    refused(Constant::new(f64::NAN), "value");
    refused(Step::new(f64::NAN, 0.0, 1.0), "time of the change");
    refused(Ramp::new(0.0, 0.0, NEVER), "slope");
    refused(Sine::new(1.0, NEVER), "frequency");
    refused(GaussianNoise::new(-1.0, 1.0), "variance");
    refused(Gain::new(f64::NAN), "factor");
    refused(Sum::new([1.0, NEVER]), "weight");
    refused(SampleHold::every(0.0), "period");
    refused(SignalRecorder::every(-1.0), "period");
    refused(FixedDelay::new(-1.0), "delay");
    refused(Integrator::new(2.0).limits(0.0, 1.0), "the initial state, 2.0, between them");
    refused(Integrator::new(0.0).limits(f64::NAN, 1.0), "limits");
    refused(Saturation::new(1.0, 0.0), "limits");
    refused(Pulse::new(1.0, 2.0), "the width must be from 0 to the period");
    refused(Pulse::new(0.0, 0.0), "period");
    refused(Pulse::new(1.0, 0.5).starting_at(-1e300), "period");
    refused(Threshold::between(2.0, 1.0), "the low level, 2.0, is above the high level, 1.0");
}

#[test]
fn bad_input_fails_the_run() {
    let nan = Signal::linear(0.0, f64::NAN);
    fails(Sum::new([1.0; 2]), |x| x.input.send((2, Signal::ZERO)), "input 2, but the block has 2");
    fails(Integrator::new(0.0), |x| x.derivative.send(nan), "not finite");
    fails(Integrator::new(0.0), |x| x.reset.send(NEVER), "not finite");
    fails(Threshold::new(0.0), |x| x.input.send(nan), "not finite");
    fails(Saturation::new(0.0, 1.0), |x| x.input.send(nan), "not finite");
    fails(Product::new(), |x| x.left.send(nan), "not finite");
    fails(Product::new(), |x| x.left.send(f64::NAN.into()), "not finite");
    fails(RandomDelay::new(-1.0), |x| x.input.send(Signal::ZERO), "the delay must be 0 or more");
}
