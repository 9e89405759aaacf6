//! A folder grows to the results of a fresh run, and only what is missing is run.

use std::fs;
use std::path::Path;

use devs_lab::{Experiment, Format, Merge};
use tempfile::tempdir;

use super::queue::full_study;
use super::subject::{assert_refused, counted_study, experiment, files, written};

#[track_caller]
fn assert_as_fresh(folder: &Path, experiment: Experiment) {
    let fresh = tempdir().unwrap();
    experiment.out(fresh.path()).run().unwrap();
    let (own, fresh) = (files(folder), files(fresh.path()));
    assert!(own.keys().eq(fresh.keys()), "{:?}", own.keys());
    own.iter().for_each(|(name, bytes)| assert!(*bytes == fresh[name], "{name:?} differs"));
}

fn copy(from: &Path, to: &Path) {
    for (name, bytes) in files(from) {
        fs::create_dir_all(to.join(&name).parent().unwrap()).unwrap();
        fs::write(to.join(name), bytes).unwrap();
    }
}

#[test]
fn more_replications_and_points_run_only_what_is_missing() {
    let (study, built) = counted_study();
    let (folder, plain) = (tempdir().unwrap(), Experiment::new(study));
    let steps = [
        (plain.clone().replications(2), 2),
        // Each later step also runs one saved replication, as a check.
        (plain.clone().replications(3), 1 + 1),
        (plain.clone().replications(3).sweep("scale", [2, 1]).baseline("scale=1"), 3 + 1),
        (plain.replications(4).sweep("offset", [1, 0]).sweep("scale", [1, 2, 3]), 24 - 6 + 1),
    ];
    for (experiment, missing) in steps {
        let before = built();
        experiment.clone().out(folder.path()).run().unwrap();
        assert_eq!(built() - before, missing);
        assert_as_fresh(folder.path(), experiment);
    }
}

#[test]
fn a_tighter_precision_adds_replications() {
    let (study, built) = counted_study();
    let (folder, sweep) = (tempdir().unwrap(), Experiment::new(study).sweep("offset", [0, 1]));
    let mut saved = 0;
    for experiment in
        [sweep.clone().replications(10), sweep.clone().precision(0.2), sweep.precision(0.05)]
    {
        let (before, mut all) = (built(), 0);
        experiment.clone().out(folder.path()).run_with(|_, _, _| all += 1).unwrap();
        assert_eq!(built() - before, all - saved + saved.min(2));
        assert_as_fresh(folder.path(), experiment);
        saved = all;
    }
}

#[test]
fn curves_and_warnings_follow_their_points() {
    let folder = tempdir().unwrap();
    let study = Experiment::new(full_study().until(|p| 2.0 * p.arrival)).warmup(0.5);
    study.clone().sweep("arrival", [6, 1]).replications(2).out(folder.path()).run().unwrap();
    let grown = study.sweep("arrival", [1, 9, 6]).replications(12);
    grown.clone().out(folder.path()).run().unwrap();
    assert_as_fresh(folder.path(), grown);
}

#[test]
fn a_folder_never_shrinks() {
    let folder = tempdir().unwrap();
    let at = |scales: &[u32]| experiment().sweep("scale", scales).out(folder.path());
    at(&[1, 2]).replications(12).run().unwrap();
    assert_refused(
        at(&[1, 2]).replications(11).run(),
        &["replications is 12, not 11", "only grows"],
    );
    assert_refused(at(&[1, 3]).replications(12).run(), &["scale=2", "only grows"]);
    at(&[1, 2]).precision(0.1).run().unwrap();
    let before = files(folder.path());
    assert_refused(at(&[1, 2]).precision(0.2).run(), &["precision", "only grows"]);
    assert_refused(at(&[1, 2]).replications(20).run(), &["precision took", "only grows"]);
    assert!(files(folder.path()) == before);
}

#[test]
fn shards_of_format_1_grow_whether_they_are_finished_or_not() {
    let root = tempdir().unwrap();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/results-1"), root.path());
    let journal = fs::File::options().write(true).open(root.path().join("1/journal.bin")).unwrap();
    journal.set_len(30).unwrap();
    let (study, built) = counted_study();
    let grown = Experiment::new(study).sweep("scale", [1, 3, 4]).replications(5);
    for index in 0..2 {
        grown.clone().shard(index, 2).out(root.path().join(index.to_string())).run().unwrap();
    }
    // Four were saved, and each shard checks one.
    assert_eq!(built(), 15 - 4 + 2);
    let merged = Merge::new([root.path()]).run().unwrap();
    assert_eq!(written(&merged, Format::Json), written(&grown.run().unwrap(), Format::Json));
}

/// The experiment of the fixture `results-2`, which uses all that format 2 added.
fn of_format_2() -> Experiment {
    let sweep = Experiment::new(full_study()).sweep("arrival", [0.5, 6.0]).baseline("arrival=0.5");
    sweep.auto_warmup().resolution(1e-6).replications(3)
}

#[test]
fn a_folder_of_format_2_is_read_and_grows() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/results-2");
    let merged = Merge::new([&fixture]).run().unwrap();
    let stored = fs::read_to_string(fixture.join("results.csv")).unwrap();
    assert_eq!(written(&merged, Format::Csv), stored);
    assert!(merged.warnings().iter().any(|text| text.contains("too fast")));

    let folder = tempdir().unwrap();
    copy(&fixture, folder.path());
    let grown = of_format_2().replications(5);
    grown.clone().out(folder.path()).run().unwrap();
    assert_as_fresh(folder.path(), grown);
}

#[test]
fn growth_that_is_stopped_at_any_step_goes_on() {
    let root = tempdir().unwrap();
    let [old, new] = ["old", "new"].map(|name| root.path().join(name));
    let grown = experiment().sweep("scale", [2, 1]).replications(3);
    experiment().replications(3).out(&old).run().unwrap();
    grown.clone().out(&new).run().unwrap();
    for names in [
        &["journal.bin.next"][..],
        &["journal.bin.next", "manifest.json.next"],
        &["journal.bin", "manifest.json.next"],
    ] {
        let folder = tempdir().unwrap();
        copy(&old, folder.path());
        for name in names {
            fs::copy(new.join(name.trim_end_matches(".next")), folder.path().join(name)).unwrap();
        }
        if names.len() == 2 {
            assert_refused(Merge::new([folder.path()]).run(), &["run its command again"]);
        }
        grown.clone().out(folder.path()).run().unwrap();
        assert!(files(folder.path()) == files(&new), "{names:?}");
    }
}
