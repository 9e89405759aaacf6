//! The station against the blocks that it replaces, and with very long lines.

use devs_benches::race::{Answer, Lap, heading, race, take_turns, timed, wanted};
use devs_models::prelude::*;
use devs_runtime::Model;

#[coupled(couplings(
    door.job -> line.job,
    line.job -> desk.job,
    desk.done(_) -> line.ready(()),
    desk.done -> exit.job,
))]
struct FromBlocks<M: Fits<ServerPorts>> {
    door: Generator,
    line: Buffer,
    desk: M,
    exit: Transducer,
}

/// Its fields have the same names, so it gets the same draws.
#[coupled(couplings(door.job -> desk.job, desk.done -> exit.job))]
struct FromStation {
    door: Generator,
    desk: Station,
    exit: Transducer,
}

#[coupled(couplings(crowd.job -> desk.job, door.job -> desk.job))]
struct Crowded {
    crowd: Arrivals,
    door: Arrivals,
    desk: Station,
}

const SERVICE: Exponential = Exponential::new(1.0);
const LOAD: f64 = 0.8;
const JOBS: f64 = 2e5;

fn main() {
    if !wanted() {
        return;
    }
    heading(
        "A queue at load 0.8, per job (target for M/M/1: 1.15 times the blocks)",
        &["queue", "blocks, ns", "station, ns", "ratio", "with an option, ns"],
    );
    queue(1, || Server::new(SERVICE));
    queue(8, || Delay::new(SERVICE));

    heading(
        "A station with a long line, per job",
        &["options", "1,000 wait, ns", "1,000,000 wait, ns"],
    );
    let desk = Station::new(SERVICE);
    long_line("none", &desk);
    long_line("pre-emptive priorities", &desk.clone().priority_by_class().preemptive());
    long_line("patience", &desk.clone().patience(Exponential::with_mean(1e9)));
    long_line("random order", &desk.clone().discipline(Discipline::Random));
    long_line("processor sharing", &desk.discipline(Discipline::Sharing));
}

fn queue<M: Model + Fits<ServerPorts>>(servers: usize, desk: impl Fn() -> M) {
    let rate = LOAD * servers as f64;
    let door = || Generator::new(Exponential::new(rate));
    let blocks = || {
        let line = Buffer::new().servers(servers);
        let model = FromBlocks { door: door(), line, desk: desk(), exit: Transducer::new() };
        lap(model, JOBS / rate, |model| model.exit.sojourn)
    };
    let station = |desk: Station| {
        let model =
            FromStation { door: door(), desk: desk.servers(servers), exit: Transducer::new() };
        lap(model, JOBS / rate, |model| model.exit.sojourn)
    };
    let plain = || station(Station::new(SERVICE));
    let general = || station(Station::new(SERVICE).priority_by_class());
    let [blocks, plain, general] = race(31, [&blocks, &plain, &general]);
    println!(
        "| M/M/{servers} | {:.1} | {:.1} | {:.2} | {:.1} |",
        blocks.nanoseconds_per_unit(),
        plain.nanoseconds_per_unit(),
        plain.over(&blocks),
        general.nanoseconds_per_unit()
    );
}

#[inline(never)]
fn lap<M: Model>(model: M, end: Time, sojourns: impl Fn(&M) -> Tally) -> Lap {
    let mut sim = Simulation::builder(model).seed(1).build().unwrap();
    let ((), seconds) = timed(|| sim.run_until(end).unwrap());
    let sojourns = sojourns(sim.model());
    Lap { seconds, answer: Answer { units: sojourns.count(), check: sojourns.mean() } }
}

/// Jobs come as fast as they are served, so the line keeps about its first length.
fn long_line(options: &str, desk: &Station) {
    let lap = |waiting| {
        let (crowd, door) = (Arrivals::at_start(waiting), Arrivals::poisson(1.0).mix([1.0, 1.0]));
        let model = Crowded { crowd: crowd.class(1), door, desk: desk.clone() };
        let mut sim = Simulation::builder(model).seed(1).build().unwrap();
        sim.run_until(100.0).unwrap();
        sim.reset_statistics().unwrap();
        let ((), seconds) = timed(|| sim.run_until(JOBS / 2.0).unwrap());
        Lap { seconds, answer: Answer { units: sim.model().desk.total().served(), check: 0.0 } }
    };
    let [short, long] = take_turns(3, [&|| lap(1000), &|| lap(1_000_000)]);
    println!(
        "| {options} | {:.0} | {:.0} |",
        short.nanoseconds_per_unit(),
        long.nanoseconds_per_unit()
    );
}
