//! What must hold of the lab's readers for any bytes: sheets and their numbers, sweeps, the journal.

use std::fs;
use std::sync::LazyLock;

use devs_lab::__private::{Parameter, Value, parse_sweep};
use devs_lab::{ErrorKind, Experiment, Merge, Parameters, Rates, Study, Times};
use devs_runtime::coupled;

#[coupled]
struct Nothing {}

#[derive(Parameters)]
struct Plan {
    scale: f64,
    count: Option<u8>,
    tag: String,
}

fn experiment() -> Experiment {
    let study = Study::new("nothing", 1.0, |_: &Plan| Nothing {});
    let study = study.metric("sum", "", |run| {
        let Plan { scale, count, tag } = run.parameters();
        scale + f64::from(count.unwrap_or(0)) + tag.len() as f64
    });
    Experiment::new(study).threads(1)
}

/// The first byte chooses the options of a log, and the others are the file.
pub fn check_sheet(bytes: &[u8]) {
    const OPTIONS: [&str; 6] = [
        "",
        ":unit=min",
        ":origin=first:unit=ns",
        ":column=1",
        ":unit=s:dates=mdy",
        ":numbers=week:unit=ns",
    ];
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let is_allowed = |number: &f64| number.is_finite() && *number >= 0.0;
    let options = OPTIONS[usize::from(choice) % OPTIONS.len()];
    if let Ok(times) = Times::read(format!("{}{options}", file.path().display())) {
        assert!(!times.is_empty() && times.is_sorted() && times.iter().all(is_allowed));
    }
    assert!(Rates::read(&file).iter().all(|rates| rates.iter().all(is_allowed)));
    // No replications are refused after the file is read, so nothing is run.
    let refusal = experiment().scenarios(file.path()).replications(0).run().unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::WrongCall);
}

/// The text after `--sweep NAME=`, for a number and for a whole number.
pub fn check_sweep(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for parameter in [Parameter::new("x", "", &0.0), Parameter::new("n", "", &0_i32)] {
        let Ok(values) = parse_sweep(&parameter, &text) else { continue };
        let numbers = values.iter().map(|value| match *value {
            Value::Number(number) => number,
            Value::Whole(whole) => whole as f64,
            _ => f64::NAN,
        });
        let numbers: Vec<f64> = numbers.collect();
        assert!((1..=1_000_000).contains(&numbers.len()) && numbers.iter().all(|n| n.is_finite()));
        let is_monotonic = numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b);
        assert!(is_monotonic || !text.contains(':'));
    }
}

/// The bytes are XORed onto a sound journal, and also stand in for its file of remarks. A merge must
/// then count just the slots that are unchanged.
pub fn check_journal(bytes: &[u8]) {
    const SLOT: usize = 16;
    static SOUND: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
        let folder = tempfile::tempdir().unwrap();
        experiment().sweep("scale", [1, 2]).replications(3).out(folder.path()).run().unwrap();
        ["manifest.json", "journal.bin"].map(|name| fs::read(folder.path().join(name)).unwrap())
    });
    let [manifest, sound] = &*SOUND;
    let masks = sound.iter().chain(std::iter::repeat(&0));
    let journal: Vec<u8> = bytes.iter().zip(masks).map(|(byte, mask)| byte ^ mask).collect();
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    write("manifest.json", manifest);
    write("journal.bin", &journal);
    write("remarks.jsonl", bytes);

    let intact =
        sound.chunks(SLOT).zip(journal.chunks(SLOT)).filter(|(a, b)| a == b).count() as u64;
    let outcome = Merge::new([folder.path()]).partial(true).run();
    // A checksum with all of its bits flipped marks a failure, and the error then has a report.
    let Some(report) = outcome.as_ref().map_or_else(|error| error.report(), Some) else {
        return assert_eq!(intact, 0);
    };
    let estimates = [0, 1].map(|point| report.estimate(point, "sum").unwrap());
    assert_eq!(estimates[0].replications() + estimates[1].replications(), intact);
    assert!(
        estimates.iter().zip([1.0, 2.0]).all(|(e, sum)| e.replications() == 0 || e.mean() == sum)
    );
    assert!(intact == 6 || outcome.is_err() || !report.warnings().is_empty());
}
