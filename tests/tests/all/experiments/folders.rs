//! A result folder is resumed, never overwritten, and read by later versions.

use std::fs;
use std::path::Path;

use devs_lab::{Experiment, Format, Merge, Parameters, Study};
use tempfile::tempdir;

use super::queue::Queue;
use super::subject::{assert_refused, counted_study, drawn, experiment, files, study, written};

/// Two metrics and a checksum.
const SLOT: usize = 24;

#[test]
fn a_folder_has_each_replications_values() {
    let folder = tempdir().unwrap();
    experiment().sweep("scale", [2]).replications(2).out(folder.path()).run().unwrap();
    let expected = format!(
        "scale,offset,fail_below,panic_above,tag,log,seed,replication,status,value,ticks\n\
         2,0,0,1,,,0,0,ok,{},3\n2,0,0,1,,,0,1,ok,{},3\n",
        2.0 * drawn(0),
        2.0 * drawn(1)
    );
    assert_eq!(fs::read_to_string(folder.path().join("replications.csv")).unwrap(), expected);
}

#[test]
fn only_what_is_cut_off_or_damaged_runs_again() {
    let (study, built) = counted_study();
    let experiment = Experiment::new(study).sweep("offset", [0, 1]);
    for experiment in [experiment.clone().replications(10), experiment.precision(0.1)] {
        let folder = tempdir().unwrap();
        let experiment = experiment.out(folder.path());
        experiment.run().unwrap();
        let whole = files(folder.path());

        let mut journal = whole[Path::new("journal.bin")].clone();
        journal.truncate(journal.len() - 5);
        journal[2 * SLOT..3 * SLOT].fill(0);
        journal[5 * SLOT + 1] ^= 1;
        fs::write(folder.path().join("journal.bin"), journal).unwrap();
        fs::remove_file(folder.path().join("results.csv")).unwrap();
        fs::write(folder.path().join(".draft"), "half a rep").unwrap();

        let before = built();
        experiment.threads(3).run().unwrap();
        let saved = whole[Path::new("journal.bin")].len() / SLOT - 3;
        // One in ten of the saved replications, and one of each point at most, is run as a check.
        assert_eq!(built() - before, 3 + (saved as u64 / 10).min(2));
        assert_eq!(files(folder.path()), whole);
    }
}

#[test]
fn a_folder_of_another_experiment_is_refused_and_left_as_it_is() {
    let folder = tempdir().unwrap();
    let held = experiment().out(folder.path());
    held.run().unwrap();
    let before = files(folder.path());
    for (other, cause) in [
        (held.clone().seed(1), "its seed is 0, not 1"),
        (held.clone().set("scale", 2), "its `scale` is 1, not 2"),
        (held.clone().sweep("scale", [2, 3]), "sweeps"),
        (held.clone().until(4.0), "until 3, not 4"),
        (held.clone().warmup(1.0), "warm-up"),
        (held.clone().resolution(0.5), "its resolution is none, not 0.5"),
        (held.clone().only_replication(1), "first replication"),
        (held.clone().confidence(0.9), "confidence"),
        (held.clone().shard(0, 2), "shard 0/1, not 0/2"),
        (Experiment::new(study().revision(1)).out(folder.path()), "revision"),
        (Experiment::new(study().metric("new", "", |_| 0.0)).out(folder.path()), "metrics"),
    ] {
        assert_refused(other.run(), &[cause]);
    }
    assert_eq!(files(folder.path()), before);
}

#[test]
fn the_times_in_a_file_belong_to_the_experiment() {
    let folder = tempdir().unwrap();
    let log = folder.path().join("log.csv");
    let run = |text: &str| {
        fs::write(&log, text).unwrap();
        experiment().set("log", log.display()).out(folder.path()).run()
    };
    run("time\n1\n2\n").unwrap();
    run("Time\r\n1.0\r\n2.0\r\n").unwrap();
    assert_refused(run("time\n1\n3\n"), &["`log` has other times"]);
}

#[test]
fn files_of_others_are_never_overwritten() {
    for name in ["results.csv", "manifest.json", "journal.bin"] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(name), "mine").unwrap();
        assert_refused(experiment().out(folder.path()).run(), &[name]);
        assert_refused(experiment().out(folder.path().join(name)).run(), &["not a folder"]);
        assert_eq!(files(folder.path()), [(name.into(), b"mine".into())].into());
    }
}

#[test]
fn a_folder_in_use_is_refused() {
    let folder = tempdir().unwrap();
    let experiment = experiment().out(folder.path());
    let mut second = None;
    experiment.run_with(|_, _, _| second = Some(experiment.run())).unwrap();
    assert_refused(second.unwrap(), &["another process"]);
}

#[test]
fn a_manifest_that_is_newer_or_damaged_is_refused() {
    let folder = tempdir().unwrap();
    experiment().sweep("scale", [1, 2]).out(folder.path()).run().unwrap();
    let path = folder.path().join("manifest.json");
    let manifest: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    for (field, value, cause) in [
        ("/format_version", "3", "format version 3"),
        ("/shard/count", "0", "damaged"),
        ("/experiment/until", "[]", "damaged"),
        ("/experiment/replications", "0", "damaged"),
        ("/experiment/points/sweeps/0/values", "[]", "damaged"),
        ("/experiment/points/sweeps/0/name", "\"other\"", "damaged"),
    ] {
        let mut edited = manifest.clone();
        *edited.pointer_mut(field).unwrap() = value.parse().unwrap();
        fs::write(&path, edited.to_string()).unwrap();
        assert_refused(Merge::new([folder.path()]).run(), &[cause]);
    }
}

#[test]
fn folders_of_format_1_are_merged_and_resumed() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/results-1");
    let (study, built) = counted_study();
    let experiment = Experiment::new(study).sweep("scale", [1, 3]).replications(3);

    let merged = Merge::new([&fixture]).run().unwrap();
    let estimate = merged.estimate(1, "value").unwrap();
    assert!((estimate.mean() - (drawn(0) + drawn(1) + drawn(2))).abs() < 1e-15);
    assert_eq!(estimate.exact(), Some(1.5));

    let copy = tempdir().unwrap();
    for name in ["manifest.json", "journal.bin"] {
        fs::copy(fixture.join("1").join(name), copy.path().join(name)).unwrap();
    }
    experiment.clone().shard(1, 2).out(copy.path()).run().unwrap();
    assert_eq!(built(), 1, "only the check of a saved replication is run");
    assert_eq!(written(&merged, Format::Json), written(&experiment.run().unwrap(), Format::Json));
}

#[test]
fn a_folder_of_other_code_is_refused_and_left_as_it_is() {
    let folder = tempdir().unwrap();
    let with_code = |factor: f64| {
        let study = study().metric("more", "", move |run| factor * run.drawn);
        Experiment::new(study).replications(3).out(folder.path()).run()
    };
    with_code(1.0).unwrap();
    let before = files(folder.path());
    assert_refused(with_code(1.001), &["other code", "replication 0", "`more`"]);
    assert_eq!(files(folder.path()), before);
    with_code(1.0 + f64::EPSILON).unwrap();
}

#[test]
fn after_a_rebuild_every_point_is_checked_and_a_merge_warns() {
    let root = tempdir().unwrap();
    let folder = |shard: u64| root.path().join(shard.to_string());
    // The code of the first of three points alone depends on the factor.
    let with_code = |factor: f64, shard| {
        let study = study().metric("more", "", move |run| factor.max(run.parameters().scale));
        let sweep = Experiment::new(study).sweep("scale", [1, 2, 3]).replications(2);
        sweep.shard(shard, 2).out(folder(shard)).run()
    };
    with_code(1.0, 0).and(with_code(1.0, 1)).unwrap();
    fs::write(folder(1).join("build.txt"), "0123456789abcdef\n").unwrap();
    let merged = || Merge::new([root.path()]).run().unwrap().warnings();
    assert!(merged()[0].contains("different builds"));
    assert_refused(with_code(1.5, 1), &["other code", "scale=1", "`more`"]);
    with_code(1.0, 1).unwrap();
    assert_eq!(merged(), [""; 0]);
}

#[test]
fn a_file_that_a_text_names_belongs_to_the_experiment() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("prices.txt");
    let run = |text: &str| {
        fs::write(&file, text).unwrap();
        experiment().set("tag", file.display()).out(folder.path().join("out")).run()
    };
    run("1").unwrap();
    run("1").unwrap();
    assert_refused(run("2"), &["prices.txt", "other content"]);
}

#[test]
fn the_journal_of_another_experiment_is_refused() {
    let root = tempdir().unwrap();
    let [own, other] = ["own", "other"].map(|name| root.path().join(name));
    let experiment = experiment().replications(4).out(&own);
    experiment.run().unwrap();
    experiment.clone().set("scale", 2).out(&other).run().unwrap();
    fs::copy(other.join("journal.bin"), own.join("journal.bin")).unwrap();
    assert_refused(experiment.run(), &["journal.bin", "another experiment"]);
    assert_refused(Merge::new([&own]).run(), &["journal.bin", "another experiment"]);
}

#[test]
fn no_two_columns_have_one_name() {
    #[derive(Parameters)]
    #[allow(dead_code, reason = "only the names matter")]
    struct Names {
        mean: f64,
        seed: u8,
        load: f64,
        metric_load: f64,
    }

    let study = Study::new("names", 1.0, |_: &Names| Queue::new(1.0, 1.0, 0))
        .metrics(["load", "status", "mean"], |_| [1.0, 2.0, 3.0]);
    let folder = tempdir().unwrap();
    Experiment::new(study).out(folder.path()).run().unwrap();
    let header = |name| {
        fs::read_to_string(folder.path().join(name)).unwrap().lines().next().unwrap().to_owned()
    };
    assert_eq!(
        header("results.csv"),
        "parameter_mean,seed,load,metric_load,metric,mean,ci_low,ci_high,replications"
    );
    assert_eq!(
        header("replications.csv"),
        "mean,parameter_seed,load,metric_load,seed,replication,status,metric_metric_load,metric_status,metric_mean"
    );
}
