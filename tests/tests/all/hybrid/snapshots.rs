//! Every block can be saved in the middle of a run.

use devs_models::hybrid::{
    Comparator, Equation, FixedDelay, Formula, Function, Gain, Method, Product, Pulse, Ramp,
    Saturation, SignalRecorder, Sine, Step, Switch, Threshold,
};
use devs_models::networked_control::NetworkedControl;
use devs_runtime::prelude::*;
use devs_runtime::times::Uniform;
use serde::{Deserialize, Serialize};

use super::start;

#[derive(Clone, Serialize, Deserialize)]
struct Length;

impl Formula<2> for Length {
    fn value(&self, [x, y]: [f64; 2]) -> f64 {
        x.hypot(y)
    }
}

/// The control loop, with the blocks that it lacks.
#[coupled(couplings(
    control.position -> product.left,
    sine.output -> product.right,
    product.output(&s) -> length.input((0, s)),
    step.output(&s) -> length.input((1, s)),
    ramp.output(&s) -> length.input((1, s)),
    length.output -> gain.input,
    gain.output -> delay.input,
    delay.output -> threshold.input,
    delay.output -> seen.input,
))]
#[derive(Clone, Serialize, Deserialize)]
struct Everything {
    control: NetworkedControl,
    sine: Sine,
    step: Step,
    ramp: Ramp,
    product: Product,
    length: Function<2, Length>,
    gain: Gain,
    delay: FixedDelay,
    threshold: Threshold,
    seen: SignalRecorder,
}

#[test]
fn a_restored_run_equals_an_unbroken_one() {
    let model = Everything {
        control: NetworkedControl::new(Uniform::new(0.0, 0.9), 0.001),
        sine: Sine::new(1.0, 0.3),
        step: Step::new(4.0, 0.1, 0.2),
        ramp: Ramp::new(6.0, 0.0, 0.01),
        product: Product::new(),
        length: Function::from_formula(Length),
        gain: Gain::new(2.0),
        delay: FixedDelay::new(1.5),
        threshold: Threshold::new(0.5),
        seen: SignalRecorder::every(0.1),
    };
    let finish = |mut sim: Simulation<Everything>| {
        sim.run_until(10.0).unwrap();
        let Everything { control, threshold, seen, .. } = sim.model();
        assert!(threshold.crossings() > 2);
        let samples: Vec<_> = seen.samples(10.0).collect();
        (samples, threshold.crossings(), control.mean_squared_error(10.0))
    };
    let unbroken = finish(start(model.clone()));
    for time in [0.0, 3.01, 5.0] {
        let mut sim = start(model.clone());
        sim.run_until(time).unwrap();
        assert_eq!(finish(sim.snapshot().unwrap().restore().unwrap()), unbroken);
    }
}

/// x' = 500 (u - x)
#[derive(Clone, Serialize, Deserialize)]
struct Lag;

impl Formula<2> for Lag {
    fn value(&self, [x, u]: [f64; 2]) -> f64 {
        500.0 * (u - x)
    }
}

#[coupled(couplings(
    sine.output -> clipped.input,
    pulse.output -> switch.control,
    clipped.output -> switch.on,
    switch.output(&s) -> lag.input((1, s)),
    lag.output -> above.left,
    lag.output -> seen.input,
    above.output -> duty.input,
))]
#[derive(Clone, Serialize, Deserialize)]
struct Switching {
    sine: Sine,
    pulse: Pulse,
    clipped: Saturation,
    switch: Switch,
    lag: Equation<2, Lag>,
    above: Comparator,
    seen: SignalRecorder,
    duty: SignalRecorder,
}

#[test]
fn switching_blocks_and_implicit_states_go_on_to_the_bit() {
    let model = Switching {
        sine: Sine::new(1.0, 1.0),
        pulse: Pulse::new(0.7, 0.5),
        clipped: Saturation::new(-0.9, 0.8),
        switch: Switch::new(0.5),
        lag: Equation::from_formula(0.0, Lag).method(Method::Liqss2).limits(-0.5, f64::INFINITY),
        above: Comparator::new(),
        seen: SignalRecorder::every(0.01),
        duty: SignalRecorder::every(0.01),
    };
    let finish = |mut sim: Simulation<Switching>| {
        sim.run_until(1.0).unwrap();
        let Switching { lag, seen, duty, .. } = sim.model();
        assert_eq!(lag.saturations(), 1);
        (lag.steps(), seen.samples(1.0).chain(duty.samples(1.0)).collect::<Vec<_>>())
    };
    let unbroken = finish(start(model.clone()));
    for time in [0.0, 0.1, 0.75] {
        let mut sim = start(model.clone());
        sim.run_until(time).unwrap();
        assert_eq!(finish(sim.snapshot().unwrap().restore().unwrap()), unbroken);
    }
}
