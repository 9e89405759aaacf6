//! Means, intervals, warm-up and precision.

use std::sync::{Condvar, Mutex};
use std::time::Duration;

use devs_lab::{Engine, Experiment, Format, Parameters, Study};
use devs_models::load_balancer::LoadBalancer;

use super::subject::{assert_refused, drawn, experiment, mean, study, written};

#[test]
fn an_interval_is_students() {
    let values = [0, 1, 2, 3, 4].map(drawn);
    let centre = mean(values);
    let error = (values.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / 4.0 / 5.0).sqrt();
    // From the tables, for 4 degrees of freedom.
    let five = experiment().replications(5);
    for (experiment, t) in [(five.clone(), 2.776_445_105), (five.confidence(0.99), 4.604_094_871)] {
        let estimate = experiment.run().unwrap().estimate(0, "value").unwrap();
        let (low, high) = estimate.interval().unwrap();
        assert!((estimate.mean() - centre).abs() < 1e-15);
        assert!(
            (low - (centre - t * error)).abs() < 1e-9 && (high - (centre + t * error)).abs() < 1e-9
        );
        assert_eq!((estimate.replications(), estimate.exact()), (5, Some(0.5)));
    }
}

#[test]
fn intervals_cover_the_exact_value_95_times_in_100() {
    #[derive(Parameters)]
    struct Paper {}

    let study = Study::new("cluster", 7.0, |_: &Paper| LoadBalancer::new(10.0, 0.5, [0.2; 2]))
        .metric("throughput", "", |run| run.model().throughput(run.now()));
    let experiment = Experiment::new(study).warmup(2.0).replications(4).threads(1);
    let covers = |&seed: &u64| {
        let report = experiment.clone().seed(seed).run().unwrap();
        let (low, high) = report.estimate(0, "throughput").unwrap().interval().unwrap();
        (low..=high).contains(&5.0)
    };
    // 950, with a standard deviation of 7. The normal quantile in place of t would give 855.
    let covered = (0..1000).filter(covers).count();
    assert!((925..=975).contains(&covered), "{covered}");
}

#[test]
fn one_replication_alone_has_its_own_draws_and_no_interval() {
    let report = experiment().replications(50).only_replication(17).run().unwrap();
    let estimate = report.estimate(0, "value").unwrap();
    assert_eq!(
        (estimate.mean(), estimate.interval(), estimate.replications()),
        (drawn(17), None, 1)
    );
}

#[test]
fn points_have_common_random_numbers() {
    let mut seen = Vec::new();
    let sweep = experiment().sweep("scale", [1, 4]).replications(2);
    sweep.run_with(|point, number, values| seen.push((point, number, values[0]))).unwrap();
    let (first, second) = (drawn(0), drawn(1));
    assert_eq!(seen, [(0, 0, first), (0, 1, second), (1, 0, 4.0 * first), (1, 1, 4.0 * second)]);
}

#[test]
fn a_warm_up_forgets_the_events_up_to_its_end() {
    let study = study().metric("duration", "", |run| run.duration());
    let report = Experiment::new(study).until(10.5).warmup(4.0).run().unwrap();
    let means = ["ticks", "duration"].map(|metric| report.estimate(0, metric).unwrap().mean());
    assert_eq!(means, [6.0, 6.5]);
}

#[test]
fn a_value_that_is_not_finite_is_left_out_of_its_metric_alone() {
    let study = study().metric("root", "", |run| (run.model().drawn - 0.5).sqrt());
    let report = Experiment::new(study).replications(40).run().unwrap();
    let high = (0..40).filter(|&number| drawn(number) >= 0.5).count() as u64;
    let counts = ["value", "root"].map(|metric| report.estimate(0, metric).unwrap().replications());
    assert_eq!(counts, [40, high]);
}

#[test]
fn each_point_is_replicated_until_it_is_precise() {
    let report = experiment().sweep("offset", [0, 100]).precision(0.02).run().unwrap();
    let [noisy, steady] = [0, 1].map(|point| report.estimate(point, "value").unwrap());
    // (1.96 / sqrt(12) / (0.02 * 0.5))^2 = 3201
    assert!((2900..3900).contains(&noisy.replications()), "{noisy:?}");
    assert!(noisy.interval().unwrap().1 <= 1.02 * noisy.mean());
    assert!((noisy.mean() - mean((0..noisy.replications()).map(drawn))).abs() < 1e-12);
    assert_eq!(steady.replications(), 10);
    assert!(report.is_precise());
}

#[test]
fn a_precision_may_concern_one_metric_and_gives_up_at_its_maximum() {
    let count = |experiment: Experiment| {
        let report = experiment.max_replications(50).run().unwrap();
        (report.estimate(0, "value").unwrap().replications(), report.is_precise())
    };
    assert_eq!(count(experiment().precision_of("ticks", 0.001)), (10, true));
    assert_eq!(count(experiment().precision_of("value", 0.001)), (50, false));
    assert_refused(experiment().precision_of("valeu", 0.1).run(), &["did you mean `value`"]);
}

#[test]
fn neither_threads_nor_the_engine_change_a_byte() {
    // The first is more than is in memory at one time.
    for experiment in [experiment().replications(8500), experiment().precision(0.05)] {
        let json = |threads, engine| {
            let experiment = experiment.clone().sweep("offset", [0.0, 0.3]).until(0.0);
            written(&experiment.threads(threads).engine(engine).run().unwrap(), Format::Json)
        };
        assert_eq!(json(1, Engine::Composed), json(5, Engine::Interpreted));
    }
}

#[test]
fn as_many_replications_run_at_a_time_as_there_are_threads() {
    let (arrived, arrival) = (Mutex::new(0), Condvar::new());
    let study = study().metric("met", "", move |_| {
        let mut arrived = arrived.lock().unwrap();
        *arrived += 1;
        arrival.notify_all();
        // The limit only keeps a failure from hanging.
        let wait = arrival.wait_timeout_while(arrived, Duration::from_secs(60), |n| *n < 3);
        f64::from(*wait.unwrap().0)
    });
    let report = Experiment::new(study).replications(3).threads(3).run().unwrap();
    assert_eq!(report.estimate(0, "met").unwrap().mean(), 3.0);
}

#[test]
fn an_interval_keeps_its_digits_under_any_offset() {
    // Eighths are exact beside these offsets, so each gives the same deviations.
    let study = study()
        .metric("eighths", "", |run| run.parameters().offset + (run.drawn * 64.0).floor() / 8.0);
    let sweep = Experiment::new(study).sweep("offset", [0.0, 1e9, -1e14]).replications(500);
    let table = sweep.run().unwrap().to_string();
    let rows = table.lines().filter(|row| row.contains("eighths"));
    let widths: Vec<&str> = rows.map(|row| row.split_whitespace().nth(3).unwrap()).collect();
    assert_eq!(widths, [widths[0]; 3], "{table}");

    let values: Vec<f64> = (0..500).map(|number| (drawn(number) * 64.0).floor() / 8.0).collect();
    let far = sweep.run().unwrap().estimate(2, "eighths").unwrap();
    assert_eq!(far.mean(), mean(values) - 1e14);
}

#[test]
fn a_metric_with_no_value_is_not_precise() {
    let study = study().metric("never", "", |_| f64::NAN);
    let report = Experiment::new(study).precision_of("never", 0.1).run().unwrap();
    assert!(!report.is_precise() && written(&report, Format::Json).contains("\"precise\": false"));
    assert!(
        report
            .warnings()
            .iter()
            .any(|text| text.contains("no replication gave a value of `never`"))
    );
}
