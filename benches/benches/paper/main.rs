//! Tables 1 to 5 and Figure 7 of Lee and Kim, "Performance Evaluation of Concurrent System Using
//! Formal Model: Simulation Speedup".
//!
//! Criterion times each cell. The speed-ups that follow come from races, which a noisy machine
//! disturbs less; `cargo bench --bench paper -- tables` prints only those.

mod overheads;

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use devs_benches::hand_written;
use devs_benches::queue_layouts::{Flat, ThreeComposed, TwoComposed};
use devs_benches::race::{Lap, Laps, heading, race, take_turns, wanted};
use devs_benches::workloads::Stage::{self, Algorithm1, Composition, Interpreter};
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::times::Exponential;

const ROUNDS: usize = 21;
const QUEUE_END: f64 = 5e4;
const CSMA_CD_END: f64 = 20.0;
const HEALTH_CARE_END: f64 = 3000.0;

/// What is composed, the run, and the paper's time in seconds.
type Row = (&'static str, fn() -> Lap, f64);

const TABLE_3: [Row; 5] = [
    ("nothing", || Interpreter.queue::<Flat>(QUEUE_END), 28.3),
    ("buffer, server", || Interpreter.queue::<TwoComposed>(QUEUE_END), 20.7),
    ("generator, buffer, server", || Interpreter.queue::<ThreeComposed>(QUEUE_END), 15.9),
    ("all four", || Composition.queue::<Flat>(QUEUE_END), 4.0),
    ("all four, under Algorithm 1", || Algorithm1.queue::<Flat>(QUEUE_END), 1.5),
];

/// The model, its run, and the paper's speed-ups by composition and with Algorithm 1.
type Study = (&'static str, fn(Stage) -> Lap, [f64; 2]);

const TABLE_4: [Study; 3] = [
    ("single-server-queue", |stage| stage.queue::<SingleServerQueue>(QUEUE_END), [7.2, 18.5]),
    ("csma-cd", |stage| csma_cd(stage, 3), [5.4, 11.9]),
    ("health-care", |stage| stage.health_care(HEALTH_CARE_END), [5.4, 11.0]),
];

/// The stations, and the paper's speed-up with Algorithm 1.
const TABLE_5: [(usize, f64); 4] = [(2, 12.6), (3, 11.9), (4, 9.5), (5, 9.1)];

fn csma_cd(stage: Stage, stations: usize) -> Lap {
    stage.csma_cd(stations, CSMA_CD_END)
}

fn main() {
    if wanted() {
        time_each_cell();
        let stages = TABLE_4.map(|(_, run, _)| race_stages(run));
        overheads::table_1();
        overheads::table_2(&stages);
        let layouts = table_3();
        overheads::figure_7(&layouts);
        table_4(&stages);
        table_5();
        against_hand_written_loops();
    }
}

fn time_each_cell() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut time = |table: &str, cell: String, run: &dyn Fn() -> Lap| {
        let mut group = criterion.benchmark_group(table);
        group.sampling_mode(SamplingMode::Flat);
        group.throughput(Throughput::Elements(run().answer.units));
        group.bench_function(cell, |bencher| {
            bencher.iter_custom(|laps| {
                Duration::from_secs_f64((0..laps).map(|_| run().seconds).sum())
            });
        });
    };
    for (composed, run, _) in TABLE_3 {
        time("table 3", composed.to_owned(), &run);
    }
    for stage in Stage::ALL {
        for (model, run, _) in TABLE_4 {
            time("table 4", format!("{model}/{stage:?}"), &|| run(stage));
        }
        for (stations, _) in TABLE_5 {
            time("table 5", format!("{stations} stations/{stage:?}"), &|| csma_cd(stage, stations));
        }
    }
    criterion.final_summary();
}

fn table_3() -> [Laps; 5] {
    heading(
        "Table 3: the queue with more and more of it composed",
        &["composed", "ns per job", "speed-up", "in the paper"],
    );
    // Layouts differ in their paths, and so in their draws.
    let laps = take_turns(ROUNDS, TABLE_3.each_ref().map(|(_, run, _)| run as &dyn Fn() -> Lap));
    for ((composed, _, seconds), own) in TABLE_3.iter().zip(&laps) {
        let (time, paper) = (own.nanoseconds_per_unit(), TABLE_3[0].2 / seconds);
        println!("| {composed} | {time:.0} | {:.1} | {paper:.1} |", laps[0].over(own));
    }
    laps
}

fn race_stages(run: impl Fn(Stage) -> Lap) -> [Laps; 3] {
    race(ROUNDS, [&|| run(Interpreter), &|| run(Composition), &|| run(Algorithm1)])
}

fn table_4(stages: &[[Laps; 3]; 3]) {
    heading(
        "Table 4: speed-up over the interpreter",
        &[
            "model",
            "interpreted, ns",
            "composed, ns",
            "by composition",
            "in the paper",
            "with Algorithm 1",
            "in the paper",
        ],
    );
    let mut total = 0.0;
    for ((model, _, [paper_composition, paper_algorithm1]), laps) in TABLE_4.iter().zip(stages) {
        let [interpreter, composition, algorithm1] = laps;
        println!(
            "| {model} | {:.0} | {:.0} | {:.1} | {paper_composition:.1} | {:.1} | {paper_algorithm1:.1} |",
            interpreter.nanoseconds_per_unit(),
            algorithm1.nanoseconds_per_unit(),
            interpreter.over(composition),
            interpreter.over(algorithm1),
        );
        total += interpreter.over(algorithm1);
    }
    let paper: f64 = TABLE_4.iter().map(|(_, _, [_, speed_up])| speed_up).sum();
    println!("| average | | | | | {:.1} | {:.1} |", total / 3.0, paper / 3.0);
}

fn table_5() {
    heading(
        "Table 5: speed-up of csma-cd over the interpreter",
        &["stations", "by composition", "with Algorithm 1", "in the paper"],
    );
    for (stations, paper) in TABLE_5 {
        let [interpreter, composition, algorithm1] = race_stages(|stage| csma_cd(stage, stations));
        let speed_ups = [composition, algorithm1].map(|laps| interpreter.over(&laps));
        println!("| {stations} | {:.1} | {:.1} | {paper:.1} |", speed_ups[0], speed_ups[1]);
    }
}

/// The speed-up of a hand-written loop is the most that composition could give.
fn against_hand_written_loops() {
    heading(
        "The three models against loops written by hand",
        &[
            "model",
            "hand-written, ns",
            "composed, ns",
            "ratio",
            "the loop's speed-up over the interpreter",
        ],
    );
    let loops: [fn() -> Lap; 3] = [
        || hand_written::queue::<Exponential>(QUEUE_END),
        || hand_written::csma_cd(3, CSMA_CD_END),
        || hand_written::health_care(HEALTH_CARE_END),
    ];
    for ((model, run, _), by_hand) in TABLE_4.into_iter().zip(loops) {
        let [by_hand, composed, interpreted] =
            take_turns(ROUNDS, [&by_hand, &|| run(Algorithm1), &|| run(Interpreter)]);
        println!(
            "| {model} | {:.0} | {:.0} | {:.2} | {:.1} |",
            by_hand.nanoseconds_per_unit(),
            composed.nanoseconds_per_unit(),
            composed.over(&by_hand),
            interpreted.over(&by_hand),
        );
    }
}
