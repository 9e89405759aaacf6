//! A test bench feeds one model timed inputs.

use devs_runtime::prelude::*;
use devs_runtime::{ErrorKind, TestBench};

use super::shop::{self, Machine};
use crate::engines::ENGINES;

#[test]
fn inputs_arrive_in_order_of_time_and_ahead_of_events() -> Result<(), devs_runtime::Error> {
    for engine in ENGINES {
        let mut bench = TestBench::from(engine.build(Simulation::builder(Machine::default()))?);
        for (time, job) in [(20.0, 5), (1.0, 1), (4.0, 3), (2.0, 2), (4.0, 4)] {
            bench.input(time, |x| x.job.send(job))?;
        }
        // Job 2 finds the machine busy. Job 3 comes as job 1 leaves, in one bag with job 4.
        assert_eq!(bench.run_until(10.0)?.sent(|y| &y.done), [(4.0, 1), (7.0, 3)]);
        assert_eq!(bench.take_outputs().len(), 2);
        assert_eq!(bench.run()?.sent(|y| &y.done), [(23.0, 5)]);
        assert_eq!(bench.simulation().now(), 23.0);
    }
    Ok(())
}

#[test]
fn an_input_at_a_bad_time_is_refused() {
    let mut bench = TestBench::new(shop::regular()).unwrap();
    bench.run_until(4.0).unwrap();
    for time in [3.0, NEVER, Time::NAN] {
        let error = bench.input(time, |x| x.rush.send(1)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongCall);
        assert!(error.to_string().contains("a finite time from 4 on"), "{error}");
    }
    assert_eq!(bench.run_until(5.0).unwrap().sent(|y| &y.done), [(5.0, 1)]);
}

#[test]
fn outputs_up_to_a_fault_are_kept() {
    let mut bench = TestBench::new(shop::regular()).unwrap();
    let error = bench.input(6.5, |x| x.rush.send(999)).unwrap().run().unwrap_err();
    assert_eq!((error.path(), error.time()), (Some("cell.machines[1]"), 6.5));
    assert_eq!(bench.sent(|y| &y.done), [(5.0, 1)]);
}
