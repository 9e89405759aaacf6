//! An ideal buck converter that starts from rest. The lesson: a switch and a diode are library
//! blocks, and each of their events is met at its time, with no search and no restart.
//!
//! ```text
//! supply --> switch --> current <--> voltage
//!              ^
//!            gate
//! ```
//!
//! `cargo run --release -p devs-models --example buck_converter [FILE.svg]` plots the start.

mod plot;

use std::error::Error;

use devs_models::hybrid::{Constant, Equation, Pulse, SignalRecorder, Switch};
use devs_runtime::prelude::*;

const INDUCTANCE: f64 = 1e-4;
const CAPACITANCE: f64 = 1e-4;
const LOAD: f64 = 10.0;
const PERIOD: Time = 1e-4;
const END: Time = 0.01;

#[coupled(couplings(
    gate.output -> switch.control,
    // While the switch is open the diode conducts, so `switch.off` stays at 0 V.
    supply.output -> switch.on,
    switch.output(&s) -> current.input((1, s)),
    voltage.output(&s) -> current.input((2, s)),
    current.output(&s) -> voltage.input((1, s)),
    voltage.output -> volts.input,
    current.output -> amperes.input,
))]
struct Buck {
    supply: Constant,
    gate: Pulse,
    switch: Switch,
    current: Equation<3>,
    voltage: Equation<2>,
    volts: SignalRecorder,
    amperes: SignalRecorder,
}

fn solve() -> Result<Buck, devs_runtime::Error> {
    let buck = Buck {
        supply: Constant::new(24.0),
        gate: Pulse::new(PERIOD, 0.5 * PERIOD),
        switch: Switch::new(0.5),
        // The diode keeps the current from reversing. The closed switch would let it, but only if
        // the voltage rose above the supply's, which it does not.
        current: Equation::new(0.0, |[_, u, v]| (u - v) / INDUCTANCE).limits(0.0, f64::INFINITY),
        voltage: Equation::new(0.0, |[v, i]| (i - v / LOAD) / CAPACITANCE),
        volts: SignalRecorder::every(0.02 * PERIOD),
        amperes: SignalRecorder::every(0.02 * PERIOD),
    };
    let mut sim = Simulation::builder(buck).build()?;
    sim.run_until(END)?;
    Ok(sim.into_model())
}

fn main() -> Result<(), Box<dyn Error>> {
    let Buck { current, voltage, volts, amperes, .. } = solve()?;
    println!("After {END} s the voltage is {:.6} V.", voltage.value(END));
    let steps = current.steps() + voltage.steps();
    println!("The diode cut off {} times, in {steps} steps.", current.saturations());

    let line = |name: &str, recorder: SignalRecorder| {
        (name.to_owned(), recorder.samples(0.2 * END).map(|(t, y)| (1e3 * t, y)).collect())
    };
    let lines = vec![line("voltage (V)", volts), line("current (A)", amperes)];
    plot::draw("buck-converter.svg", ["time (ms)", "V or A"], lines)
}

#[test]
fn the_converter_reaches_the_right_voltage() {
    let Buck { current, voltage, volts, amperes, .. } = solve().unwrap();
    assert!((voltage.value(END) - 15.714_129).abs() < 1.6e-4, "{}", voltage.value(END));
    assert_eq!(current.saturations(), 98);
    assert!(volts.samples(END).all(|(_, v)| v < 24.0));
    assert!(amperes.samples(END).all(|(_, i)| i > -1e-9));
}
