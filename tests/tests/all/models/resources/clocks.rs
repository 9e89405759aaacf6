//! The periodic clock.

use devs_markov::Analysis;
use devs_models::prelude::*;

use super::{benches, refusal, survives_snapshots_and_traces};
use crate::engines::both;

#[test]
fn rounding_does_not_build_up() {
    for mut sim in both(|| Clock::every(0.1)) {
        sim.run_until(100.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_before(1_000.0).unwrap();
        assert_eq!((sim.model().ticks(), sim.next_event()), (8_999, 1_000.0));
    }
    survives_snapshots_and_traces(&Clock::every(0.1).first_at(0.25), 10.0);
    assert_eq!(Analysis::new(Clock::every(0.1)).exact().unwrap_err().path(), Some(""));
}

#[test]
fn start_begins_a_period_unless_one_is_running_and_stop_wins() {
    for mut bench in benches(Clock::every(2.0).stopped()) {
        for time in [1.0, 2.0] {
            bench.input(time, |x| x.start.send(())).unwrap();
        }
        let start_and_stop = |x: &mut Inputs<Clock>| {
            x.start.send(());
            x.stop.send(());
        };
        bench.input(5.0, start_and_stop).unwrap().input(8.5, |x| x.start.send(())).unwrap();
        let ticks = bench.run_until(11.0).unwrap().sent(|y| &y.tick);
        assert_eq!(ticks, [(3.0, ()), (5.0, ()), (10.5, ())]);
    }
}

#[test]
fn bad_options_are_refused() {
    for period in [0.0, -1.0, NEVER, f64::NAN] {
        assert!(refusal(Clock::every(period)).starts_with("the period must be"));
    }
    assert!(refusal(Clock::every(1.0).first_at(-1.0)).ends_with("the run starts at 0"));
    assert!(refusal(Clock::every(1.0).first_at(1.0).stopped()).ends_with("exclude each other"));
}
