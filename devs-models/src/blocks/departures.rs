//! The sink that measures whole journeys, by class and with percentiles.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use devs_runtime::prelude::*;

use super::job::age;
use super::{Classed, Job, SinkPorts, Stamped};
use crate::statistics::{Distribution, Tally, share};

/// Takes the jobs that leave a system, and measures each one's stay: the time from its creation
/// until it comes here. A [`Transducer`](super::Transducer) is quicker, but keeps neither classes
/// nor percentiles.
///
/// ```
/// use devs_models::prelude::*;
///
/// let mut sim = Simulation::builder(Departures::new()).build()?;
/// sim.run_until(4.0)?;
/// sim.inject(|x| x.job.extend([Job::new(0.0), Job::new(1.0), Job::new(2.0).with_class(1)]))?;
/// let exit = sim.model();
/// assert_eq!((exit.stay_of(0).mean(), exit.stays().quantile(0.5)), (3.5, 3.0));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SinkPorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Departures<T: Classed + Stamped = Job> {
    stays_by_class: BTreeMap<usize, (Tally, Distribution)>,
    since: Time,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn(T)>,
}

impl<T: Classed + Stamped> Departures<T> {
    /// It has no options.
    pub fn new() -> Self {
        Self { stays_by_class: BTreeMap::new(), since: 0.0, message: PhantomData }
    }

    /// The count, mean and spread of all stays.
    #[must_use]
    pub fn stay(&self) -> Tally {
        self.stays_by_class.values().map(|(tally, _)| tally).sum()
    }

    /// The count, mean and spread of the stays in one class.
    #[must_use]
    pub fn stay_of(&self, class: usize) -> Tally {
        self.stays_by_class.get(&class).map(|(tally, _)| *tally).unwrap_or_default()
    }

    /// The distribution of all stays.
    #[must_use]
    pub fn stays(&self) -> Distribution {
        self.stays_by_class.values().map(|(_, stays)| stays).sum()
    }

    /// The distribution of the stays in one class.
    #[must_use]
    pub fn stays_of(&self, class: usize) -> Distribution {
        self.stays_by_class.get(&class).map(|(_, stays)| stays.clone()).unwrap_or_default()
    }

    /// Jobs per unit of time, up to `now`.
    #[must_use]
    pub fn throughput(&self, now: Time) -> f64 {
        share(self.stay().count() as f64, now - self.since)
    }
}

impl<T: Classed + Stamped> Default for Departures<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic]
impl<T: Classed + Stamped> Atomic for Departures<T> {
    fn init(&mut self, cx: &mut Context) {
        self.reset_statistics(cx.now());
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for job in x.job {
            let stay = age(job.created(), cx);
            let (tally, stays) = self.stays_by_class.entry(job.class()).or_default();
            tally.record(stay);
            stays.record(stay);
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        self.stays_by_class.clear();
        self.since = now;
    }

    fn describe(&self, state: &mut StateView) {
        let stay = self.stay();
        state.debug::<Job>().field("jobs", stay.count()).field("stay", stay.mean());
    }
}
