//! Curves over time, and histograms.

use std::fs;
use std::ops::Range;
use std::path::Path;

use devs_lab::{Engine, Estimate, Experiment, Merge, Report};
use devs_runtime::NEVER;
use tempfile::tempdir;

use super::queue::{self, full_study};
use super::subject::{assert_refused, drawn, files, study};

fn means(report: &Report, curve: &str) -> Vec<(Range<f64>, f64)> {
    let windows = report.curve(0, curve).unwrap().into_iter();
    windows.map(|(window, estimate)| (window, estimate.mean())).collect()
}

fn covers(estimate: Estimate, exact: f64) -> usize {
    let (low, high) = estimate.interval().unwrap();
    usize::from((low..=high).contains(&exact))
}

#[test]
fn windows_meet_at_multiples_of_their_length_between_the_warm_up_and_the_end() {
    let study = study()
        .curve("count", "", 2.0, |run| run.ticks)
        .rate_curve("rate", "", 2.0, |run| run.ticks)
        // The mean of the time itself.
        .mean_curve("time", "", 3.0, |run| run.now() - run.duration() / 2.0);
    let report = Experiment::new(study).warmup(1.5).until(6.5).run().unwrap();
    let windows = [1.5..2.0, 2.0..4.0, 4.0..6.0, 6.0..6.5];
    let each = |values: [f64; 4]| windows.clone().into_iter().zip(values).collect::<Vec<_>>();
    assert_eq!(means(&report, "count"), each([1.0, 3.0, 5.0, 5.0]));
    assert_eq!(means(&report, "rate"), each([2.0, 1.0, 1.0, 0.0]));
    assert_eq!(means(&report, "time"), [(1.5..3.0, 2.25), (3.0..6.0, 4.5), (6.0..6.5, 6.25)]);
}

#[test]
fn windows_have_the_edges_that_a_person_would_write_and_are_never_too_many() {
    let experiment = Experiment::new(study().curve("count", "", 0.1, |run| run.ticks));
    let edges = |until| {
        let report = experiment.clone().until(until).run().unwrap();
        means(&report, "count").into_iter().map(|(window, _)| window.end).collect::<Vec<_>>()
    };
    assert_eq!(edges(0.7), [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
    let long = edges(1000.0);
    assert_eq!((long.len(), long[0], long[1999]), (2000, 0.5, 1000.0));
    let many = experiment.until(200.0).sweep_range("scale", 1.0, 6000.0, 1.0);
    assert_refused(many.run(), &["windows", "limit"]);
}

#[test]
fn a_curve_starts_when_the_run_does() {
    let study = study().configure(|_, builder| builder.start_at(100.0));
    let study = study.rate_curve("rate", "", 2.0, |run| run.ticks);
    let report = Experiment::new(study).until(104.0).run().unwrap();
    assert_eq!(means(&report, "rate"), [(100.0..102.0, 1.0), (102.0..104.0, 1.0)]);
}

#[test]
fn a_run_with_no_end_has_no_curves_and_says_so() {
    let idle = Experiment::new(full_study()).set("arrival", 0).set("service", 0).until(NEVER);
    let report = idle.run().unwrap();
    assert!(means(&report, "mean").is_empty());
    assert!(report.warnings().iter().any(|text| text.contains("no curves")));
}

#[test]
fn intervals_of_curves_cover_the_exact_values_95_times_in_100() {
    let poisson = Experiment::new(full_study()).set("arrival", 2).set("service", 0).replications(5);
    let mut covered = [0; 3];
    for seed in 0..500 {
        let report = poisson.clone().seed(seed).threads(1).run().unwrap();
        // From 4 to 8 the mean count is 2 * 6, and at 10 it is 2 * 10.
        for (i, (curve, exact)) in
            [("mean", 12.0), ("inside", 20.0), ("arrivals", 2.0)].into_iter().enumerate()
        {
            covered[i] += covers(report.curve(0, curve).unwrap()[1].1, exact);
        }
    }
    // 475, with a standard deviation of 5. The normal quantile in place of t would give 439.
    assert!(covered.iter().all(|count| (460..=490).contains(count)), "{covered:?}");
}

/// Each run has one value, uniform from 0 to 1, whose weight is the value itself.
fn weighted() -> Experiment {
    Experiment::new(study().histogram("value", "", 0.25..0.75, 2, |run, limit| {
        if run.drawn < limit { run.drawn } else { 0.0 }
    }))
}

#[test]
fn a_histogram_pools_the_weights_of_all_replications() {
    let bins = weighted().replications(20).run().unwrap().histogram(0, "value").unwrap();
    let edges: Vec<f64> = bins.iter().map(|(bin, _)| bin.end).collect();
    assert_eq!(edges, [0.25, 0.5, 0.75, f64::INFINITY]);
    let values: Vec<f64> = (0..20).map(drawn).collect();
    for (bin, estimate) in bins {
        let inside: f64 = values.iter().filter(|value| bin.contains(value)).sum();
        assert!((estimate.mean() - inside / values.iter().sum::<f64>()).abs() < 1e-14, "{bin:?}");
    }
}

#[test]
fn intervals_of_histograms_cover_the_exact_shares_95_times_in_100() {
    let covered = (0..400).map(|seed| {
        let report = weighted().until(0.0).replications(60).seed(seed).threads(1).run().unwrap();
        // The weight above 0.75 is 1 - 0.75^2 of the whole, although a quarter of the runs have it.
        covers(report.histogram(0, "value").unwrap()[3].1, 0.4375)
    });
    // 380, with a standard deviation of 4.4.
    let covered: usize = covered.sum();
    assert!((367..=393).contains(&covered), "{covered}");
}

#[test]
fn a_folder_has_the_same_curves_and_histograms_for_any_threads_engine_and_shards() {
    let root = tempdir().unwrap();
    let [single, parallel, shards, merged] =
        ["a", "b", "c", "d"].map(|name| root.path().join(name));
    let experiment =
        Experiment::new(full_study()).sweep("arrival", [0.5, 6.0]).baseline("arrival=6");
    let experiment = experiment.warmup(1.0).replications(300);
    experiment.clone().threads(1).out(&single).run().unwrap();
    experiment.clone().threads(4).engine(Engine::Interpreted).out(&parallel).run().unwrap();
    for index in 0..3 {
        experiment.clone().shard(index, 3).out(shards.join(index.to_string())).run().unwrap();
    }
    Merge::new([shards]).out(&merged).run().unwrap();
    assert!(files(&single) == files(&parallel) && files(&single) == files(&merged));

    let text = |name: &str| fs::read_to_string(single.join(name)).unwrap();
    let lead = "arrival,service,backlog";
    let curves =
        format!("{lead},curve,from,to,mean,ci_low,ci_high,replications\n0.5,1,0,mean,1,4,");
    assert!(text("curves.csv").starts_with(&curves));
    assert_eq!(text("curves.csv").lines().count(), 1 + 2 * (3 + 2 + 3));
    let bins =
        format!("{lead},histogram,from,to,share,ci_low,ci_high,replications\n0.5,1,0,last,,0,0,");
    assert!(text("histograms.csv").starts_with(&bins));
    for plot in ["curves/mean", "curves/inside", "histograms/last"] {
        assert!(text(&format!("plots/{plot}.svg")).contains("<polygon"), "{plot}");
    }
    assert!(text("plots/differences/rate.svg").contains("difference in rate"));
}

#[test]
fn curves_change_no_metric_and_are_not_given_to_an_observer() {
    let values = |study| {
        let mut all = Vec::new();
        Experiment::new(study)
            .replications(3)
            .run_with(|_, _, own| all.push(own.to_vec()))
            .unwrap();
        all
    };
    assert_eq!(values(full_study()), values(queue::study()));
}

#[test]
fn a_folder_that_was_cut_short_ends_with_the_same_bytes() {
    let folder = tempdir().unwrap();
    let experiment =
        Experiment::new(full_study()).sweep("arrival", [0.5, 6.0]).baseline("arrival=6");
    let experiment = experiment.replications(5).out(folder.path());
    experiment.run().unwrap();
    let whole = files(folder.path());
    // A kill leaves half a slot, and half a line after the remarks of the saved replications.
    let edit = |name: &str, edit: fn(&[u8]) -> Vec<u8>| {
        fs::write(folder.path().join(name), edit(&whole[Path::new(name)])).unwrap();
    };
    edit("journal.bin", |bytes| bytes[..bytes.len() * 3 / 4].to_vec());
    edit("remarks.jsonl", |bytes| [bytes, b"[1,{\"warn"].concat());
    edit("curves.csv", |_| Vec::new());
    experiment.run().unwrap();
    assert!(files(folder.path()) == whole);
}

#[test]
fn a_resolution_rounds_the_windows_the_warm_up_and_the_end() {
    let study = study().rate_curve("rate", "", 1.3, |run| run.ticks);
    let experiment = Experiment::new(study).resolution(1.0).until(3.6);
    let report = experiment.clone().warmup(0.6).run().unwrap();
    // The run stops at 1, 1, 3 and 4, so the first window has no time in it.
    assert_eq!(report.estimate(0, "ticks").unwrap().mean(), 3.0);
    assert_eq!(means(&report, "rate")[1..], [(1.3..2.6, 1.0), (2.6..3.6, 1.0)]);
    experiment.clone().auto_warmup().run().unwrap();
    assert_refused(experiment.clone().resolution(0.0).run(), &["resolution", "positive"]);
    assert_refused(experiment.resolution(1e-18).run(), &["too large", "coarser"]);
}
