//! The networked control study, composed and interpreted. The first row is the run that Castro,
//! Kofman and Wainer timed. Lower orders take more steps, so their runs are shorter.

#[path = "../../tests/src/allocations.rs"]
mod allocations;

use std::cell::Cell;

use devs_benches::race::{Answer, Lap, heading, race, timed, wanted};
use devs_models::hybrid::Method;
use devs_models::networked_control::NetworkedControl;
use devs_runtime::times::Uniform;
use devs_runtime::{Builder, Error, Simulation, Time};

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
}
