//! Advection, diffusion and reaction in a row of 1,000 cells. The lesson: each state steps at its
//! own pace, so only the cells at the front cost anything.
//!
//! `cargo run --release -p devs-models --example reaction_front [FILE.svg]` plots the front at
//! several times.

mod plot;

use std::error::Error;

use devs_models::hybrid::{Equation, Method};
use devs_runtime::prelude::*;

/// The width of a cell.
const D: f64 = 0.01;
const END: Time = 10.0;

#[coupled(couplings(
    cells[i].output(&s) -> cells[i + 1].input((1, s)) if i + 1 < self.cells.len(),
    cells[i].output(&s) -> cells[i - 1].input((2, s)) if i > 0,
))]
struct Row {
    cells: Vec<Equation<3>>,
}

fn rate(u: f64, left: f64, right: f64) -> f64 {
    -(u - left) / D + 0.001 * (right - 2.0 * u + left) / (D * D) + 1000.0 * u * u * (1.0 - u)
}

/// A row whose first fifth has reacted. What flows in has reacted too, and the far end is a mirror.
fn row(count: usize, method: Method) -> Row {
    let cell = |i| match f64::from(i < count / 5) {
        start if i == 0 => Equation::new(start, |[u, _, right]| rate(u, 1.0, right)),
        start if i == count - 1 => Equation::new(start, |[u, left, _]| rate(u, left, left)),
        start => Equation::new(start, |[u, left, right]| rate(u, left, right)),
    };
    Row { cells: (0..count).map(|i| cell(i).method(method)).collect() }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut lines = Vec::new();
    for method in [Method::Liqss2, Method::Liqss3] {
        let mut sim = Simulation::builder(row(1000, method)).build()?;
        lines.clear();
        for time in [0.0, 0.5, 1.0, 1.5] {
            sim.run_until(time)?;
            let cells = (1..).zip(&sim.model().cells);
            let profile = cells.map(|(i, cell)| (f64::from(i) * D, cell.value(time)));
            lines.push((format!("time {time}"), profile.collect()));
        }
        sim.run_until(END)?;
        let cells = &sim.model().cells;
        let steps: u64 = cells.iter().map(Equation::steps).sum();
        let gap = cells.iter().map(|cell| (cell.value(END) - 1.0).abs()).fold(0.0, f64::max);
        println!(
            "{method:?}: at time {END} all cells are within {gap:.1e} of 1, after {steps} steps"
        );
    }
    plot::draw("reaction-front.svg", ["position", "u"], lines)
}

#[test]
fn a_short_row_follows_small_fixed_steps_and_ends_at_1() {
    const COUNT: usize = 40;
    const STEP: Time = 1e-5;
    let moved = |from: &[f64], at: &[f64], time: Time| -> Vec<f64> {
        let left = |i: usize| if i == 0 { 1.0 } else { at[i - 1] };
        let right = |i: usize| *at.get(i + 1).unwrap_or(&at[COUNT - 2]);
        (0..COUNT).map(|i| from[i] + time * rate(at[i], left(i), right(i))).collect()
    };
    // The midpoint rule, up to a time when the front is halfway.
    let mut exact: Vec<_> = (0..COUNT).map(|i| f64::from(i < COUNT / 5)).collect();
    for _ in 0..4000 {
        exact = moved(&exact, &moved(&exact, &exact, 0.5 * STEP), STEP);
    }
    assert!(exact[COUNT / 3] > 0.9 && exact[COUNT - 1] < 0.1);

    let mut sim = Simulation::builder(row(COUNT, Method::Liqss2)).build().unwrap();
    sim.run_until(0.04).unwrap();
    for (cell, exact) in sim.model().cells.iter().zip(exact) {
        assert!((cell.value(0.04) - exact).abs() < 1e-3, "{} for {exact}", cell.value(0.04));
    }
    sim.run_until(END).unwrap();
    let cells = &sim.model().cells;
    assert!(cells.iter().all(|cell| (cell.value(END) - 1.0).abs() < 2e-5));
    // On 1,000 cells Kofman's QSS Solver takes 240 steps for each that the front passes.
    assert!(cells.iter().map(Equation::steps).sum::<u64>() < 2 * 240 * 32);
}
