//! The networked control study, composed and interpreted. The first row is the run that Castro,
//! Kofman and Wainer timed. Lower orders take more steps, so their runs are shorter. Then a
//! reaction front, in rows of several lengths.

#[path = "../../tests/src/allocations.rs"]
mod allocations;

use std::cell::Cell;

use devs_benches::race::{Answer, Lap, heading, race, timed, wanted};
use devs_models::hybrid::{Equation, Method};
use devs_models::networked_control::NetworkedControl;
use devs_runtime::times::Uniform;
use devs_runtime::{Builder, Error, Simulation, Time, coupled};

const ROUNDS: usize = 21;
const WARM_UP: Time = 20.0;

type Build = fn(Builder<NetworkedControl>) -> Result<Simulation<NetworkedControl>, Error>;

/// Times a warm run, and adds its allocations to `allocated`.
fn lap(build: Build, method: Method, duration: Time, allocated: &Cell<u64>) -> Lap {
    let model = NetworkedControl::new(Uniform::new(0.0, 0.4), 0.001).method(method);
    let mut sim = build(Simulation::builder(model).seed(1)).unwrap();
    sim.run_until(WARM_UP).unwrap();
    sim.reset_statistics().unwrap();
    let (((), seconds), usage) =
        allocations::measure(|| timed(|| sim.run_until(WARM_UP + duration).unwrap()));
    allocated.set(allocated.get() + usage.allocations);
    let check = sim.model().mean_squared_error(sim.now());
    Lap { seconds, answer: Answer { units: sim.model().steps(), check } }
}

#[coupled(couplings(
    cells[i].output(&s) -> cells[i + 1].input((1, s)) if i + 1 < self.cells.len(),
    cells[i].output(&s) -> cells[i - 1].input((2, s)) if i > 0,
))]
struct Row {
    cells: Vec<Equation<3>>,
}

/// Times the front of the example `reaction_front` over about 200 cells in the middle of a row.
fn front(count: usize) -> Lap {
    let cell = |i| {
        let rate = move |[u, left, right]: [f64; 3]| {
            let left = if i == 0 { 1.0 } else { left };
            100.0 * (left - u) + 10.0 * (left - 2.0 * u + right) + 1000.0 * u * u * (1.0 - u)
        };
        Equation::new(f64::from(i < count / 2), rate).method(Method::Liqss2)
    };
    let mut sim =
        Simulation::builder(Row { cells: (0..count).map(cell).collect() }).build().unwrap();
    sim.run_until(0.05).unwrap();
    sim.reset_statistics().unwrap();
    let ((), seconds) = timed(|| sim.run_until(0.55).unwrap());
    let units = sim.model().cells.iter().map(Equation::steps).sum();
    Lap { seconds, answer: Answer { units, check: 0.0 } }
}

fn main() {
    if !wanted() {
        return;
    }
    heading(
        "Networked control, at the default quanta",
        &[
            "method",
            "simulated s",
            "composed, ms",
            "ns a step",
            "interpreted, ms",
            "speed-up",
            "allocations, composed",
            "allocations, interpreted",
        ],
    );
    for (method, duration) in
        [(Method::Qss3, 50_000.0), (Method::Qss2, 10_000.0), (Method::Qss1, 50.0)]
    {
        let allocated = [Cell::new(0), Cell::new(0)];
        let composed = || lap(Builder::build, method, duration, &allocated[0]);
        let interpreted = || lap(Builder::build_interpreted, method, duration, &allocated[1]);
        let [composed, interpreted] = race(ROUNDS, [&composed, &interpreted]);
        println!(
            "| {method:?} | {duration} | {:.1} | {:.1} | {:.0} | {:.1} | {} | {} |",
            composed.seconds() * 1e3,
            composed.nanoseconds_per_unit(),
            interpreted.seconds() * 1e3,
            interpreted.over(&composed),
            allocated[0].get(),
            allocated[1].get(),
        );
        assert_eq!(allocated[0].get(), 0, "a warm composed run allocated");
    }

    heading("A reaction front, by LIQSS2", &["cells", "steps", "ns a step", "against 1,000 cells"]);
    let counts = [1000, 10_000, 100_000];
    let laps = counts.map(|count| {
        let laps = (0..3).map(|_| front(count));
        laps.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
    });
    let cost = |lap: &Lap| 1e9 * lap.seconds / lap.answer.units as f64;
    for (count, lap) in counts.iter().zip(&laps) {
        let ratio = cost(lap) / cost(&laps[0]);
        println!("| {count} | {} | {:.0} | {ratio:.2} |", lap.answer.units, cost(lap));
    }
}
