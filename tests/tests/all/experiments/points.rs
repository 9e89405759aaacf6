//! Sweeps, scenarios, and the checks that come before any work.

use devs_lab::{Experiment, Report};

use super::subject::{assert_refused, counted_study, experiment};

fn column(report: &Report, parameter: &str) -> String {
    let values = (0..report.points()).map(|point| report.parameter(point, parameter).unwrap());
    values.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_range_has_both_ends_and_the_numbers_that_a_person_would_write() {
    for (from, to, step, expected) in [
        (0.0, 0.7, 0.1, "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7"),
        (0.3, -0.3, -0.3, "0.3 0 -0.3"),
        (0.0, 1.0, 0.4, "0 0.4 0.8"),
        (2.0, 2.0, 1.0, "2"),
        (1e-9, 3e-9, 1e-9, "1e-9 2e-9 3e-9"),
    ] {
        let report = experiment().sweep_range("scale", from, to, step).run().unwrap();
        assert_eq!(column(&report, "scale"), expected);
    }
}

#[test]
fn scenarios_and_sweeps_make_a_grid_whose_last_sweep_changes_fastest() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("plans.csv");
    std::fs::write(&file, "offset\n10\n20\n").unwrap();
    let grid = experiment().scenarios(file).sweep("tag", ["a", "b"]).sweep("scale", [0, 2]);
    let report = grid.run().unwrap();
    assert_eq!(column(&report, "offset"), "10 10 10 10 20 20 20 20");
    assert_eq!(column(&report, "tag"), "a a b b a a b b");
    assert_eq!(column(&report, "scale"), "0 2 0 2 0 2 0 2");
    assert_eq!(report.estimate(6, "value").unwrap().mean(), 20.0);
    assert_eq!((report.estimate(8, "value"), report.parameter(8, "tag")), (None, None));
}

#[test]
fn every_point_is_checked_before_a_model_is_built() {
    let (study, built) = counted_study();
    let study = study
        .check(|p| if p.offset <= p.scale { Ok(()) } else { Err("too far".to_owned()) })
        .components(|p| p.scale)
        .until(|p| p.scale);
    let experiment = Experiment::new(study);
    let refused = |experiment: Experiment, words| assert_refused(experiment.run(), words);
    refused(experiment.clone().sweep("offset", [0, 1, 2]), &["at offset=2: too far"]);
    refused(experiment.clone().set("scale", 1e12), &["1000000000000 components"]);
    refused(experiment.clone().sweep("scale", [9, 2]).warmup(5.0), &["at scale=2", "warm-up"]);
    refused(experiment.clone().until(f64::NAN), &["NaN"]);
    refused(experiment.set("scale", 1).sweep("scale", [2]), &["twice"]);
    assert_eq!(built(), 0);
}
