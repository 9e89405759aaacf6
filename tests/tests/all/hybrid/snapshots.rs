//! Every block can be saved in the middle of a run.

use devs_models::hybrid::{
    FixedDelay, Formula, Function, Gain, Product, Ramp, SignalRecorder, Sine, Step, Threshold,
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
