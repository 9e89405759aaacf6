//! What `devs run` prints.

use std::fs;

use serde_json::{Value, json};

use crate::command::{devs, devs_in};

#[test]
fn csv_has_the_parameters_and_no_interval_for_one_replication() {
    let csv = devs("run gpt --sweep processing_time=3,0.25 --format csv").output();
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!(
        rows[0],
        "period,processing_time,observation,metric,mean,ci_low,ci_high,replications"
    );
    assert_eq!(rows[2], "1,3,100.5,solved,33,,,1");
    assert!(rows.contains(&"1,0.25,100.5,solved,100,,,1"), "{csv}");
}

#[test]
fn json_has_a_row_for_each_point_and_metric() {
    let json = devs("run gpt --replications 2 --seed 7 --format json").output();
    let json: Value = json.parse().unwrap();
    assert_eq!(
        [&json["model"], &json["seed"], &json["failures"]],
        [&json!("gpt"), &json!(7), &json!([])]
    );
    let solved = json!({
        "parameters": {"period": 1.0, "processing_time": 3.0, "observation": 100.5},
        "until": null, "metric": "solved", "mean": 33.0, "ci_low": 33.0, "ci_high": 33.0,
        "replications": 2, "exact": 33.0,
    });
    assert_eq!(json["results"][1], solved);
}

#[test]
fn the_table_shows_the_exact_value_and_timings_go_to_standard_error() {
    let call = devs("run load-balancer --set balance=0.1 --until 50 --replications 3");
    assert!(call.stderr.starts_with("3 replications in ") && call.stderr.lines().count() == 1);
    let table = call.output();
    assert!(table.starts_with("load-balancer: 3 replications until 50, seed 0\n"), "{table}");
    let loss = table.lines().find(|row| row.starts_with("loss ")).unwrap();
    assert!(loss.ends_with(" 0.5952381"), "{table}");
}

#[test]
fn the_load_balancer_gives_the_papers_figure() {
    let folder = tempfile::tempdir().unwrap();
    let figure = "run load-balancer --sweep balance=0:1:0.1 --replications 15 --out figure";
    let json = devs_in(folder.path(), &format!("{figure} --until 202 --warmup 2 --format json"));
    let json: Value = json.output().parse().unwrap();
    let losses = json["results"].as_array().unwrap().iter().filter(|row| row["metric"] == "loss");
    let half = [0.666_667, 0.595_238, 0.549_451, 0.520_833, 0.505_051, 0.5];
    let expected = half.iter().chain(half.iter().rev().skip(1));
    assert_eq!(losses.clone().count(), 11);
    for (row, expected) in losses.zip(expected) {
        let [mean, high, exact] =
            ["mean", "ci_high", "exact"].map(|key| row[key].as_f64().unwrap());
        // Two half-widths are about four standard errors.
        assert!((mean - expected).abs() < 2.0 * (high - mean) && high - mean < 0.01, "{row}");
        assert!((exact - expected).abs() < 1e-6, "{row}");
    }
    let plot = fs::read_to_string(folder.path().join("figure/plots/loss.svg")).unwrap();
    assert!(plot.contains(">balance<") && plot.contains(">exact<"));
}

#[test]
fn only_the_seed_changes_the_bytes() {
    let run = "run single-server-queue --sweep arrival_rate=0.5,0.8 --until 100 --replications 5";
    let csv = |options| devs(&format!("{run} --format csv {options}")).output();
    assert_eq!(csv("--threads 1"), csv("--threads 7 --engine interpreted"));
    assert_ne!(csv("--seed 1"), csv("--seed 2"));
}

#[test]
fn failed_replications_give_status_1_beside_the_results_of_the_others() {
    let call = devs("run gpt --sweep observation=5,100.5 --warmup 50 --seed 4 --format csv");
    assert_eq!(call.status, Some(1));
    assert!(call.stderr.contains("replication 0 at observation=5, seed 4: "), "{}", call.stderr);
    assert!(call.stdout.contains("1,3,5,arrived,,,,0\n"), "{}", call.stdout);
    assert!(call.stdout.contains("1,3,100.5,arrived,50,,,1\n"), "{}", call.stdout);
}

#[test]
fn a_precision_out_of_reach_is_a_warning() {
    let call = devs("run load-balancer --until 5 --precision loss=0.1% --max-replications 12");
    assert!(call.stderr.contains("not reached in 12 replications"), "{}", call.stderr);
    assert_eq!(call.status, Some(0));
}
