//! Each study's exact values are right, and its runs give them.

use std::fs;

use super::{Results, run};
use crate::command::{devs, devs_in};

#[test]
fn the_exact_values_at_the_defaults_are_the_known_ones() {
    let studies: [(_, &[_]); 8] = [
        ("single-server-queue", &[("sojourn", 10.0), ("throughput", 0.9), ("utilization", 0.9)]),
        ("gpt", &[("arrived", 100.0), ("solved", 33.0), ("turnaround", 3.0)]),
        ("gpt-classic", &[("arrived", 100.0), ("solved", 25.0), ("turnaround", 3.0)]),
        ("health-care", &[("sojourn", 2.163_583), ("throughput", 6.5)]),
        ("load-balancer", &[("loss", 0.5), ("loss1", 0.5), ("loss2", 0.5), ("throughput", 5.0)]),
        ("load-balancer --set balance=0.7", &[("loss", 0.520_833), ("throughput", 4.791_667)]),
        ("devstone", &[("atomics", 39_602.0), ("internals", 3_960_101.0)]),
        ("csma-cd --set stations=1", &[("throughput", 0.5), ("collisions", 0.0)]),
    ];
    for (study, values) in studies {
        // The exact values of gpt describe only its whole run.
        let until = if study.starts_with("gpt") { "never" } else { "1" };
        let results = run(&format!("{study} --until {until}"));
        for (metric, value) in values {
            let exact = results.exact(metric).unwrap();
            assert!((exact - value).abs() < 1e-6, "{study}: {metric} is {exact}, not {value}");
        }
    }
}

#[test]
fn estimates_lie_within_four_standard_errors_of_the_exact_values() {
    let queue = "single-server-queue --set service_rate=2 --warmup 50 --until 2000";
    let studies = [
        (format!("{queue} --set arrival_rate=1 --sweep service_times=exponential,constant"), 10),
        (format!("{queue} --set capacity=4 --sweep arrival_rate=1.6,2,3"), 15),
        (format!("{queue} --set capacity=1 --set service_times=constant"), 5),
        (
            "load-balancer --set service1=0.5 --sweep balance=0,0.3,1 --warmup 5 --until 200"
                .into(),
            12,
        ),
        ("health-care --set branching=2 --set treated=0.4 --warmup 100 --until 1000".into(), 2),
        ("csma-cd --set stations=1 --sweep load=0.6,2 --warmup 0.1 --until 2".into(), 7),
        ("ring --set nodes=20 --warmup 10 --until 60".into(), 1),
    ];
    for (study, known) in studies {
        let results = run(&format!("{study} --replications 16"));
        assert_eq!(results.known().count(), known, "{study}");
        for (row, mean, exact) in results.known() {
            // 2.131 is Student's t for a 95% interval from 16 values.
            let error = (row["ci_high"].as_f64().unwrap() - mean) / 2.131;
            // A saturated line varies less than one frame in the run.
            let slack = 5e-4 * exact;
            assert!((mean - exact).abs() <= (4.0 * error).max(slack), "{study}: {row}");
            assert!(error <= 0.04 * exact, "{study} is too vague: {row}");
        }
    }
}

#[test]
fn deterministic_runs_give_their_exact_values() {
    let times = "--sweep period=0.25,0.7,1,4 --sweep processing_time=0,0.3,1,2.5,3,200 \
                 --sweep observation=0.125,1,3.3,7,100,100.5";
    let studies = [
        (format!("gpt {times}"), 400),
        (format!("gpt-classic {times}"), 400),
        (
            "devstone --sweep kind=li,hi,ho,homod --sweep width=1,2,6 --sweep depth=1,2,5".into(),
            144,
        ),
    ];
    for (study, known) in studies {
        let results = run(&study);
        assert!(results.known().count() >= known, "{study}");
        for (row, mean, exact) in results.known() {
            assert!((mean - exact).abs() <= 1e-9 * exact, "{row}");
        }
    }
}

#[test]
fn gpt_gives_no_exact_count_where_rounding_breaks_the_ties() {
    assert_eq!(run("gpt --set period=0.1 --set processing_time=0.3").exact("solved"), None);
}

#[test]
fn the_throughput_of_gpt_covers_the_time_observed() {
    // Jobs end at 4, 7, .., 100.
    assert_eq!(run("gpt --until 50").mean("throughput"), 16.0 / 50.0);
    assert_eq!(run("gpt --warmup 50 --until 900").mean("throughput"), 17.0 / 50.5);
}

#[test]
fn the_queue_replays_a_log_until_its_last_job_has_left() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("log.csv"), "time\n0\n1\n1\n8\n").unwrap();
    let replay = |options| {
        let queue = "single-server-queue --set service_rate=0.5 --set service_times=constant";
        let call = format!("run {queue} --set arrivals=log.csv --format json {options}");
        let results = Results::of(devs_in(folder.path(), &call));
        assert_eq!(results.known().count(), 0);
        ["sojourn", "throughput", "utilization", "queue_length", "loss"].map(|m| results.mean(m))
    };
    // The jobs leave at 2, 4, 6 and 10.
    assert_eq!(replay(""), [3.0, 0.4, 0.8, 0.4, 0.0]);
    assert_eq!(replay("--set capacity=2"), [7.0 / 3.0, 0.3, 0.6, 0.1, 0.25]);
}

#[test]
fn the_metrics_account_for_every_frame_and_token() {
    let line = run("csma-cd --set stations=6 --set load=1.5 --until 2");
    let fates = ["delivered", "dropped", "waiting"].map(|metric| line.mean(metric));
    assert!(fates.iter().all(|&count| count > 0.0), "{fates:?}");
    assert_eq!(line.mean("offered"), fates.iter().sum::<f64>());

    let ring = run("ring --until 5");
    assert_eq!(ring.mean("fired"), ring.mean("received"));
}

#[test]
fn both_engines_print_the_same_results() {
    for study in [
        "single-server-queue --warmup 100 --until 1000",
        "gpt",
        "gpt-classic",
        "csma-cd --warmup 0.1 --until 1",
        "health-care --warmup 10 --until 100",
        "load-balancer --warmup 10 --until 100",
        "devstone --sweep kind=li,hi,ho,homod --set width=5 --set depth=4",
        "ring --warmup 1 --until 3",
    ] {
        let [composed, interpreted] = ["composed", "interpreted"].map(|engine| {
            devs(&format!("run {study} --seed 5 --engine {engine} --format csv")).output()
        });
        assert_eq!(composed, interpreted, "{study}");
    }
}
