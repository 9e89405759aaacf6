//! The study `health-care`.

use devs_lab::{Parameters, Study};
use devs_models::health_care::HealthCare;
use devs_runtime::{MAX_DEPTH, NEVER, Time};

use crate::effort::{check_backlog, time_for};
use crate::theory::population;

/// A centre and its five atomic models.
const COMPONENTS_PER_CENTRE: f64 = 6.0;

#[derive(Parameters)]
pub struct TreeParameters {
    /// Levels of health centres. Workers double at each level up, from 1.
    #[param(default = 3, min = 1, max = MAX_DEPTH)]
    levels: usize,
    /// Centres that refer patients to each centre above the lowest level.
    #[param(default = 3, min = 1)]
    branching: usize,
    /// People who fall ill in each centre's village per unit of time.
    #[param(default = 0.5, min = 0)]
    illness_rate: f64,
    /// Probability that a centre below the top treats a patient, and does not refer them.
    #[param(default = 0.7, min = 0, max = 1)]
    treated: f64,
}

impl TreeParameters {
    fn centres(&self) -> f64 {
        (0..self.levels).fold(0.0, |below, _| 1.0 + self.branching as f64 * below)
    }

    /// About a million patients, but long enough for a large tree to fill.
    fn end(&self) -> Time {
        time_for(1e6, self.centres().min(1e4) * self.illness_rate.max(0.5))
    }

    /// Adds up a function of each centre's arrival rate and workers.
    fn total(&self, of_centre: impl Fn(f64, u64) -> Option<f64>) -> Option<f64> {
        let branching = self.branching as f64;
        let (mut referrals, mut total, mut workers) = (0.0, 0.0, 1_u64);
        for _ in 0..self.levels {
            let inflow = self.illness_rate + branching * referrals;
            total = branching * total + of_centre(inflow, workers)?;
            referrals = (1.0 - self.treated) * inflow.min(workers as f64);
            workers = workers.saturating_mul(2);
        }
        Some(total)
    }

    /// The mean number of patients, if every centre keeps up. By Jackson's theorem each centre is
    /// an M/M/c queue.
    fn patients(&self) -> Option<f64> {
        self.total(population)
    }

    /// How fast the waiting rooms fill.
    fn excess(&self) -> f64 {
        self.total(|inflow, workers| Some((inflow - workers as f64).max(0.0))).unwrap_or(0.0)
    }

    fn illnesses(&self) -> f64 {
        self.centres() * self.illness_rate
    }
}

pub fn study() -> Study<TreeParameters, HealthCare> {
    let build =
        |p: &TreeParameters| HealthCare::new(p.levels, p.branching, p.illness_rate, p.treated);
    Study::new("health-care", NEVER, build)
        .about("A tree of health centres that treat patients or refer them up.")
        .until(TreeParameters::end)
        .components(|p| COMPONENTS_PER_CENTRE * p.centres())
        .check_end(|p, end| check_backlog(p.excess(), end, "illness_rate"))
        .metric("sojourn", "Mean time from illness to treatment.", |run| {
            run.model().sojourn().mean()
        })
        .metric("throughput", "Patients treated per unit of time.", |run| {
            run.model().throughput(run.now())
        })
        .metric("waiting", "Patients who still wait for a worker at the end.", |run| {
            run.model().centres().map(|centre| centre.waiting_room.waiting() as f64).sum()
        })
        .at_end("waiting")
        .exact("sojourn", |p| Some(p.patients()? / p.illnesses()))
        .exact("throughput", |p| p.patients().map(|_| p.illnesses()))
}
