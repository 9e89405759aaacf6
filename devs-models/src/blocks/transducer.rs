//! The sink of an open system.

use std::marker::PhantomData;

use devs_runtime::prelude::*;

use super::job::age;
use super::{Job, SinkPorts, Stamped};
use crate::statistics::{Tally, share};

/// Takes finished jobs, and measures how many came and how long they took.
///
/// ```
/// use devs_models::blocks::{Job, Transducer};
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Transducer::new()).build()?;
/// sim.run_until(4.0)?;
/// sim.inject(|x| x.job.extend([Job::new(1.0), Job::new(2.0)]))?;
/// assert_eq!((sim.model().sojourn.mean(), sim.model().throughput(sim.now())), (2.5, 0.5));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SinkPorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Transducer<T: Stamped = Job> {
    /// The time from each job's creation to its arrival here.
    pub sojourn: Tally,
    since: Time,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn(T)>,
}

impl<T: Stamped> Transducer<T> {
    /// A transducer that has seen no job.
    #[must_use]
    pub fn new() -> Self {
        Self { sojourn: Tally::default(), since: 0.0, message: PhantomData }
    }

    /// Jobs per unit of time, up to `now`.
    #[must_use]
    pub fn throughput(&self, now: Time) -> f64 {
        share(self.sojourn.count() as f64, now - self.since)
    }
}

impl<T: Stamped> Default for Transducer<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic]
impl<T: Stamped> Atomic for Transducer<T> {
    fn init(&mut self, cx: &mut Context) {
        self.reset_statistics(cx.now());
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for job in x.job {
            self.sojourn.record(age(job.created(), cx));
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        (self.sojourn, self.since) = (Tally::default(), now);
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state.field("jobs", self.sojourn.count()).field("sojourn", self.sojourn.mean());
    }
}
