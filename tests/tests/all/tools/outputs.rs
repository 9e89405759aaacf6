//! The root's outputs can be read, with their times, during a run.

use devs_runtime::prelude::*;

use super::shop::{self, Machine};
use crate::engines::ENGINES;

#[test]
fn each_output_comes_with_its_time() {
    for engine in ENGINES {
        let mut sim = engine.build(Simulation::builder(shop::regular())).unwrap();
        assert_eq!(shop::done_until(&mut sim, 9.0), [(5.0, 1), (7.0, 2), (9.0, 3)]);
        sim.run_until(12.0).unwrap();
        assert_eq!(shop::done_until(&mut sim, 14.5), [(13.0, 5)]);
        assert_eq!(sim.now(), 14.5);
    }
}

#[test]
fn every_way_to_run_reports_outputs() {
    for engine in ENGINES {
        let mut sim = engine.build(Simulation::builder(Machine::default())).unwrap();
        let mut done = Vec::new();
        let mut run = sim.on_output(|time, y| done.extend(y.done.iter().map(|&job| (time, job))));
        run.inject(|x| x.job.send(1)).unwrap();
        run.run_before(3.0).unwrap();
        // A confluent transition, which has an output.
        run.inject(|x| x.job.send(2)).unwrap();
        assert_eq!(run.step().unwrap(), Some(6.0));
        assert_eq!(run.step().unwrap(), None);
        run.inject(|x| x.job.send(3)).unwrap();
        run.run_while(|machine| machine.job.is_some()).unwrap();
        run.inject(|x| x.job.send(4)).unwrap();
        run.run().unwrap();
        drop(run);
        assert_eq!(done, [(3.0, 1), (6.0, 2), (9.0, 3), (12.0, 4)]);
    }
}
