//! Parameters at the ends of their ranges, and past them.

use super::run;
use crate::command::devs;

#[test]
fn with_no_arrivals_nothing_flows_and_no_delay_is_defined() {
    for (study, delay) in [
        ("single-server-queue --set arrival_rate=0", "sojourn"),
        ("single-server-queue --set arrival_rate=0 --set service_rate=0", "sojourn"),
        ("health-care --set illness_rate=0", "sojourn"),
        ("csma-cd --set load=0", "delay"),
    ] {
        let results = run(study);
        assert_eq!((results.mean("throughput"), results.exact("throughput")), (0.0, Some(0.0)));
        assert_eq!((results.cell(delay, "mean"), results.exact(delay)), (None, None), "{study}");
    }
}

#[test]
fn a_cluster_with_no_load_loses_nothing() {
    for options in ["--set rate=0", "--set service1=0 --set service2=0"] {
        let results = run(&format!("load-balancer {options} --until 50"));
        assert_eq!((results.mean("loss"), results.exact("loss")), (0.0, Some(0.0)));
    }
}

#[test]
fn an_overloaded_queue_has_no_exact_delay() {
    for rates in ["arrival_rate=1", "arrival_rate=3", "service_rate=0"] {
        let queue = run(&format!("single-server-queue --set {rates} --until 100"));
        assert_eq!((queue.exact("sojourn"), queue.exact("utilization")), (None, Some(1.0)));
    }
    let bounded = "single-server-queue --set arrival_rate=4 --set capacity=1 --until 100";
    assert_eq!(run(bounded).exact("sojourn"), Some(1.0));
    // The villages keep up, but the centres above them get 2 patients for their 2 workers.
    assert_eq!(run("health-care --set treated=0 --until 100").exact("sojourn"), None);
}

#[test]
fn the_default_end_follows_the_unit_of_time() {
    let queue = run("single-server-queue --set arrival_rate=5e8 --set service_rate=1e9");
    assert!((queue.mean("sojourn") / 2e-9 - 1.0).abs() < 0.02);
}

#[test]
fn the_deepest_models_run() {
    assert_eq!(run("devstone --set width=2 --set depth=1999").mean("internals"), 1999.0);
    let chain = run("health-care --set levels=2000 --set branching=1 --set treated=1 --until 1");
    assert_eq!(chain.exact("throughput"), Some(1000.0));
    assert!(chain.mean("throughput") > 0.0);
}

#[test]
fn a_wrong_or_huge_value_is_refused_by_name() {
    for (call, cause) in [
        ("single-server-queue --set arrival_rate=-1", "`arrival_rate`"),
        ("single-server-queue --set capacity=0", "`capacity`"),
        ("single-server-queue --sweep arrival_rate=1,3 --until 1e9", "about time 2.5e8"),
        ("single-server-queue --set arrival_rate=1e9 --set capacity=1e12 --until 9", "overloaded"),
        ("csma-cd --set load=1e9 --until 1", "lower `load`"),
        // Each of the three middle centres gets 3.2 patients for 2 workers, and the top 6.8 for 4.
        ("health-care --set illness_rate=0.8 --set treated=0 --until never", "about time 7.8e7"),
        ("gpt --set period=0", "`period`"),
        ("gpt-classic --set observation=0 --until 1", "`observation`"),
        ("gpt --set period=1e-300", "raise `period`"),
        ("csma-cd --set stations=0", "`stations`"),
        ("csma-cd --set stations=1e12", "components, past the limit"),
        ("csma-cd --set propagation=0.0004", "`propagation` must be below 4e-4"),
        ("health-care --set levels=0", "`levels`"),
        ("health-care --set levels=2000", "components, past the limit"),
        ("health-care --set levels=1e12 --set branching=1", "`levels`"),
        ("health-care --set treated=1.5", "`treated`"),
        ("load-balancer --set balance=1.5", "`balance`"),
        ("devstone --set width=0", "`width`"),
        ("devstone --set width=1e12", "components, past the limit"),
        ("devstone --set depth=2000", "`depth`"),
        ("devstone --set kind=homod", "5.4e11 messages"),
        ("ring --set nodes=1", "`nodes`"),
        ("ring --set nodes=1e12", "components, past the limit"),
    ] {
        let refusal = devs(&format!("run {call}"));
        assert_eq!((refusal.status, refusal.stdout.as_str()), (Some(2), ""), "{call}");
        assert!(refusal.stderr.contains(cause), "{call}: {}", refusal.stderr);
    }
}
