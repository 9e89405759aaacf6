//! The warnings of runs reach the report, and exact values stand only beside their own runs.

use std::fs;

use devs_lab::{Experiment, Merge};
use devs_runtime::NEVER;
use tempfile::tempdir;

use super::queue;
use super::subject::study;

#[test]
fn each_warning_of_the_runs_is_given_once_and_kept_in_folders_and_merges() {
    let sweep = Experiment::new(queue::study()).sweep("arrival", [1, 6]).replications(40);
    let warnings = sweep.run().unwrap().warnings();
    // Each run counts other jobs, and five of those warnings are shown.
    assert_eq!(warnings.len(), 6, "{warnings:?}");
    assert!(warnings[4].contains("jobs came") && warnings[4].contains("and more"), "{warnings:?}");
    assert!(warnings[5].ends_with("too fast (at arrival=6)"), "{warnings:?}");

    let root = tempdir().unwrap();
    let shard = |index: u64| sweep.clone().shard(index, 2).out(root.path().join(index.to_string()));
    let first = shard(0).run().unwrap().warnings();
    assert_eq!(shard(0).run().unwrap().warnings(), first);
    shard(1).run().unwrap();
    let merged = root.path().join("merged");
    assert_eq!(Merge::new([root.path()]).out(&merged).run().unwrap().warnings(), warnings);
    assert!(fs::read_to_string(merged.join("warnings.txt")).unwrap().lines().eq(&warnings));
}

#[test]
fn the_exact_value_of_a_whole_run_is_not_shown_beside_a_part() {
    let whole = queue::study().until(|_| NEVER).exact("length", |_| 0.0);
    let idle = Experiment::new(whole).set("arrival", 0).set("service", 0);
    let exact =
        |experiment: Experiment| experiment.run().unwrap().estimate(0, "length").unwrap().exact();
    assert_eq!([exact(idle.clone()), exact(idle.until(5.0))], [Some(0.0), None]);
}

#[test]
fn an_exact_value_may_follow_the_time_that_is_measured() {
    let study = study().exact_over("ticks", |_, span| span.end.floor() - span.start.floor());
    let report = Experiment::new(study).warmup(2.5).until(9.0).run().unwrap();
    let ticks = report.estimate(0, "ticks").unwrap();
    assert_eq!((ticks.mean(), ticks.exact()), (7.0, Some(7.0)));
}

#[test]
fn an_exact_total_beside_a_run_of_another_length_gets_a_warning() {
    let experiment = Experiment::new(study().exact("ticks", |_| 3.0)).replications(5);
    assert_eq!(experiment.run().unwrap().warnings(), [""; 0]);
    let warnings = experiment.until(6.0).run().unwrap().warnings();
    assert!(warnings.len() == 1 && warnings[0].contains("exact value of `ticks`"), "{warnings:?}");
}
