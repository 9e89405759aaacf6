//! `devs solve`.

use std::fs;

use crate::command::{devs, devs_in};

/// A metric's values, in the order of the points.
fn values(csv: &str, metric: &str) -> Vec<f64> {
    let rows = csv.lines().filter_map(|line| line.rsplit_once(','));
    rows.filter(|(lead, _)| lead.ends_with(&format!(",{metric}")))
        .map(|(_, value)| value.parse().unwrap())
        .collect()
}

#[track_caller]
fn assert_solves(call: &str, metric: &str, expected: &[f64]) {
    let found = values(&devs(&format!("solve {call} --format csv")).output(), metric);
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{call}: {found:?}");
}

#[test]
fn the_papers_tables_come_out() {
    let power = [1.621622, 3.575661, 4.908077, 4.999214, 4.999999];
    assert_solves("multiprocessor --sweep processors=2,5,10,15,20", "power", &power);
    for method in ["exact", "decomposition"] {
        let power = [4.360478, 3.575661, 2.869313, 2.325672, 1.926606];
        assert_solves(
            &format!("multiprocessor --sweep load=0.1:0.5:0.1 --method {method}"),
            "power",
            &power,
        );
        let call = format!("load-balancer --sweep balance=0:0.5:0.1 --method {method}");
        assert_solves(&call, "loss", &[0.666667, 0.595238, 0.549451, 0.520833, 0.505051, 0.5]);
        assert_solves(
            &call,
            "throughput",
            &[3.333333, 4.047619, 4.505495, 4.791667, 4.949495, 5.0],
        );
    }
}

#[test]
fn every_metric_agrees_with_its_closed_form_by_both_methods() {
    let calls = [
        "multiprocessor --sweep processors=1,4 --sweep load=0,1e-9,0.7,1e9",
        "load-balancer --sweep balance=0,0.3 --sweep service1=0,0.5,1e9 --sweep rate=0,7",
        "single-server-queue --sweep capacity=1,30 --sweep arrival_rate=0,1e-9,1,1e9 --sweep service_rate=1e-9,2",
    ];
    for (call, method) in calls.iter().flat_map(|call| [(call, "exact"), (call, "decomposition")]) {
        let text = devs(&format!("solve {call} --method {method} --format json")).output();
        let json: serde_json::Value = serde_json::from_str(&text).unwrap();
        assert_eq!(
            (&json["method"], &json["approximate"]),
            (&method.into(), &(method != "exact").into())
        );
        let rows = json["results"].as_array().unwrap();
        assert!(rows.len() >= 24);
        for row in rows {
            let agrees = match (row["value"].as_f64(), row["exact"].as_f64()) {
                (Some(value), Some(exact)) => (value - exact).abs() <= 1e-8 * exact + 1e-14,
                (value, exact) => value == exact,
            };
            assert!(agrees && row["residual"].as_f64().unwrap() < 1e-12, "{method}: {row}");
        }
    }
}

#[test]
fn a_folder_gets_reports_and_plots_and_keeps_other_results() {
    let folder = tempfile::tempdir().unwrap();
    let call = "solve multiprocessor --sweep processors=1:3:1 --out figure";
    let solved = devs_in(folder.path(), call);
    assert!(
        solved.stderr.contains("largest residual") && solved.stderr.contains("can be approximate")
    );
    let read = |name: &str| fs::read_to_string(folder.path().join("figure").join(name)).unwrap();
    assert_eq!(solved.output(), read("results.txt"));
    assert!(
        read("results.txt").starts_with(
            "multiprocessor: steady state by decomposition, which can be approximate\n"
        )
    );
    assert!(
        read("results.csv")
            .starts_with("processors,load,metric,value\n1,0.2,power,0.83333333333333")
    );
    assert!(read("plots/power.svg").contains(">solved<"));

    // The request as the first version of the format stores it.
    fs::write(folder.path().join("figure/solve.json"), include_str!("solve-v1.json")).unwrap();
    assert_eq!(devs_in(folder.path(), call).status, Some(0));
    let before = read("results.csv");
    for other in ["solve load-balancer --out figure", "run multiprocessor --until 1 --out figure"] {
        assert_eq!(devs_in(folder.path(), other).status, Some(2));
    }
    assert_eq!(read("results.csv"), before);
    devs_in(folder.path(), "run multiprocessor --until 1 --out simulated").output();
    assert_eq!(devs_in(folder.path(), "solve multiprocessor --out simulated").status, Some(2));
}

#[test]
fn refusals_name_the_component_and_the_way_out() {
    let refusals = [
        ("single-server-queue", 2, ["`station.buffer`", "`capacity`"]),
        (
            "single-server-queue --set capacity=3 --set service_times=constant",
            1,
            ["`station.server`", "--assume-exponential"],
        ),
        (
            "multiprocessor --set processors=20 --method exact --max-states 1e3",
            1,
            ["`bus`", "--max-states"],
        ),
        ("ring", 2, ["can only be simulated", "multiprocessor"]),
        ("multiprocessor --method guess", 2, ["exact", "decomposition"]),
    ];
    for (call, status, words) in refusals {
        let refused = devs(&format!("solve {call}"));
        assert_eq!((refused.status, refused.stdout.as_str()), (Some(status), ""), "{call}");
        assert!(words.iter().all(|word| refused.stderr.contains(word)), "{}", refused.stderr);
    }
    let assumed = "single-server-queue --set capacity=3 --set arrival_rate=1 --set service_times=constant --assume-exponential";
    assert_solves(assumed, "loss", &[0.25]);
}

#[test]
fn a_sweep_keeps_the_points_that_could_be_solved() {
    let call = devs(
        "solve multiprocessor --sweep processors=2,9 --method exact --max-states 100 --format csv",
    );
    assert_eq!((call.status, values(&call.stdout, "power").len()), (Some(1), 1));
    assert!(
        call.stderr.contains("1 of 2 points could not be solved:\n  at processors=9: "),
        "{}",
        call.stderr
    );
}

#[test]
fn the_simulated_multiprocessor_brackets_its_solution() {
    let text = devs("run multiprocessor --until 3000 --warmup 30 --replications 12 --confidence 0.999 --format csv").output();
    let solved = devs("solve multiprocessor --method exact --format csv").output();
    for row in text.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let (low, high): (f64, f64) = (row[4].parse().unwrap(), row[5].parse().unwrap());
        assert!((low..high).contains(&values(&solved, row[2])[0]) && high < 1.3 * low, "{row:?}");
    }
}

#[test]
fn metrics_of_the_state_are_given_at_times() {
    let call = devs("solve multiprocessor --at 1,2,5 --sweep load=0.2,0 --format csv");
    assert!(call.stderr.contains("hold only in the long run: wait"), "{}", call.stderr);
    let csv = call.output();
    assert!(csv.starts_with("processors,load,at,metric,value\n5,0.2,1,power,4.368182266"), "{csv}");
    let power = [4.368182266, 4.067202593, 3.713072251, 5.0, 5.0, 5.0];
    assert_eq!((values(&csv, "power").len(), values(&csv, "wait").len()), (6, 0));
    assert!(values(&csv, "power").iter().zip(power).all(|(a, b)| (a - b).abs() < 1e-9));

    let folder = tempfile::tempdir().unwrap();
    let call = "solve multiprocessor --set processors=2 --at 0,1.5 --out start";
    let table = devs_in(folder.path(), call).output();
    let read = |name: &str| fs::read_to_string(folder.path().join("start").join(name)).unwrap();
    assert!(table.starts_with("multiprocessor: state over time") && !table.contains("exact  "));
    let json: serde_json::Value = serde_json::from_str(&read("results.json")).unwrap();
    let row = &json["results"][0];
    assert_eq!(
        [&row["at"], &row["value"], &row["exact"]],
        [&0.0.into(), &2.0.into(), &serde_json::Value::Null]
    );
    assert!(read("plots/power.svg").contains(">time<"));
    fs::write(folder.path().join("start/solve.json"), include_str!("solve-v2.json")).unwrap();
    assert_eq!(devs_in(folder.path(), call).status, Some(0));
    assert_eq!(devs_in(folder.path(), &call.replace("1.5", "2")).status, Some(2));

    for wrong in ["--at -1", "--at 1,inf", "--at never", "--at 1 --method decomposition"] {
        assert_eq!(devs(&format!("solve multiprocessor {wrong}")).status, Some(2), "{wrong}");
    }
    let refused = devs("solve multiprocessor --at 1e9 --max-work 1000");
    assert!(refused.status == Some(1) && refused.stderr.contains("--max-work"));
}

#[test]
fn the_decomposition_warns_that_its_residual_is_no_accuracy() {
    let stderr = devs("solve multiprocessor").stderr;
    assert!(stderr.contains("warning: the decomposition can be approximate"), "{stderr}");
    assert!(!devs("solve multiprocessor --method exact").stderr.contains("warning"));
}
