//! Jobs that are gathered into batches, and taken apart.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::{assert_close, assert_estimates, replicate};
use super::{benches, refusal, survives_snapshots_and_traces};

#[coupled(couplings(door.job -> batch.job, batch.batch -> unbatch.batch, unbatch.job -> exit.job))]
#[derive(Clone, Serialize, Deserialize)]
struct Ferry {
    door: Arrivals,
    batch: Batch,
    unbatch: Unbatch,
    exit: Transducer,
}

fn ferry(batch: Batch) -> Ferry {
    Ferry { door: Arrivals::poisson(2.0), batch, unbatch: Unbatch::new(), exit: Transducer::new() }
}

#[test]
fn a_job_waits_for_half_of_the_others_or_for_the_timeout() {
    let runs = replicate(&ferry(Batch::new(4)), 500.0);
    assert_estimates(&runs, 1.5 / 2.0, |ferry| ferry.exit.sojourn.mean());
    assert_estimates(&runs, 450.0 / 2.0, |ferry| ferry.batch.batches() as f64);

    // The first job waits 1, and on average two more wait 1/2 each.
    let timed = ferry(Batch::new(usize::MAX).timeout(1.0));
    assert_estimates(&replicate(&timed, 500.0), 2.0 / 3.0, |ferry| ferry.exit.sojourn.mean());
    survives_snapshots_and_traces(&ferry(Batch::new(3).timeout(1.0)), 50.0);
}

#[test]
fn it_solves_as_a_markov_chain_unless_it_has_a_timeout() {
    let solution = Analysis::new(ferry(Batch::new(4))).exact().unwrap();
    assert_close(solution.mean(|ferry| ferry.batch.waiting() as f64).unwrap(), 1.5);
    let error = Analysis::new(ferry(Batch::new(4).timeout(1.0))).exact().unwrap_err();
    assert_eq!(error.path(), Some("batch"));
}

#[test]
fn a_job_of_the_same_step_joins_a_batch_that_is_flushed_or_times_out() {
    for mut bench in benches(Batch::new(3).timeout(2.0)) {
        bench.input(1.0, |x| x.job.extend(1..=7)).unwrap();
        bench.input(3.0, |x| x.job.send(8)).unwrap().input(4.0, |x| x.flush.send(())).unwrap();
        let with_flush = |x: &mut Inputs<Batch<i32>>| {
            x.flush.send(());
            x.job.send(9);
        };
        let sent = bench.input(5.0, with_flush).unwrap().run().unwrap().sent(|y| &y.batch);
        let expected = [vec![1, 2, 3], vec![4, 5, 6], vec![7, 8], vec![9]];
        assert_eq!(sent, Vec::from_iter([1.0, 1.0, 3.0, 5.0].into_iter().zip(expected)));
    }
}

#[test]
fn bad_options_are_refused() {
    assert_eq!(refusal(Batch::<Job>::new(0)), "a batch needs a size of at least 1");
    assert!(refusal(Batch::<Job>::new(2).timeout(-1.0)).ends_with("but is -1"));
}
