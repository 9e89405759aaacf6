//! Files are read as spreadsheets save them, or refused with the line and the reason.

use std::fs;

use devs_lab::{Error, Format, Times};
use tempfile::tempdir;

use super::subject::{assert_refused, experiment, written};

/// Each scenario's label, scale and offset.
fn scenarios(bytes: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
    let folder = tempdir().unwrap();
    let file = folder.path().join("plans.csv");
    fs::write(&file, bytes).unwrap();
    let csv = written(&experiment().scenarios(file).threads(1).run()?, Format::Csv);
    let start = |row: &str| row.split(',').take(3).collect::<Vec<_>>().join(" ");
    Ok(csv.lines().filter(|row| row.contains(",value,")).map(start).collect())
}

fn times(text: &str) -> Result<Vec<f64>, Error> {
    let folder = tempdir().unwrap();
    let file = folder.path().join("log.csv");
    fs::write(&file, text).unwrap();
    Times::read(file).map(|times| times.to_vec())
}

const PLAIN: &str = "scenario,scale,offset\ncafé €,0.5,1234.5\nb,2,-0.125\n";
const EXPECTED: [&str; 2] = ["café € 0.5 1234.5", "b 2 -0.125"];

#[test]
fn every_encoding_gives_the_same_scenarios() {
    let marked = format!("\u{FEFF}{PLAIN}");
    let mut files = vec![b"scenario,scale,offset\ncaf\xE9 \x80,0.5,1234.5\nb,2,-0.125\n".to_vec()];
    for text in [PLAIN, &marked] {
        files.push(text.into());
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for bytes in files {
        assert_eq!(scenarios(&bytes).unwrap(), EXPECTED, "{bytes:?}");
    }
}

#[test]
fn every_layout_gives_the_same_scenarios() {
    for text in [
        &PLAIN.replace('\n', "\r\n"),
        &PLAIN.replace('\n', "\r"),
        &PLAIN.replace(',', "\t"),
        &PLAIN.replace("scenario", ""),
        &PLAIN.replace(',', ";"),
        &PLAIN.replace(',', ";").replace('.', ","),
        &format!("sep=,\n{PLAIN}"),
        &format!("Scale\nPlans; draft 2, final,,\n\n{PLAIN},,\n\n"),
        " Name , SCALE,\u{A0}Offset ,Notes,\n\ncafé € , 0.5 , \"1234.5\",\"a,\nb\",\n,,\nb,2,-0.125",
        ";offset;label;scale\n;1.234,5;café €;50 %\n;\u{2212}1,25E-01;b;2,000\n",
        "scenario,scale,offset\ncafé €,\"0,5\",\"1 234,5\"\nb,2,\"-0,125\"\n",
        ",scenario,scale,offset\n0,café €,0.5,1234.5\n7,b,2,-0.125\n",
        "Unnamed: 0,scenario,scale,offset\n0,café €,0.5,1234.5\n1,b,2,-0.125\n",
        "scenario  scale offset\n\"café €\"  0.5  1234.5\n  b 2 -0.125\n",
        "scenario,scale,offset\ncafé €,.5,\"1,234.50\"\nb,+2,-12.5%\n",
    ] {
        assert_eq!(scenarios(text).unwrap(), EXPECTED, "{text}");
    }
}

#[test]
fn wrong_or_ambiguous_scenarios_are_refused_with_their_line() {
    let cases: [(&[u8], &[&str]); 16] = [
        (b"Title\n\nscale,ofset\n1,2\n", &["plans.csv: line 3", "did you mean `offset`"]),
        (b"scael\n1\n", &["line 1", "did you mean `scale`"]),
        (b"scale,Scale\n1,2\n", &["line 1", "repeats"]),
        (b"scale,offset\r\n1,2\r\n\r\n\r\nx,2\r\n", &["line 5", "`scale`", "`x`"]),
        (b"scale,offset\n1\n", &["line 2", "`offset`", "empty"]),
        (b"fail_below\n0.5\n1.5\n", &["line 3", "from 0 to 1"]),
        (b"scale,offset\n0,5,2\n", &["line 2", "decimal comma"]),
        (b"scale\toffset\n1,234\t2\n", &["line 2", "ambiguous"]),
        (b"scale;offset\n1.234;0,5\n", &["line 2", "ambiguous"]),
        (b"scale;offset\n0,5;1\n0.5;1\n", &["line 3", "line 2 has `,`"]),
        (b"scale,name\n1,\"a\n2,b\n", &["line 2", "never closed"]),
        (b"name,scale\na,1\nb,2\nTotal,3\n", &["line 4", "total"]),
        (b"name,scale\n\xCF\xEB\xE0\xED,1\n", &["line 2", "UTF-8"]),
        (b"scale\n", &["no rows"]),
        (b"\n,,\n", &["plans.csv"]),
        (b"PK\x03\x04", &["workbook"]),
    ];
    for (bytes, words) in cases {
        assert_refused(scenarios(bytes), words);
    }
}

#[test]
fn a_scenario_finds_a_log_beside_its_file() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("monday.csv"), "time\n1\n2\n").unwrap();
    fs::write(folder.path().join("days.csv"), "name,log\nbusy,monday.csv\nshut,\n").unwrap();
    let study = super::subject::study().metric("logged", "", |run| {
        run.parameters().log.as_ref().map_or(0.0, |log| log.iter().sum())
    });
    let report =
        devs_lab::Experiment::new(study).scenarios(folder.path().join("days.csv")).run().unwrap();
    assert_eq!([0, 1].map(|point| report.estimate(point, "logged").unwrap().mean()), [3.0, 0.0]);
}

#[test]
fn times_are_the_only_column_or_the_one_so_titled() {
    for text in [
        "0.5\n2\n2\n1000.25",
        "0,5\n2\n2\n1000,25",
        "Monday, gate 2\n\nseconds\n0,5\n2\n2\n1000,25\n",
        "Arrivals\nTime (s)\n0.5\n2\n\n2\n1000.25\n",
        "id,Arrival Time,event\n9,0.5,arrival\n8,2,arrival\n7,2,arrival\n6,1000.25,arrival\n",
        "Log;;\nid;t;who\n1;0,5;a\n2;2;b\n3;2;c\n4;1.000,25;d\n",
    ] {
        assert_eq!(times(text).unwrap(), [0.5, 2.0, 2.0, 1000.25], "{text}");
    }
}

#[test]
fn wrong_or_ambiguous_times_are_refused_with_their_line() {
    let cases: [(&str, &[&str]); 11] = [
        ("gap\n2\n1\n", &["line 3", "in order"]),
        ("time\n-1\n", &["line 2", "0 or more"]),
        ("time\nsoon\n1\n", &["line 2", "`soon`"]),
        ("time\n1\ninf\n", &["line 3", "`inf`"]),
        ("time\n08:30:00\n", &["line 2", "a number"]),
        ("NaN\n1\n", &["line 1", "`NaN`"]),
        ("1.o\n2\n", &["line 1", "`1.o`"]),
        ("1,5\n2,7\n", &["line 1", "two columns"]),
        ("a,b\n1,2\n", &["line 1", "column `time`"]),
        ("time,id\n1,a\ntime,id\n2,b\n", &["line 3"]),
        ("time\n", &["no times"]),
    ];
    for (text, words) in cases {
        assert_refused(times(text), words);
    }
}
