//! The examples that are studies, against other simulators and exact values.

use std::path::Path;
use std::process::Command;

use super::Results;
use crate::command::call;

/// The results of an example's `run`. `cargo test` builds the examples unless it is given `--test`.
#[track_caller]
fn run(example: &str, arguments: &str) -> Results {
    let file = format!("examples/{example}{}", std::env::consts::EXE_SUFFIX);
    let program = Path::new(env!("CARGO_BIN_EXE_devs")).with_file_name(file);
    assert!(program.exists(), "run `cargo build -p devs-models --examples` first");
    let arguments = format!("run {arguments} --format json");
    Results::of(call(Command::new(program).args(arguments.split_whitespace())))
}

/// The mean is within four standard errors of a value that has this standard error of its own.
#[track_caller]
fn assert_agrees(results: &Results, metric: &str, expected: f64, its_error: f64) {
    let mean = results.mean(metric);
    let our_error = (results.cell(metric, "ci_high").unwrap() - mean) / 2.0;
    let error = our_error.hypot(its_error);
    assert!((mean - expected).abs() <= 4.0 * error, "{metric}: {mean} ± {error}, not {expected}");
    assert!(error <= 0.03 * expected, "{metric}: {mean} ± {error} is too vague");
}

#[test]
fn the_fuel_station_agrees_with_simpy() {
    let usual = run("fuel_station", "--replications 12");
    assert_agrees(&usual, "stay", 41.10, 0.09);
    assert_agrees(&usual, "cars", 1210.9, 0.9);
    assert_agrees(&usual, "trucks", 231.6, 0.2);
    let slow = run("fuel_station", "--replications 12 --set pumps=1 --set delivery=600");
    assert_agrees(&slow, "stay", 185.9, 0.6);
    assert_agrees(&slow, "trucks", 231.4, 0.2);
}

#[test]
fn the_inventory_has_its_exact_costs() {
    for (reorder, target, cost) in [(20, 40, 125.1238), (20, 100, 126.9360), (60, 80, 143.9133)] {
        let policy = format!("--replications 50 --set reorder={reorder} --set target={target}");
        assert_agrees(&run("inventory", &policy), "cost", cost, 0.0);
    }
}

#[test]
fn life_has_the_known_populations() {
    assert_eq!(run("life_grid", "").mean("alive"), 116.0);
    assert_eq!(run("life_grid", "--until 100 --set size=100").mean("alive"), 121.0);
    assert_eq!(run("life_grid", "--until 500 --set pattern=acorn").mean("alive"), 276.0);
}
