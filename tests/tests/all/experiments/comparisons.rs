//! Paired differences from a baseline.

use std::fs;

use devs_lab::{Experiment, Format, Merge};
use tempfile::tempdir;

use super::queue;
use super::subject::{assert_refused, drawn, experiment, files, mean, study, written};

#[test]
fn a_point_is_compared_with_the_one_that_differs_in_the_baseline_alone() {
    let grid = experiment().sweep("scale", [1, 3]).sweep("offset", [0, 10]);
    let report = grid.baseline("Scale=3.0").replications(600).run().unwrap();
    let expected = -2.0 * mean((0..600).map(drawn));
    for point in [0, 1] {
        let difference = report.difference(point, "value").unwrap();
        assert!((difference.mean() - expected).abs() < 1e-12 && difference.replications() == 600);
    }
    assert_eq!([2, 3, 4].map(|point| report.difference(point, "value")), [None; 3]);
}

#[test]
fn every_form_has_the_differences() {
    let study = study().metric("twice", "", |run| 2.0 * run.parameters().offset);
    let sweep = Experiment::new(study).sweep("offset", [0, 4]).replications(3);
    let report = sweep.clone().baseline("offset=0").run().unwrap();
    let csv = written(&report, Format::Csv);
    let rows: Vec<&str> = csv.lines().collect();
    assert!(rows[0].ends_with(",replications,difference,difference_low,difference_high"));
    assert!(rows[3].ends_with("twice,0,0,0,3,,,") && rows[6].ends_with("twice,8,8,8,3,8,8,8"));

    let json: serde_json::Value = written(&report, Format::Json).parse().unwrap();
    assert_eq!(
        (&json["baseline"], &json["results"][5]["difference_low"]),
        (&"offset=0".into(), &8.0.into())
    );
    let table = report.to_string();
    for words in
        ["`twice` is clearly higher at (offset=4)", "same", "3 differences are compared", "2 of 2"]
    {
        assert!(table.contains(words), "no `{words}` in {table}");
    }
    let plain = sweep.run().unwrap();
    assert!(
        [Format::Table, Format::Csv, Format::Json]
            .iter()
            .all(|&f| !written(&plain, f).contains("differ"))
    );
}

#[test]
fn scenarios_are_compared_by_name_or_by_a_column() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("plans.csv");
    fs::write(&file, "name,offset,scale\nnew,5,1\ntoday,1,1\nwide,1,2\n").unwrap();
    let plans = experiment().scenarios(&file).sweep("tag", ["a", "b"]).replications(2);
    let report = plans.clone().baseline("today").run().unwrap();
    let difference = |point| report.difference(point, "value").map(|e| (e.mean() * 1e6).round());
    let wide = (mean([0, 1].map(drawn)) * 1e6).round();
    assert_eq!([0, 1, 2, 3, 5].map(difference), [Some(4e6), Some(4e6), None, None, Some(wide)]);

    let by_column = plans.clone().baseline("offset=1").run().unwrap();
    assert_eq!(
        [0, 2, 4].map(|point| by_column.difference(point, "value").is_some()),
        [true, false, false]
    );
    assert_refused(plans.clone().baseline("scale=2").run(), &["alone", "`new`"]);
    assert_refused(plans.baseline("tody").run(), &["did you mean `today`"]);
}

#[test]
fn a_wrong_baseline_is_refused() {
    let sweep = experiment().sweep("scale", [1, 2]).sweep("tag", ["a"]);
    for (baseline, cause) in [
        ("scale=3", "takes: 1, 2"),
        ("scael=1", "did you mean `scale`"),
        ("offset=0", "must vary"),
        ("tag=a", "no point to compare"),
        ("today", "NAME=VALUE"),
    ] {
        assert_refused(sweep.clone().baseline(baseline).run(), &[cause]);
    }
}

#[test]
fn a_pair_that_lacks_a_value_is_left_out() {
    let sweep = experiment().sweep("fail_below", [0.5, 0.0]).baseline("fail_below=0.5");
    let error = sweep.replications(300).run().unwrap_err();
    let pairs = (0..300).filter(|&number| drawn(number) >= 0.5).count() as u64;
    let difference = error.report().unwrap().difference(1, "value").unwrap();
    assert_eq!((difference.replications(), difference.interval()), (pairs, Some((0.0, 0.0))));
}

#[test]
fn intervals_of_differences_cover_the_exact_value_95_times_in_100() {
    let sweep = Experiment::new(queue::study()).sweep("arrival", [2, 3]).baseline("arrival=2");
    let covers = |&seed: &u64| {
        let report = sweep.clone().replications(4).seed(seed).threads(1).run().unwrap();
        let (low, high) = report.difference(1, "rate").unwrap().interval().unwrap();
        (low..=high).contains(&1.0)
    };
    // 475, with a standard deviation of 5.
    let covered = (0..500).filter(covers).count();
    assert!((460..=490).contains(&covered), "{covered}");
}

#[test]
fn with_a_precision_compared_points_get_their_replications_together_in_any_shards() {
    let grid = experiment().sweep("scale", [1, 2, 3]).sweep("offset", [0, 100]);
    let experiment = grid.baseline("offset=100").precision(0.1);
    let root = tempdir().unwrap();
    let [single, shards, merged] = ["a", "b", "c"].map(|name| root.path().join(name));
    let report = experiment.clone().out(&single).run().unwrap();
    let counts =
        [report.estimate(0, "value"), report.estimate(1, "value"), report.difference(0, "value")];
    let counts = counts.map(|estimate| estimate.unwrap().replications());
    assert!(counts[0] > 50 && counts == [counts[0]; 3], "{counts:?}");
    for index in 0..2 {
        experiment.clone().shard(index, 2).out(shards.join(index.to_string())).run().unwrap();
    }
    Merge::new([&shards]).out(&merged).run().unwrap();
    assert!(files(&single) == files(&merged));
    assert_refused(Merge::new([shards]).baseline("scale=1").run(), &["precision", "`run`"]);
}

#[test]
fn a_merge_may_choose_the_baseline() {
    let sweep = experiment().sweep("scale", [1, 2]).replications(3);
    let root = tempdir().unwrap();
    let [own, fresh] = ["own", "fresh"].map(|name| root.path().join(name));
    sweep.clone().out(&own).run().unwrap();
    sweep.baseline("scale=2").out(&fresh).run().unwrap();
    Merge::new([&own]).baseline("scale=2").out(&own).run().unwrap();
    assert!(files(&own) == files(&fresh));
}
