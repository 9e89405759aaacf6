//! Units that a job holds across several steps.

use std::collections::BTreeMap;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use super::job::age;
use super::{Classed, Job};
use crate::statistics::{Tally, TimeAverage, share};

/// A number of equal units, such as pumps, beds or fork-lifts. A job on `seize` waits its turn for
/// one, leaves on `granted`, and holds the unit until something is sent to `release`.
///
/// Releases count before seizes of the same step. To release more than is held fails the run.
///
/// ```
/// use devs_models::prelude::*;
///
/// /// A patient keeps the one bed through both steps.
/// #[coupled(couplings(
///     door.job -> bed.seize,
///     bed.granted -> treatment.job,
///     treatment.done -> rest.job,
///     rest.done -> bed.release(()),
/// ))]
/// struct Ward {
///     door: Arrivals,
///     bed: Resource,
///     treatment: Delay<Job, Time>,
///     rest: Delay<Job, Time>,
/// }
///
/// let (treatment, rest) = (Delay::new(1.0), Delay::new(3.0));
/// let ward = Ward { door: Arrivals::at_start(3), bed: Resource::new(1), treatment, rest };
/// let mut sim = Simulation::builder(ward).build()?;
/// sim.run()?;
/// assert_eq!((sim.now(), sim.model().bed.wait().mean()), (12.0, 4.0));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(inputs(seize: T, #[required] release: ()), outputs(granted: T))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Resource<T: Classed = Job> {
    units: usize,
    by_priority: bool,
    held: usize,
    /// Each job with the time at which it came, by its priority and then its number.
    waiting: BTreeMap<(usize, u64), (Time, T)>,
    arrivals: u64,
    /// Jobs that have a unit, and leave in the next step.
    granted: Vec<T>,
    wait: Tally,
    queue: TimeAverage,
    busy: TimeAverage,
}

impl<T: Classed> Resource<T> {
    /// This many units, all free, given out first come, first served.
    pub fn new(units: usize) -> Self {
        Self {
            units,
            by_priority: false,
            held: 0,
            waiting: BTreeMap::new(),
            arrivals: 0,
            granted: Vec::new(),
            wait: Tally::default(),
            queue: TimeAverage::default(),
            busy: TimeAverage::default(),
        }
    }

    /// Lets the waiting jobs of a lower class go first. No holder loses its unit.
    pub fn by_priority(self) -> Self {
        Self { by_priority: true, ..self }
    }

    /// The units that are held.
    #[must_use]
    pub fn held(&self) -> usize {
        self.held
    }

    /// The jobs that wait for a unit.
    #[must_use]
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// How long each job waited that has been given a unit.
    #[must_use]
    pub fn wait(&self) -> &Tally {
        &self.wait
    }

    /// The time average of [`waiting`](Self::waiting), up to `now`.
    #[must_use]
    pub fn mean_waiting(&self, now: Time) -> f64 {
        self.queue.mean(now)
    }

    /// The share of the units that was held, on average up to `now`.
    #[must_use]
    pub fn utilization(&self, now: Time) -> f64 {
        share(self.busy.mean(now), self.units as f64)
    }

    fn jobs_waiting(&self) -> impl Iterator<Item = &T> {
        self.waiting.values().map(|(_, job)| job)
    }
}

#[atomic]
impl<T: Classed> Atomic for Resource<T> {
    fn init(&mut self, cx: &mut Context) {
        if self.units == 0 {
            cx.fail("a resource needs at least one unit");
        }
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        if self.granted.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.granted.extend(self.granted.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context) {
        self.granted.clear();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        let Some(held) = self.held.checked_sub(x.release.len()) else {
            return cx.fail("a unit was released that no job held; release once for each seize");
        };
        self.held = held;
        for job in x.seize {
            let priority = if self.by_priority { job.class() } else { 0 };
            self.waiting.insert((priority, self.arrivals), (cx.now(), job));
            self.arrivals += 1;
        }
        while self.held < self.units
            && let Some((_, (since, job))) = self.waiting.pop_first()
        {
            self.held += 1;
            self.wait.record(age(since, cx));
            self.granted.push(job);
        }
        self.queue.set(cx.now(), self.waiting.len() as f64);
        self.busy.set(cx.now(), self.held as f64);
    }

    fn reset_statistics(&mut self, now: Time) {
        self.wait = Tally::default();
        self.queue.reset(now);
        self.busy.reset(now);
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state.field("held", self.held).field("waiting", self.waiting.len());
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("held", self.held).add("waiting", self.waiting.len());
        if self.by_priority {
            phase.add("classes", Vec::from_iter(self.jobs_waiting().map(T::class)));
        }
        if !self.granted.is_empty() {
            phase.add("granted", self.granted.len());
        }
        phase.debug::<Job>().messages("jobs", self.granted.iter().chain(self.jobs_waiting()));
    }
}
