//! Jobs that change on their way.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::resources::{benches, survives_snapshots_and_traces};
use super::{assert_close, assert_estimates, replicate};

const SLICE: Time = 0.5;

/// A job that begins now, with an exponential amount of work.
#[derive(Clone, Serialize, Deserialize)]
struct Submit;

impl Assignment<Job, Job<Time>> for Submit {
    fn apply(&self, _: Job, cx: &mut Context) -> Job<Time> {
        Job::new(cx.now()).with_data(cx.exponential(1.0))
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Slice;

impl Service<Job<Time>> for Slice {
    fn time(&mut self, job: &Job<Time>, _: &mut Context) -> Time {
        job.data.min(SLICE)
    }
}

#[coupled(couplings(
    users.job -> thinking.job,
    thinking.done -> submit.job,
    submit.job -> cpu.job,
    cpu.done(job) -> swap.job(job.with_data(job.data - SLICE)) if job.data > SLICE,
    swap.done -> cpu.job,
    cpu.done(job) -> exit.job(job.with_data(())) if job.data <= SLICE,
    cpu.done(job) -> thinking.job(job.with_data(())) if job.data <= SLICE,
))]
#[derive(Clone, Serialize, Deserialize)]
struct TimeSharing {
    users: Arrivals,
    thinking: Delay,
    submit: Assign<Job, Job<Time>, Submit>,
    cpu: Station<Job<Time>, Slice>,
    swap: Delay<Job<Time>, Time>,
    exit: Transducer,
}

#[test]
fn round_robin_on_exponential_work_has_the_response_time_of_the_machine_repairman() {
    let model = TimeSharing {
        users: Arrivals::at_start(3),
        thinking: Delay::new(Exponential::with_mean(4.0)),
        submit: Assign::with_assignment(Submit),
        cpu: Station::with_service(Slice),
        swap: Delay::new(0.0),
        exit: Transducer::new(),
    };
    // The processor is busy 39 parts in 71, so a round takes 3 × 71 / 39, of which 4 is thought.
    assert_estimates(&replicate(&model, 1000.0), 19.0 / 13.0, |run| run.exit.sojourn.mean());
    survives_snapshots_and_traces(&model, 50.0);
}

#[test]
fn jobs_that_come_together_leave_together_and_in_order() {
    for mut bench in benches(Assign::new(|letter: char, cx| (letter, cx.now()))) {
        bench.input(2.0, |x| x.job.extend(['a', 'b'])).unwrap().run().unwrap();
        assert_eq!(bench.sent(|y| &y.job), [(2.0, ('a', 2.0)), (2.0, ('b', 2.0))]);
    }
}

#[test]
fn a_closure_cannot_be_saved() {
    let sim = Simulation::builder(Assign::new(|job: Job, _| job)).build().unwrap();
    assert!(sim.snapshot().unwrap_err().to_string().contains("`Assign::with_assignment`"));
}

#[test]
fn a_class_that_is_drawn_on_the_way_counts_in_a_markov_chain() {
    #[coupled(couplings(door.job -> triage.job, triage.job -> desk.job))]
    #[derive(Clone)]
    struct Clinic {
        door: Arrivals,
        triage: Assign,
        desk: Station,
    }
    let clinic = Clinic {
        door: Arrivals::poisson(1.0),
        triage: Assign::new(|job: Job, cx| job.with_class(cx.bernoulli(0.25).into())),
        desk: Station::new(Exponential::new(1.0)).service_of(1, Exponential::new(0.2)).room(0),
    };
    // Erlang's loss formula needs only the mean service time, which is 2.
    let solution = Analysis::new(clinic).exact().unwrap();
    assert_close(solution.probability(|clinic| clinic.desk.is_full()).unwrap(), 2.0 / 3.0);
}
