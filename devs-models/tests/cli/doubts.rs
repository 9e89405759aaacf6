//! The command says what makes a result doubtful.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::command::{command, devs};

#[test]
fn a_run_that_may_never_end_says_so_at_once() {
    let mut ring = command(Path::new("."), "run ring --set nodes=2 --until never");
    let mut child = ring.stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    let first = first.unwrap().unwrap();
    assert!(first.starts_with("warning:") && first.contains("--until"), "{first}");
}

#[test]
fn a_part_of_a_run_has_no_exact_values_of_the_whole() {
    for part in
        ["gpt --until 10", "gpt --warmup 10", "devstone --set depth=3 --warmup 0.5 --until 1"]
    {
        assert!(!devs(&format!("run {part}")).output().contains("exact"), "{part}");
    }
}

#[test]
fn no_bundled_study_ignores_the_warm_up() {
    for study in [
        "single-server-queue",
        "gpt",
        "csma-cd",
        "health-care",
        "load-balancer",
        "networked-control",
        "multiprocessor",
        "ring --set nodes=4",
    ] {
        let warmup = if study == "csma-cd" { 0.1 } else { 10.0 };
        let call = devs(&format!(
            "run {study} --warmup {warmup} --until {} --replications 3",
            2.0 * warmup
        ));
        assert!(call.status == Some(0) && !call.stderr.contains("the metric"), "{study}: {call:?}");
    }
}

#[test]
fn with_a_resolution_gpt_in_tenths_is_gpt_in_whole_units() {
    let tenths =
        "gpt --set period=0.1 --set processing_time=0.3 --set observation=10.05 --resolution 1e-9";
    assert!(devs(&format!("run {tenths} --format csv")).output().contains(",solved,33,"));
    let trace = devs(&format!("trace {tenths} --until 1 --format csv")).output();
    assert!(trace.contains("\n0.3,") && !trace.contains("\n0.30000"), "{trace}");
}
