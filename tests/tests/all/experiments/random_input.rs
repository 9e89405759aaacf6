//! Random files, sweeps and journals, from a fixed seed. `fuzz/` tries the same parsers for longer.

#[path = "../../../../fuzz/checks/lab.rs"]
mod checks;

use std::fs;

use devs_lab::{ErrorKind, Format, Times};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use tempfile::tempdir;

use super::subject::{experiment, written};

fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Text made of what sheets are made of.
fn scraps() -> impl Strategy<Value = String> {
    const PIECES: &[&str] = &[
        "\n",
        "\n",
        "\n",
        "\r",
        ",",
        ",",
        ";",
        "\t",
        " ",
        "\"",
        ".",
        ":",
        "-",
        "/",
        "e",
        "%",
        "#",
        "é",
        "0",
        "1",
        "7",
        "25",
        "500",
        "1e308",
        "1709280930",
        "2024-03-01",
        "08:15",
        "T",
        "Z",
        "PM",
        "Mar",
        "n/a",
        "time",
        "rate",
        "hour",
        "date",
        "scale",
        "name",
        "sep=",
        "_ms",
    ];
    prop::collection::vec(select(PIECES), 0..24).prop_map(|pieces| pieces.concat())
}

/// A number of hundredths, with these marks between the thousands and before the decimals.
fn spelled(hundredths: u64, (group, decimal): (&str, &str)) -> String {
    let whole = (hundredths / 100).to_string();
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{decimal}{:02}", groups.join(group), hundredths % 100)
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn any_sheet_is_read_or_refused(
        header in select(&["", "time\n", "date,time\n", "hour,rate\n", "name;scale\n"][..]),
        text in scraps(),
        options: u8,
    ) {
        checks::check_sheet(&[&[options], header.as_bytes(), text.as_bytes()].concat());
    }

    #[test]
    fn any_sweep_is_read_or_refused(
        numbers in prop::collection::vec(
            select(&["0", "1", "-3", "0.1", "7e-2", "1e308", "-1e308", "5e-324", "1e16", "inf", "nan", "", "x"][..]),
            1..5,
        ),
        separator in select(&[":", ":", ","][..]),
    ) {
        checks::check_sweep(numbers.join(separator).as_bytes());
    }

    #[test]
    fn any_journal_is_read_or_refused(
        changes in prop::collection::vec(prop_oneof![30 => Just(0), 1 => any::<u8>()], 0..120),
    ) {
        checks::check_journal(&changes);
    }

    #[test]
    fn numbers_come_back_from_any_notation(
        mut hundredths in prop::collection::vec(0..10_000_000_000_u64, 1..6),
        marks in select(&[("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")][..]),
        delimiter in select(&[',', ';', '\t', '|'][..]),
    ) {
        hundredths.sort_unstable();
        let rows = hundredths.iter().map(|&number| format!("a{delimiter}\"{}\"\n", spelled(number, marks)));
        let folder = tempdir().unwrap();
        let file = folder.path().join("log.csv");
        fs::write(&file, format!("id{delimiter}time\n{}", rows.collect::<String>())).unwrap();
        let expected: Vec<f64> = hundredths.iter().map(|&number| number as f64 / 100.0).collect();
        prop_assert_eq!(&*Times::read(file).unwrap(), expected);
    }

    #[test]
    fn a_range_has_the_numbers_that_a_person_would_write(
        from in -2000..2000_i32,
        step in prop_oneof![-300..0_i32, 1..300_i32],
        steps in 0..12_i32,
        overshoots: bool,
    ) {
        let hundredths = |count: i32| f64::from(count) / 100.0;
        let to = hundredths(from + steps * step) + if overshoots { hundredths(step) / 2.0 } else { 0.0 };
        let range = experiment().sweep_range("offset", hundredths(from), to, hundredths(step));
        let report = range.until(0.0).threads(1).run().unwrap();
        let values = (0..report.points()).map(|point| report.parameter(point, "offset").unwrap());
        let expected = (0..=steps).map(|nth| hundredths(from + nth * step).to_string());
        prop_assert_eq!(values.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn a_damaged_journal_resumes_to_the_right_results_or_a_refusal(
        flips in prop::collection::vec((any::<Index>(), 1..=255_u8), 0..4),
        length in 0..200_usize,
    ) {
        let folder = tempdir().unwrap();
        // A shard draws no plots, which keeps the test quick.
        let shard = experiment().sweep("scale", [1, 2]).replications(6).shard(1, 2).out(folder.path());
        let right = written(&shard.run().unwrap(), Format::Csv);
        let path = folder.path().join("journal.bin");
        let whole = fs::read(&path).unwrap();
        let mut journal = whole.clone();
        flips.iter().for_each(|(place, bits)| *place.get_mut(&mut journal) ^= bits);
        journal.resize(length, 0xA5);
        fs::write(&path, &journal).unwrap();

        match shard.run() {
            Ok(report) => prop_assert_eq!(written(&report, Format::Csv), right),
            Err(error) => {
                let intact = whole.chunks(24).zip(journal.chunks(24)).any(|(a, b)| a == b);
                prop_assert!(!intact && error.kind() == ErrorKind::WrongCall, "{error}");
            }
        }
    }
}
