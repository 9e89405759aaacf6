//! Van der Pol's oscillator, which creeps for 800 units of time and then jumps in a hundredth of
//! one. The lesson: an equation takes a line, and a stiff system takes one word more.
//!
//! `cargo run --release -p devs-models --example van_der_pol [FILE.svg]` compares the methods and
//! plots the solution.

mod plot;

use std::error::Error;

use devs_models::hybrid::{Equation, Method, SignalRecorder};
use devs_runtime::prelude::*;

const END: Time = 4000.0;

#[coupled(couplings(
    x.output(&s) -> y.input((1, s)),
    y.output(&s) -> x.input((1, s)),
    x.output -> chart.input,
))]
struct VanDerPol {
    x: Equation<2>,
    y: Equation<2>,
    chart: SignalRecorder,
}

fn solve(method: Method) -> Result<Simulation<VanDerPol>, devs_runtime::Error> {
    let oscillator = VanDerPol {
        x: Equation::new(2.0, |[_, y]| y).method(method),
        y: Equation::new(0.0, |[y, x]| 1000.0 * (1.0 - x * x) * y - x).method(method),
        chart: SignalRecorder::every(4.0),
    };
    let mut sim = Simulation::builder(oscillator).build()?;
    sim.run_until(END)?;
    Ok(sim)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut curve = Vec::new();
    for method in [Method::Liqss2, Method::Liqss3, Method::Qss3] {
        let sim = solve(method)?;
        let VanDerPol { x, y, chart } = sim.model();
        let steps = x.steps() + y.steps();
        println!("{method:?}: ({:.6}, {:.6}) after {steps} steps", x.value(END), y.value(END));
        for warning in sim.warnings() {
            println!("warning: {warning}");
        }
        if method == Method::Liqss2 {
            curve = chart.samples(END).collect();
        }
    }
    plot::draw("van-der-pol.svg", ["time", "x"], vec![("x".to_owned(), curve)])
}

#[test]
fn liqss2_reaches_the_right_state_in_few_steps() {
    let VanDerPol { x, y, .. } = solve(Method::Liqss2).unwrap().into_model();
    assert!((x.value(END) - 1.194_414_67).abs() < 1e-4, "{}", x.value(END));
    assert!((y.value(END) + 0.002_799_59).abs() < 2e-5, "{}", y.value(END));
    // Kofman's QSS Solver, which sees the equations whole, takes 17,173 steps.
    assert!(x.steps() + y.steps() < 20_000);
}
