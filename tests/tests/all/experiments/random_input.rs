//! Random files, sweeps and journals, from a fixed seed. `fuzz/` tries the same parsers for longer.

use std::fs;

use devs_lab::{ErrorKind, Format, Merge, Rates, Times};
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
        options in select(&["", ":unit=min", ":origin=first:unit=ns", ":column=1"][..]),
    ) {
        let folder = tempdir().unwrap();
        let file = folder.path().join("sheet.csv");
        fs::write(&file, format!("{header}{text}")).unwrap();
        let is_allowed = |number: &f64| number.is_finite() && *number >= 0.0;
        if let Ok(times) = Times::read(format!("{}{options}", file.display())) {
            prop_assert!(!times.is_empty() && times.is_sorted() && times.iter().all(is_allowed));
        }
        prop_assert!(Rates::read(&file).iter().all(|rates| rates.iter().all(is_allowed)));
        let outcome = experiment().scenarios(file).threads(1).run();
        prop_assert!(outcome.err().is_none_or(|error| error.kind() == ErrorKind::WrongCall));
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
    fn a_damaged_journal_gives_the_right_results_or_a_refusal(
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

        let intact = whole.chunks(24).zip(journal.chunks(24)).filter(|(a, b)| a == b).count() as u64;
        match Merge::new([folder.path()]).partial(true).run() {
            Ok(report) => {
                let counts = [0, 1].map(|point| report.estimate(point, "value").unwrap().replications());
                prop_assert_eq!(counts[0] + counts[1], intact);
                prop_assert_eq!(written(&shard.run().unwrap(), Format::Csv), right);
            }
            Err(error) => prop_assert!(intact == 0 && error.kind() == ErrorKind::WrongCall, "{error}"),
        }
    }
}
