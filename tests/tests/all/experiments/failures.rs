//! A replication that fails or panics is reported, and the others are kept.

use std::sync::atomic::{AtomicBool, Ordering};

use devs_lab::{ErrorKind, Experiment, Failure};

use super::subject::{counted_study, drawn, experiment, files, mean, study};

#[test]
fn failures_and_panics_are_named_and_the_others_kept() {
    let risky = experiment().set("panic_above", 0.8).sweep("fail_below", [0.0, 0.2]);
    let error = risky.replications(20).run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Failed);

    let cause = |point, number| match drawn(number) {
        high if high > 0.8 => Some((point, number, "too high")),
        low if low < 0.2 && point == 1 => Some((point, number, "too low")),
        _ => None,
    };
    let expected: Vec<_> = (0..2).flat_map(|p| (0..20).filter_map(move |n| cause(p, n))).collect();
    let report = error.report().unwrap();
    assert_eq!(report.failures().len(), expected.len());
    for (failure, &(point, number, cause)) in report.failures().iter().zip(&expected) {
        assert_eq!((failure.point(), failure.replication()), (point, number));
        assert!(failure.cause().contains(cause), "{failure:?}");
    }
    let (_, number, _) = expected.iter().find(|(.., cause)| *cause == "too low").unwrap();
    let line = format!("replication {number} at fail_below=0.2, seed 0: ");
    assert!(error.to_string().contains(&line), "{error}");

    let survivors = (0..20).map(drawn).filter(|x| (0.2..=0.8).contains(x));
    assert!((report.estimate(1, "value").unwrap().mean() - mean(survivors)).abs() < 1e-15);
}

#[test]
fn a_folder_lists_every_failure_though_a_report_keeps_a_thousand() {
    let folder = tempfile::tempdir().unwrap();
    let doomed = experiment().set("fail_below", 1).replications(1200).out(folder.path());
    let error = doomed.run().unwrap_err();
    assert!(error.to_string().starts_with("1200 of 1200 replications failed"), "{error}");
    assert_eq!(error.report().unwrap().failures().last().map(Failure::replication), Some(999));
    let rows = std::fs::read_to_string(folder.path().join("replications.csv")).unwrap();
    assert_eq!(rows.matches(",failed,,\n").count(), 1200);
}

#[test]
fn a_precision_is_not_pursued_past_a_failure() {
    let (study, built) = counted_study();
    let outcome = Experiment::new(study).set("fail_below", 0.5).precision(0.001).run();
    assert!(!outcome.unwrap_err().report().unwrap().is_precise());
    assert_eq!(built(), 10);
}

#[test]
fn only_failed_replications_run_again_once_the_cause_is_mended() {
    static BROKEN: AtomicBool = AtomicBool::new(true);
    let (fragile, built) = counted_study();
    let fragile = fragile.metric("one", "", |run| {
        assert!(!BROKEN.load(Ordering::Relaxed) || run.model().drawn != drawn(3));
        1.0
    });
    let [mended, sound] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let fragile = Experiment::new(fragile).replications(6).out(mended.path());
    assert_eq!(fragile.run().unwrap_err().report().unwrap().failures().len(), 1);
    BROKEN.store(false, Ordering::Relaxed);
    fragile.run().unwrap();
    assert_eq!(built(), 6 + 1 + 1, "the failed one runs again, and a saved one as a check");

    let study = study().metric("one", "", |_| 1.0);
    Experiment::new(study).replications(6).out(sound.path()).run().unwrap();
    assert_eq!(files(mended.path()), files(sound.path()));
}
