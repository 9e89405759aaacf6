//! Wide and dense models against loops written by hand.

use devs_benches::race::{Lap, heading, race, wanted};
use devs_benches::shapes::{clocked, life, line, phold};
use devs_benches::workloads::Engine::Composed;

fn main() {
    if !wanted() {
        return;
    }
    heading("Shapes", &["model, and unit of work", "hand-written, ns", "composed, ns", "ratio"]);
    for (side, rounds) in [(200, 11), (500, 5), (1000, 3)] {
        let title = format!("Life, {side} by {side}: a change");
        row(&title, rounds, || life::by_hand(side, 50), || life::run(Composed, side, 50));
    }
    let title = "10,000 clocked registers: a tick of one";
    row(title, 21, || clocked::by_hand(10_000, 200), || clocked::run(Composed, 10_000, 200));
    let title = "24 stations as 50 named fields: a service";
    row(title, 21, || line::named_by_hand(2e4), || line::named(Composed, 2e4));
    for (stations, end) in [(24, 2e4), (1000, 2e3)] {
        let title = format!("An array of {stations} stations: a service");
        row(
            &title,
            15,
            || line::array_by_hand(stations, end),
            || line::array(Composed, stations, end),
        );
    }
    for (processes, end, rounds) in [(1024, 30.0, 21), (65_536, 2.0, 5)] {
        let title = format!("PHOLD, {processes} processes: an event");
        row(
            &title,
            rounds,
            || phold::by_hand(processes, end),
            || phold::run(Composed, processes, end),
        );
    }
}

fn row(title: &str, rounds: usize, by_hand: impl Fn() -> Lap, composed: impl Fn() -> Lap) {
    let [by_hand, composed] = race(rounds, [&by_hand, &composed]);
    println!(
        "| {title} | {:.1} | {:.1} | {:.2} |",
        by_hand.nanoseconds_per_unit(),
        composed.nanoseconds_per_unit(),
        composed.over(&by_hand)
    );
}
