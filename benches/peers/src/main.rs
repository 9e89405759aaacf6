//! This engine against xdevs and xdevs-no-std, in a crate with cargo's stock release profile.
//! An argument of `queue`, `ring` or `devstone` runs one part alone.

mod dynamic;
mod no_std;
mod own_queue;
mod parts;

use std::cell::Cell;
use std::hint::black_box;

use devs_benches::race::{Lap, heading, race, take_turns};
use devs_benches::samplers::{Logarithm, Sampler};
use devs_benches::workloads::Engine::{Composed, Interpreted};
use devs_benches::{hand_written, workloads};
use devs_models::devstone::{DevStone, Hi, Ho, HoMod, Li};
use devs_runtime::Time;
use devs_runtime::times::Exponential;

use crate::dynamic::devstone::Kind;

fn main() {
    let chosen = std::env::args().nth(1);
    let wanted = |part: &str| chosen.as_ref().is_none_or(|chosen| chosen == part);
    if wanted("queue") {
        queue::<Logarithm>(no_std::logarithm::queue);
        queue::<Exponential>(no_std::ziggurat::queue);
    }
    if wanted("ring") {
        ring();
    }
    if wanted("devstone") {
        heading(
            "DEVStone against xdevs (targets: 35, 35, 25 and 5 times as fast; set-up 10 times)",
            &[
                "model",
                "xdevs, ms",
                "composed, ms",
                "speed-up",
                "xdevs set-up, ms",
                "composed set-up, ms",
                "speed-up",
            ],
        );
        devstone::<Li>("LI", Kind::Li, 200);
        devstone::<Hi>("HI", Kind::Hi, 200);
        devstone::<Ho>("HO", Kind::Ho, 200);
        devstone::<HoMod>("HOmod", Kind::HoMod, 20);
    }
}

fn queue<S: Sampler>(no_std: fn(Time) -> Lap) {
    let end = 1e5;
    let entrants: [(&str, &dyn Fn() -> Lap); 8] = [
        ("hand-written", &|| hand_written::queue::<S>(end)),
        ("xdevs-no-std", &|| no_std(end)),
        ("xdevs", &|| dynamic::queue::queue::<S>(end)),
        ("interpreter", &|| workloads::classic_queue::<S>(Interpreted, end)),
        ("library blocks, Classic", &|| workloads::classic_queue::<S>(Composed, end)),
        ("library blocks, Parallel", &|| workloads::parallel_queue::<S>(Composed, end)),
        ("own models, Classic", &|| own_queue::classic::queue::<S>(end)),
        ("own models, Parallel", &|| own_queue::parallel::queue::<S>(end)),
    ];
    let laps = race(41, entrants.map(|(_, run)| run));
    let [by_hand, no_std, xdevs, ..] = &laps;
    heading(
        &format!("The queue, with draws by {}", S::NAME),
        &[
            "engine",
            "ns per job",
            "time over hand-written",
            "speed over xdevs-no-std",
            "speed over xdevs",
        ],
    );
    for ((name, _), own) in entrants.iter().zip(&laps) {
        println!(
            "| {name} | {:.1} | {:.2} | {:.2} | {:.2} |",
            own.nanoseconds_per_unit(),
            own.over(by_hand),
            no_std.over(own),
            xdevs.over(own)
        );
    }
}

fn ring() {
    let (nodes, end) = (1024, 20.0);
    let [xdevs, composed] =
        race(7, [&|| dynamic::ring::ring(nodes, end), &|| workloads::ring(Composed, nodes, end)]);
    heading("The ring against xdevs", &["nodes", "xdevs, ns", "composed, ns", "speed-up"]);
    println!(
        "| {nodes} | {:.0} | {:.0} | {:.0} |",
        xdevs.nanoseconds_per_unit(),
        composed.nanoseconds_per_unit(),
        xdevs.over(&composed)
    );
}

fn devstone<M: DevStone>(name: &str, kind: Kind, size: usize) {
    // A run needs its set-up, so one call serves two entrants.
    let run = Cell::new(None);
    let set_up = |[set_up, lap]: [Lap; 2]| {
        run.set(Some(lap));
        // The allocator tidies up a dropped model at the next large request. Nobody's set-up
        // should pay for that.
        drop(black_box(Vec::<u8>::with_capacity(100_000)));
        set_up
    };
    let its_run = || run.take().expect("the set-up came first");
    let laps = take_turns(
        7,
        [
            &|| set_up(dynamic::devstone::devstone(kind, size, size)),
            &its_run,
            &|| set_up(workloads::devstone::<M>(size, size)),
            &its_run,
        ],
    );
    let [xdevs_set_up, xdevs, composed_set_up, composed] = &laps;
    print!("| {name} {size}x{size} |");
    for (xdevs, composed) in [(xdevs, composed), (xdevs_set_up, composed_set_up)] {
        composed.assert_agrees_with(xdevs);
        let milliseconds = [xdevs, composed].map(|laps| laps.seconds() * 1e3);
        print!(" {:.1} | {:.2} | {:.1} |", milliseconds[0], milliseconds[1], xdevs.over(composed));
    }
    println!();
}
