//! `--shard` and `devs merge`. `.ci/slurm` does the same on a real Slurm.

use std::path::Path;

use crate::command::{Call, call, command, devs_in};

const RUN: &str = "run load-balancer --sweep balance=0,0.3 --until 20 --replications 4";

/// A task of a job array, with these of Slurm's variables.
fn task(folder: &Path, variables: &[(&str, u32)]) -> Call {
    let id = variables.first().map_or(0, |&(_, id)| id);
    let mut task = command(folder, &format!("{RUN} --shard slurm --out shards/{id}"));
    for name in ["ID", "MIN", "MAX", "STEP", "COUNT"] {
        task.env_remove(format!("SLURM_ARRAY_TASK_{name}"));
    }
    call(task.envs(
        variables.iter().map(|(name, n)| (format!("SLURM_ARRAY_TASK_{name}"), n.to_string())),
    ))
}

#[test]
fn a_job_array_merges_to_the_output_of_one_process() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let run = |id| task(folder, &[("ID", id), ("MIN", 10), ("MAX", 14), ("STEP", 2), ("COUNT", 3)]);
    run(14).output();
    run(10).output();
    let early = devs_in(folder, "merge shards");
    assert!(early.status == Some(2) && early.stderr.contains("missing: shard 1/3"), "{early:?}");
    let partial = devs_in(folder, "merge shards --partial");
    assert!(partial.status == Some(0) && partial.stderr.contains("shard 1/3"), "{partial:?}");

    run(12).output();
    for format in ["table", "csv", "json"] {
        let merged =
            devs_in(folder, &format!("merge shards/14 shards/10 shards/12 --format {format}"));
        assert_eq!(merged.output(), devs_in(folder, &format!("{RUN} --format {format}")).output());
    }
}

#[test]
fn a_merge_into_a_folder_among_the_shards_can_be_repeated() {
    let folder = tempfile::tempdir().unwrap();
    let devs = |arguments: &str| devs_in(folder.path(), arguments);
    let whole = devs(RUN).output();
    for index in 0..2 {
        devs(&format!("{RUN} --shard {index}/2 --out shards/{index}")).output();
    }
    for folders in ["shards", "./shards", "shards/0 shards/1 shards/all", "shards/all"] {
        assert_eq!(devs(&format!("merge {folders} --out shards/all")).output(), whole);
    }
    let onto_a_shard = devs("merge shards/0 shards/1 --out shards/0");
    assert!(onto_a_shard.stderr.contains("holds shard 0/2"), "{onto_a_shard:?}");
}

#[test]
fn shard_slurm_needs_an_array_without_gaps() {
    let folder = tempfile::tempdir().unwrap();
    let gaps = [("ID", 1), ("MIN", 0), ("MAX", 5), ("STEP", 1), ("COUNT", 3)];
    for (variables, cause) in [(&gaps[..], "gaps"), (&[], "SLURM_ARRAY_TASK_ID is not set")] {
        let call = task(folder.path(), variables);
        assert!(call.status == Some(2) && call.stderr.contains(cause), "{call:?}");
    }
}

#[test]
fn a_task_that_is_sent_again_alone_does_its_own_share() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let alone = |id| task(folder, &[("ID", id), ("MIN", id), ("MAX", id), ("COUNT", 1)]);
    let unknown = alone(16);
    assert!(unknown.status == Some(2) && unknown.stderr.contains("--shard 3/8"), "{unknown:?}");
    for id in [10, 14] {
        task(folder, &[("ID", id), ("MIN", 10), ("MAX", 16), ("STEP", 2), ("COUNT", 4)]).output();
    }
    // One has its folder, and two never started.
    for (id, shard) in [(14, "shard 2/4"), (16, "shard 3/4"), (12, "shard 1/4")] {
        assert!(alone(id).output().contains(shard));
    }
    assert_eq!(devs_in(folder, "merge shards").output(), devs_in(folder, RUN).output());
}
