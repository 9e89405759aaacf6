//! A wrong call gets its cause and status 2, before any work.

use crate::command::{devs, devs_in};

#[test]
fn a_wrong_call_names_its_cause_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let of_the_balancer = [
        ("--set balanse=1", "did you mean `balance`?"),
        ("--set balance", "a name, `=` and a value"),
        ("--set rate=-1", "`rate` must be a number of 0 or more, but is `-1`"),
        ("--set rate=nan", "`nan`"),
        ("--set balance=1.5", "from 0 to 1"),
        ("--sweep balance=0:2:0.5", "`1.5`"),
        ("--sweep balance=0:1:0", "step of 0"),
        ("--sweep balance=1:0:0.1", "never gets from 1 to 0"),
        ("--sweep balance=0:1", "FROM:TO:STEP"),
        ("--sweep balance=0,,1", "empty value"),
        ("--sweep balance=0:1:1e-12", "1000000000001 points"),
        (
            "--sweep rate=1:1e4:1 --sweep service1=1:1e4:1 --sweep service2=1:1e4:1",
            "1000000000000 points",
        ),
        ("--until 10 --warmup 10", "warm-up of 10 must end before"),
        ("--warmup -1", "0 or more"),
        ("--until -5", "0 or more"),
        ("--until inf", "finite"),
        ("--replications 0", "1 or more"),
        ("--replications 1e12", "past the limit"),
        ("--threads 0", "from 1 to 4096"),
        ("--threads 1000000", "from 1 to 4096"),
        ("--confidence 95", "below 1"),
        ("--precision 0", "above 0"),
        ("--max-replications 5", "needs a precision"),
        ("--shard 4/4", "from 0 to 3"),
        ("--shard 0/0", "1 or more"),
        ("--shard 4", "I/N"),
        ("--engine interpeted", "interpreted"),
        ("--format xml", "json"),
        ("--scenarios absent.csv", "absent.csv: cannot read"),
    ];
    let others = [
        ("run load-balanser", "did you mean `load-balancer`?"),
        ("run", "name a model"),
        ("run ring --set nodes=1e12", "1000000000000 components"),
        ("run ring --set nodes=2.5", "a whole number"),
        ("run devstone --set kind=homd", "did you mean `homod`?"),
        ("merge absent", "absent holds no experiment"),
    ];
    let calls =
        of_the_balancer.map(|(options, cause)| (format!("run load-balancer {options}"), cause));
    for (arguments, cause) in
        calls.into_iter().chain(others.map(|(a, cause)| (a.to_owned(), cause)))
    {
        let call = devs_in(folder.path(), &format!("{arguments} --out results"));
        assert_eq!((call.status, call.stdout.as_str()), (Some(2), ""), "{arguments}: {call:?}");
        assert!(call.stderr.contains(cause), "{arguments}: {}", call.stderr);
        assert!(!folder.path().join("results").exists(), "{arguments}");
    }
}

#[test]
fn every_whole_number_is_read_in_the_same_way() {
    let options = [
        "run gpt --replications",
        "run gpt --threads",
        "run gpt --seed",
        "trace gpt --replication",
        "draw gpt --depth",
    ];
    let mistakes = [("-1", "cannot be negative"), ("1.5", "a whole number"), ("1e30", "too large")];
    for option in options {
        devs(&format!("{option} 2e0")).output();
        for (number, cause) in mistakes {
            let call = devs(&format!("{option} {number}"));
            assert!(call.status == Some(2) && call.stderr.contains(cause), "{option}: {call:?}");
        }
    }
}
