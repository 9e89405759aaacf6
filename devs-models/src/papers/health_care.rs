//! The Colombian health care system of Lee and Kim's paper on composition: a recursive model in
//! Classic DEVS.
//!
//! ```
//! use devs_models::health_care::HealthCare;
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(HealthCare::new(3, 3, 0.5, 0.7)).build()?;
//! sim.run_until(1e4)?;
//! assert_eq!(sim.model().centres().count(), 13);
//! assert!((sim.model().sojourn().mean() - 2.16).abs() < 0.1);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use crate::blocks::{Buffer, Delay, Generator, Job, Router, Split, Transducer};
use crate::statistics::Tally;

const TREATED: usize = 0;
const REFERRED: usize = 1;

/// A health centre with its village, and the centres that refer patients to it.
#[coupled(
    outputs(referred: Job),
    couplings(
        village.job -> waiting_room.job,
        below[..].referred -> waiting_room.job,
        waiting_room.job -> workers.job,
        workers.done(_) -> waiting_room.ready(()),
        workers.done -> assessment.job,
        assessment.job(r) -> treated.job(r.job) if r.to == TREATED,
        assessment.job(r) -> referred(r.job) if r.to == REFERRED,
    ),
    select(assessment, workers, waiting_room, village, below),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct HealthCare {
    /// Where people fall ill.
    pub village: Generator,
    /// Where they wait for a worker.
    pub waiting_room: Buffer,
    /// Holds the patients who are with a worker.
    pub workers: Delay,
    /// Decides between treatment and referral.
    pub assessment: Router<Job, Split>,
    /// Measures the patients treated here.
    pub treated: Transducer,
    /// The centres one level down.
    pub below: Vec<Self>,
}

impl HealthCare {
    /// A tree of `levels` levels (at least one), with `branching` centres under each but the
    /// lowest.
    ///
    /// People fall ill in each village at `illness_rate`. The lowest centres have one worker, and
    /// each level up has twice as many. After an exponential time of mean 1 with a worker, a
    /// patient is `treated` with this probability or else referred up. The top treats everyone.
    #[must_use]
    pub fn new(levels: usize, branching: usize, illness_rate: f64, treated: f64) -> Self {
        let centre = |workers, below| Self {
            village: Generator::new(Exponential::new(illness_rate)),
            waiting_room: Buffer::new().servers(workers),
            workers: Delay::new(Exponential::with_mean(1.0)),
            assessment: Router::new(Split::new(treated)),
            treated: Transducer::new(),
            below,
        };
        let (mut top, mut workers) = (centre(1, Vec::new()), 1_usize);
        for _ in 1..levels {
            workers = workers.saturating_mul(2);
            top = centre(workers, vec![top; branching]);
        }
        top.assessment = Router::new(Split::new(1.0));
        top
    }

    /// This centre and all below it, parents first.
    pub fn centres(&self) -> impl Iterator<Item = &Self> {
        let mut unseen = vec![self];
        std::iter::from_fn(move || {
            let centre = unseen.pop()?;
            unseen.extend(centre.below.iter().rev());
            Some(centre)
        })
    }

    /// The times from illness to treatment, over all centres.
    #[must_use]
    pub fn sojourn(&self) -> Tally {
        self.centres().map(|centre| &centre.treated.sojourn).sum()
    }

    /// Patients treated per unit of time in all centres, up to `now`.
    #[must_use]
    pub fn throughput(&self, now: Time) -> f64 {
        self.centres().map(|centre| centre.treated.throughput(now)).sum()
    }
}
