//! Shards share the work fairly, and merge to the bytes of one process.

use std::fs;

use devs_lab::{Experiment, Merge};
use tempfile::tempdir;

use super::subject::{assert_refused, experiment, files};

#[test]
fn each_replication_is_in_one_shard_and_shares_differ_by_one_at_most() {
    let experiment = experiment().sweep("scale", [1, 2, 3]).replications(5);
    for count in [2, 4, 5, 17] {
        let mut all = Vec::new();
        for index in 0..count {
            let (shard, before) = (experiment.clone().shard(index, count), all.len());
            shard.run_with(|point, number, _| all.push((point, number))).unwrap();
            assert!((15 / count..=15_u64.div_ceil(count)).contains(&((all.len() - before) as u64)));
        }
        all.sort_unstable();
        assert!(all.into_iter().eq((0..3).flat_map(|point| (0..5).map(move |n| (point, n)))));
    }
}

#[test]
fn a_merged_folder_is_that_of_one_process() {
    let swept = experiment().sweep("offset", [0.0, 0.5, 7.0]);
    let failing = swept.clone().replications(5).set("fail_below", 0.4);
    for (experiment, count) in [(swept.clone(), 4), (swept.precision(0.1), 2), (failing, 3)] {
        let root = tempdir().unwrap();
        let [single, merged, shards] = ["single", "merged", "shards"].map(|f| root.path().join(f));
        let expected = experiment.clone().out(&single).run().map(drop).map_err(|e| e.to_string());
        for index in 0..count {
            let shard = experiment.clone().shard(index, count).out(shards.join(index.to_string()));
            assert!(shard.run().is_ok() || expected.is_err());
        }
        let outcome = Merge::new([shards]).out(&merged).run();
        assert_eq!(outcome.map(drop).map_err(|error| error.to_string()), expected);
        assert_eq!(files(&merged), files(&single));
    }
}

#[test]
fn a_merge_names_all_that_is_missing_doubled_or_foreign() {
    let root = tempdir().unwrap();
    let save = |name: &str, experiment: Experiment| {
        experiment.replications(8).out(root.path().join(name)).run().unwrap();
        root.path().join(name)
    };
    let folders = [
        save("seeded", experiment().seed(9).shard(1, 4)),
        save("first", experiment().shard(0, 4)),
        save("again", experiment().shard(0, 4)),
        save("cut", experiment().shard(2, 4)),
        save("halved", experiment().shard(1, 2)),
        root.path().join("absent"),
    ];
    let journal = fs::File::options().write(true).open(folders[3].join("journal.bin")).unwrap();
    journal.set_len(30).unwrap();

    let out = root.path().join("merged");
    let problems = [
        "seeded holds a different experiment: its seed is 9, not 0",
        "halved is of a split into 2 shards, not 4",
        "doubled: shard 0/4",
        "missing: shards 1/4, 3/4",
        "missing: 1 replication of shard 2/4",
        "from replication 6",
        "absent holds no experiment",
    ];
    assert_refused(Merge::new(&folders).out(&out).run(), &problems);
    assert!(!out.exists());

    let partial = Merge::new([&folders[1], &folders[3]]).partial(true).run().unwrap();
    assert_eq!(partial.estimate(0, "value").unwrap().replications(), 3);
}
