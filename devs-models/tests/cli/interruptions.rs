//! After a kill or a full disk, the same command ends with the same bytes.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::command::{call, command, devs_in};

/// Runs the command to its end, and compares all that it leaves with an undisturbed run.
#[track_caller]
fn assert_resumes(folder: &Path, run: &str) {
    let resumed = devs_in(folder, &format!("{run} --out stopped"));
    assert!(resumed.stderr.contains("already saved"), "{}", resumed.stderr);
    assert_eq!(resumed.output(), devs_in(folder, &format!("{run} --out whole")).output());
    let difference =
        call(Command::new("diff").args(["-r", "stopped", "whole"]).current_dir(folder));
    assert_eq!(difference.output(), "");
}

#[test]
fn a_run_that_is_killed_twice_goes_on() {
    let run = "run load-balancer --sweep balance=0.2,0.5 --until 500 --replications 100 --format csv \
               --baseline balance=0.5 --warmup auto";
    let folder = tempfile::tempdir().unwrap();
    let saved = || fs::read(folder.path().join("stopped/journal.bin")).unwrap_or_default();
    for (name, number) in [("KILL", 9), ("TERM", 15)] {
        let before = saved();
        let mut devs = command(folder.path(), &format!("{run} --threads 1 --out stopped"));
        let mut child = devs.stdout(Stdio::null()).spawn().unwrap();
        while saved() == before {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(1));
        }
        call(Command::new("sh").args(["-c", &format!("kill -s {name} {}", child.id())])).output();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
    }
    assert!(!folder.path().join("stopped/results.csv").exists());
    assert_resumes(folder.path(), run);
}

#[test]
fn a_run_that_finds_no_room_says_so_and_goes_on_later() {
    let run = "run load-balancer --until 1 --replications 1000";
    let folder = tempfile::tempdir().unwrap();
    // A limit on the size of files, in blocks of 512 bytes, fails a write as a full disk does.
    for (blocks, file) in [(1, "manifest.json"), (16, "journal.bin"), (80, "replications.csv")] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {run} --out stopped");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_devs")]).env("POSIXLY_CORRECT", "1");
        let call = call(shell.current_dir(folder.path()));
        assert_eq!(call.status, Some(1), "{call:?}");
        assert!(call.stderr.contains(&format!("cannot write stopped/{file}")), "{call:?}");
    }
    assert_resumes(folder.path(), run);
}
