//! Machines that break down, and one mechanic who puts other jobs aside to repair them. Time is in
//! minutes.
//!
//! ```text
//! machines[i].broken --> mechanic.job    mechanic.done --> machines[i].repaired
//! ```

use devs_lab::prelude::*;
use devs_models::prelude::*;

const REPAIR: usize = 0;
const OTHER: usize = 1;

#[derive(Parameters)]
struct Plan {
    /// Machines in the shop.
    #[param(default = 10, min = 1, max = 1_000_000)]
    machines: usize,
    /// The mean working time until a machine fails.
    #[param(default = 300.0, min = 0)]
    life: Time,
}

/// A job for the mechanic carries the number of its machine.
#[coupled(couplings(
    machines[i].broken(job) -> mechanic.job(job.with_class(REPAIR).with_data(i)),
    mechanic.done(job) -> machines[job.data].repaired(()) if job.class() == REPAIR,
))]
struct Shop {
    machines: Vec<Station>,
    mechanic: Station<Job<usize>>,
}

fn shop(plan: &Plan) -> Shop {
    let machine = Station::new(TruncatedNormal::new(10.0, 2.0))
        .backlog(Job::new(0.0))
        .breakdowns_repaired_elsewhere(Exponential::with_mean(plan.life));
    let other_job = Job::new(0.0).with_class(OTHER).with_data(0);
    Shop {
        machines: vec![machine; plan.machines],
        mechanic: Station::new(30.0).backlog(other_job).priority_by_class().preemptive(),
    }
}

fn main() -> ExitCode {
    Study::new("repair-shop", 40_320.0, shop)
        .replications(100)
        .metric("parts", "Parts made per machine.", |run| {
            let parts = run.machines.iter().map(|machine| machine.total().served() as f64);
            Tally::from_iter(parts).mean()
        })
        .metrics(["repairs", "other"], |run| {
            [REPAIR, OTHER].map(|class| run.mechanic.of_class(class).served() as f64)
        })
        .main()
}
