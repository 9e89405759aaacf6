//! The composed engine against event loops written by hand.

use devs_benches::race::{heading, race, wanted};
use devs_benches::samplers::{Logarithm, Sampler};
use devs_benches::workloads::Engine::Composed;
use devs_benches::{hand_written, workloads};
use devs_runtime::times::Exponential;

fn main() {
    if !wanted() {
        return;
    }
    heading(
        "The queue, per job",
        &["draws", "hand-written, ns", "Classic, ns", "ratio", "Parallel, ns", "ratio"],
    );
    queue::<Logarithm>();
    queue::<Exponential>();

    heading("The ring, per firing", &["nodes", "hand-written, ns", "composed, ns", "ratio"]);
    for (nodes, end, rounds) in [(1024, 500.0, 21), (1_000_000, 1.0, 5)] {
        let [by_hand, composed] = race(
            rounds,
            [&|| hand_written::ring(nodes, end), &|| workloads::ring(Composed, nodes, end)],
        );
        println!(
            "| {nodes} | {:.0} | {:.0} | {:.2} |",
            by_hand.nanoseconds_per_unit(),
            composed.nanoseconds_per_unit(),
            composed.over(&by_hand)
        );
    }
}

fn queue<S: Sampler>() {
    let end = 3e5;
    let [by_hand, classic, parallel] = race(
        51,
        [
            &|| hand_written::queue::<S>(end),
            &|| workloads::classic_queue::<S>(Composed, end),
            &|| workloads::parallel_queue::<S>(Composed, end),
        ],
    );
    println!(
        "| {} | {:.1} | {:.1} | {:.2} | {:.1} | {:.2} |",
        S::NAME,
        by_hand.nanoseconds_per_unit(),
        classic.nanoseconds_per_unit(),
        classic.over(&by_hand),
        parallel.nanoseconds_per_unit(),
        parallel.over(&by_hand)
    );
}
