//! A study's own warm-up, one that pilot runs find, and statistics that ignore it.

use std::sync::{Arc, Mutex};

use devs_lab::{Experiment, Format, Merge, Report};
use devs_runtime::NEVER;
use tempfile::tempdir;

use super::queue;
use super::subject::{assert_refused, drawn, files, study, written};

fn auto(until: f64) -> Experiment {
    Experiment::new(queue::study()).until(until).auto_warmup()
}

fn is_unsettled(report: &Report) -> bool {
    report.warnings().iter().any(|text| text.contains("`length` did not settle"))
}

#[test]
fn a_studys_warm_up_holds_unless_the_user_gives_another() {
    let experiment = Experiment::new(study().warmup(2.0));
    let ticks =
        |experiment: Experiment| experiment.run().unwrap().estimate(0, "ticks").unwrap().mean();
    assert_eq!(ticks(experiment.clone()), 1.0);
    assert_eq!(ticks(experiment.clone().warmup(0.0)), 3.0);
    assert_refused(experiment.until(1.0).run(), &["warm-up of 2", "--warmup"]);
}

#[test]
fn pilot_runs_find_when_a_backlog_has_drained() {
    // 200 jobs drain at 1 - 0.5 a unit of time, so in about 400. Then one job is inside on average.
    let report = auto(3000.0).set("backlog", 200).replications(10).run().unwrap();
    let warmup = report.warmup(0);
    assert!((360.0..=900.0).contains(&warmup) && report.warnings().is_empty(), "{report}");
    assert!((report.estimate(0, "length").unwrap().mean() - 1.0).abs() < 0.12, "{report}");
    assert!(report.to_string().contains(&format!("found a warm-up of {warmup}")));
}

#[test]
fn a_queue_that_is_overloaded_or_cut_short_does_not_settle_and_a_stable_one_does() {
    for seed in 0..5 {
        let run =
            |arrival: f64, until| auto(until).set("arrival", arrival).seed(seed).run().unwrap();
        assert!(is_unsettled(&run(1.2, 1000.0)), "overloaded, seed {seed}");
        // It takes about 1,500 to forget its start.
        assert!(is_unsettled(&run(0.95, 200.0)), "short, seed {seed}");
        assert_eq!(run(0.5, 2000.0).warnings(), [""; 0], "seed {seed}");
    }
}

#[test]
fn pilot_runs_share_no_draws_with_the_results() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let all = Arc::clone(&seen);
    let study = study().metric("seen", "", move |run| {
        all.lock().unwrap().push(run.drawn);
        0.0
    });
    Experiment::new(study).auto_warmup().replications(3).run().unwrap();
    let mut seen = seen.lock().unwrap();
    seen.sort_by(f64::total_cmp);
    seen.dedup();
    assert!(seen.len() == 3 + 5 && (0..3).all(|number| seen.contains(&drawn(number))));
}

#[test]
fn shards_and_grown_folders_agree_on_the_warm_up() {
    let root = tempdir().unwrap();
    let [single, shards, merged, grown] = ["a", "b", "c", "d"].map(|name| root.path().join(name));
    let experiment = auto(600.0).sweep("backlog", [0, 60]).replications(2);
    let report = experiment.clone().out(&single).run().unwrap();
    assert!(report.warmup(0) > 60.0 && report.warmup(0) == report.warmup(1));
    for index in 0..2 {
        experiment.clone().shard(index, 2).out(shards.join(index.to_string())).run().unwrap();
    }
    Merge::new([shards]).out(&merged).run().unwrap();
    auto(600.0).out(&grown).run().unwrap();
    experiment.clone().replications(1).out(&grown).run().unwrap();
    experiment.out(&grown).run().unwrap();
    assert!(files(&single) == files(&merged) && files(&single) == files(&grown));
    assert!(written(&report, Format::Json).contains("\"settled\": true"));
}

#[test]
fn pilot_runs_need_an_end() {
    assert_refused(auto(NEVER).run(), &["--warmup auto", "--until"]);
}

#[test]
fn a_statistic_that_ignores_the_warm_up_is_named() {
    let study = queue::study()
        .metric("divided", "", |run| (run.arrived + run.ever_arrived) / run.duration())
        .metric("guarded", "", |run| 3.0 + run.ever_arrived / run.duration().max(1.0))
        .metric("diluted", "", |run| run.arrived / run.now())
        .metric("right", "", |run| run.arrived / run.duration().max(1.0))
        .metric("idle", "", |run| run.duration() - run.arrived)
        .metric("kept", "", |run| run.ever_arrived / run.now())
        .metric("constant", "", |run| run.parameters().arrival)
        .metric("state", "", |run| run.length.value())
        .at_end("state")
        .histogram("all", "", 0.0..1.0, 1, |run, _| run.ever_arrived);
    let experiment = Experiment::new(study).until(60.0).replications(3);
    assert_eq!(experiment.run().unwrap().warnings(), [""; 0]);
    let warnings = experiment.warmup(30.0).run().unwrap().warnings();
    let starts = [
        "the metric `divided` divides a total that includes",
        "the metric `guarded` divides a total that includes",
        "the metric `diluted` divides a total that leaves out",
        "the histogram `all` ignores",
        "the metric `kept` ignores",
    ];
    assert_eq!(warnings.len(), starts.len(), "{warnings:?}");
    assert!(
        warnings.iter().zip(starts).all(|(text, start)| text.starts_with(start)),
        "{warnings:?}"
    );
}
