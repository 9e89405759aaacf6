//! What the options of a run cost or gain: an observer, a resolution and threads.

use std::hint::black_box;

use devs_benches::race::{Answer, Lap, heading, race, take_turns, timed, wanted};
use devs_benches::shapes::line::Tandem;
use devs_benches::workloads::Engine;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::prelude::*;
use devs_runtime::trace::{Event, Trace};
use devs_runtime::{Builder, Model};

fn main() {
    if !wanted() {
        return;
    }
    heading(
        "Options, as time over a plain run",
        &["run", "plain, ns", "with the option, ns", "ratio"],
    );
    let queue = || SingleServerQueue::new(0.9, 1.0);
    let jobs = |queue: &SingleServerQueue| Answer {
        units: queue.frame.transducer.sojourn.count(),
        check: 0.0,
    };
    let line = || Tandem::new(24);
    observed("24 stations", line, 2e4, Tandem::answer, "stations[7].server:done");
    observed("24 stations", line, 2e4, Tandem::answer, "stations[7].server");
    observed("M/M/1", queue, 3e5, jobs, "station.server:done");
    observed("M/M/1", queue, 3e5, jobs, "station.server");
    rounded("24 stations", line, 2e4, Tandem::answer);
    rounded("M/M/1", queue, 3e5, jobs);

    heading(
        "Threads, per transition",
        &["tied transitions", "one thread, ns", "two threads, ns", "speed-up"],
    );
    for (cells, effort, ticks) in [(10_000, 2000, 5), (1000, 300, 200), (10_000, 1, 300)] {
        let run = |threads| {
            let cells = (0..cells).map(|state| Cell { state, effort, ticks: 0 }).collect();
            lap(
                Simulation::builder(Lattice { cells }).threads(threads),
                ticks.into(),
                Lattice::answer,
            )
        };
        let [one, two] = race(15, [&|| run(1), &|| run(2)]);
        let (alone, shared) = (one.nanoseconds_per_unit(), two.nanoseconds_per_unit());
        println!("| {cells} | {alone:.0} | {shared:.0} | {:.2} |", one.over(&two));
    }
}

fn lap<M: Model>(builder: Builder<M>, end: Time, answer: fn(&M) -> Answer) -> Lap {
    let mut sim = builder.build().expect("the model starts");
    let (outcome, seconds) = timed(|| sim.run_until(end));
    outcome.expect("the model runs");
    Lap { seconds, answer: answer(sim.model()) }
}

fn row(title: &str, plain: &dyn Fn() -> Lap, with_option: &dyn Fn() -> Lap) {
    let [plain, with_option] = take_turns(21, [plain, with_option]);
    let (without, with) = (plain.nanoseconds_per_unit(), with_option.nanoseconds_per_unit());
    println!("| {title} | {without:.0} | {with:.0} | {:.2} |", with_option.over(&plain));
}

/// The observer only counts, so that what is measured is the engine's part.
fn observed<M: Model>(
    name: &str,
    model: fn() -> M,
    end: Time,
    answer: fn(&M) -> Answer,
    path: &str,
) {
    row(
        &format!("{name}, observing `{path}`"),
        &|| Engine::Composed.lap(model(), end, answer),
        &|| {
            let (mut sim, mut events) = (Engine::Composed.start(model()), 0_u64);
            let mut observer = |_: &Event| events += 1;
            let mut attached =
                sim.observe_with(&Trace::new().path(path), &mut observer).expect("the path exists");
            let (outcome, seconds) = timed(|| attached.run_until(end));
            outcome.expect("the model runs");
            drop(attached);
            black_box(events);
            Lap { seconds, answer: answer(sim.model()) }
        },
    );
}

fn rounded<M: Model>(name: &str, model: fn() -> M, end: Time, answer: fn(&M) -> Answer) {
    row(
        &format!("{name}, with a resolution"),
        &|| lap(Simulation::builder(model()), end, answer),
        &|| lap(Simulation::builder(model()).resolution(1e-9), end, answer),
    );
}

/// Stirs its neighbour's state into its own at every whole time, in `effort` rounds.
#[atomic(inputs(state: u64), outputs(state: u64))]
struct Cell {
    state: u64,
    effort: u32,
    ticks: u64,
}

#[atomic]
impl Atomic for Cell {
    fn time_advance(&self) -> Time {
        1.0
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.state.send(self.state);
    }

    fn confluent(&mut self, x: Inputs<Self>, _: &mut Context) {
        self.ticks += 1;
        for state in x.state {
            for _ in 0..self.effort {
                self.state =
                    (self.state ^ state).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
            }
        }
    }
}

#[coupled(couplings(cells[i].state -> cells[(i + 1) % self.cells.len()].state))]
struct Lattice {
    cells: Vec<Cell>,
}

impl Lattice {
    fn answer(&self) -> Answer {
        let check = self.cells.iter().map(|cell| (cell.state % 1000) as f64).sum();
        Answer { units: self.cells.iter().map(|cell| cell.ticks).sum(), check }
    }
}
