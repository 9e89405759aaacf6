//! The examples that are studies, against other simulators and exact values.

use std::path::Path;
use std::process::Command;

use super::Results;
use crate::command::call;

/// The results of an example's `run`. `cargo test` builds the examples unless it is given `--test`.
#[track_caller]
fn run(example: &str, arguments: &str) -> Results {
    run_in(Path::new("."), example, arguments)
}

#[track_caller]
fn run_in(folder: &Path, example: &str, arguments: &str) -> Results {
    let file = format!("examples/{example}{}", std::env::consts::EXE_SUFFIX);
    let program = Path::new(env!("CARGO_BIN_EXE_devs")).with_file_name(file);
    assert!(program.exists(), "run `cargo build -p devs-models --examples` first");
    let arguments = format!("run {arguments} --format json");
    Results::of(call(Command::new(program).current_dir(folder).args(arguments.split_whitespace())))
}

/// The mean is within four standard errors of a value that has this standard error of its own.
#[track_caller]
fn assert_agrees(results: &Results, metric: &str, expected: f64, its_error: f64) {
    assert_agrees_within(0.03, results, metric, expected, its_error);
}

/// As `assert_agrees`, where the joint standard error may be this share of the value.
#[track_caller]
fn assert_agrees_within(
    share: f64,
    results: &Results,
    metric: &str,
    expected: f64,
    its_error: f64,
) {
    let mean = results.mean(metric);
    let our_error = (results.cell(metric, "ci_high").unwrap() - mean) / 2.0;
    let error = our_error.hypot(its_error);
    assert!((mean - expected).abs() <= 4.0 * error, "{metric}: {mean} ± {error}, not {expected}");
    assert!(error <= share * expected, "{metric}: {mean} ± {error} is too vague");
}

#[test]
fn the_priority_network_agrees_with_ciw() {
    let usual = run("priority_network", "--replications 20");
    let urgent = run("priority_network", "--replications 20 --set rate_a=0.9 --set rate_b=0.6");
    let references = [
        ("stay1a", (1.573, 0.004), (1.6547, 0.0084)),
        ("stay1b", (1.813, 0.005), (1.8631, 0.0124)),
        ("stay2a", (1.277, 0.003), (1.3565, 0.0056)),
        ("stay2b", (2.669, 0.007), (2.9257, 0.0188)),
        ("stay3a", (1.464, 0.005), (1.6404, 0.0145)),
        ("stay3b", (2.266, 0.012), (2.7322, 0.0366)),
        ("blocked1", (0.1135, 0.0011), (0.0822, 0.0015)),
        ("lost", (0.0233, 0.0004), (0.031, 0.001)),
        ("reneged", (0.1559, 0.0008), (0.1089, 0.0013)),
        ("preempted", (0.1693, 0.0008), (0.2109, 0.0023)),
    ];
    for (metric, at_usual, at_urgent) in references {
        // Few jobs are blocked or lost, so a short experiment knows less about them.
        let share = if ["blocked1", "lost"].contains(&metric) { 0.08 } else { 0.04 };
        assert_agrees_within(share, &usual, metric, at_usual.0, at_usual.1);
        assert_agrees_within(share, &urgent, metric, at_urgent.0, at_urgent.1);
    }
}

#[test]
fn the_repair_shop_agrees_with_simpy() {
    let usual = run("repair_shop", "--replications 8");
    assert_agrees(&usual, "parts", 3309.8, 2.8);
    assert_agrees(&usual, "repairs", 1101.9, 1.5);
    assert_agrees_within(0.05, &usual, "other", 241.1, 1.5);
    let frail = run("repair_shop", "--replications 12 --set machines=4 --set life=80");
    assert_agrees(&frail, "parts", 2374.8, 4.2);
    assert_agrees(&frail, "repairs", 1182.5, 1.3);
    assert_agrees_within(0.05, &frail, "other", 160.5, 1.3);
}

#[test]
fn the_call_centre_has_the_known_waits_and_the_exact_curve_of_its_queue() {
    let folder = tempfile::tempdir().unwrap();
    let usual = run_in(folder.path(), "call_centre", "--replications 300 --out day");
    assert_agrees_within(0.05, &usual, "wait", 1.572, 0.008);
    assert_agrees_within(0.05, &usual, "wait_p95", 8.39, 0.03);
    assert_agrees(&usual, "prompt", 0.7813, 0.0006);

    let curves = std::fs::read_to_string(folder.path().join("day/curves.csv")).unwrap();
    let hours = Vec::from_iter(curves.lines().filter_map(|row| row.split_once("queue,")));
    assert_eq!(hours.len(), 24);
    for (hour, exact) in (8..).zip([0.27242, 1.33070, 2.71845, 3.16549, 2.06149]) {
        let row = Vec::from_iter(hours[hour].1.split(',').map(|cell| cell.parse::<f64>().unwrap()));
        let (from, mean, half_width) = (row[0], row[2], row[4] - row[2]);
        assert_eq!(from, 60.0 * hour as f64);
        assert!((mean - exact).abs() <= 2.0 * half_width && half_width < 0.3 * exact, "{row:?}");
    }
}

/// The references come from the recursion of Kiefer and Wolfowitz, over 6,000 days.
#[test]
fn the_call_centre_reads_other_rates_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rates.csv"), "10\n30\n0\n".repeat(8)).unwrap();
    let arguments = "--replications 150 --set agents=2 --set rates=rates.csv";
    let bursts = run_in(folder.path(), "call_centre", arguments);
    assert_agrees(&bursts, "wait", 9.4685, 0.033);
    assert_agrees(&bursts, "wait_p95", 34.135, 0.12);
    assert_agrees(&bursts, "prompt", 0.407, 0.0008);
}

/// The values are those of the Markov chain of the numbers of busy and of idle instances.
#[test]
fn the_autoscaler_has_its_exact_values() {
    for (rate, expiry, alive, created) in [(5, 0.5, 7.00710, 1.00355), (2, 3.0, 2.43316, 1.29949)] {
        let plan =
            format!("--replications 10 --until 1100 --set rate={rate} --set expiry={expiry}");
        let results = run("autoscaler", &plan);
        assert_agrees(&results, "alive", alive, 0.0);
        assert_agrees(&results, "created", created, 0.0);
    }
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
