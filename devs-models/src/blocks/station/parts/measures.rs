//! What a station measures, by class.

use devs_runtime::{Context, Time};

use crate::statistics::{Distribution, LevelDistribution, Tally, TimeAverage, share};

/// A class of this number or more is refused, as all classes below it would get measures too.
const CLASSES: usize = 1 << 16;

/// What a [`Station`](crate::blocks::Station) has measured of one class or of all, since the start
/// of the run or the end of its warm-up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Measures {
    /// The jobs that came, whether they stayed or not.
    pub arrived: u64,
    /// The jobs that found the station full.
    pub lost: u64,
    /// The jobs that chose not to join.
    pub balked: u64,
    /// The jobs that gave up waiting.
    pub reneged: u64,
    /// How often a job had to give its server to another.
    pub preempted: u64,
    /// The time from arrival to the first start of service, of the jobs that have started.
    pub wait: Tally,
    /// The time from arrival to leaving, of the jobs that have left after service.
    pub stay: Tally,
    /// In a [`Network`](crate::blocks::Network), the part of each stay that came after service.
    pub blocked: Tally,
    /// The number of jobs that wait, interrupted ones included.
    pub waiting: TimeAverage,
    /// The number of jobs in service.
    pub serving: TimeAverage,
    /// The number of jobs that are done, but keep their server until the next station has room.
    pub blocking: TimeAverage,
}

impl Measures {
    /// The jobs that have left after service.
    #[must_use]
    pub fn served(&self) -> u64 {
        self.stay.count()
    }

    /// The share of arrivals that found the station full, or 0 if none came.
    #[must_use]
    pub fn loss(&self) -> f64 {
        share(self.lost as f64, self.arrived as f64)
    }

    /// The number of jobs inside: waiting, in service or blocked.
    #[must_use]
    pub fn present(&self) -> TimeAverage {
        let mut present = self.waiting;
        present.add(&self.serving);
        present.add(&self.blocking);
        present
    }

    fn reset(&mut self, now: Time) {
        let levels = [self.waiting, self.serving, self.blocking];
        let [waiting, serving, blocking] = levels.map(|level| TimeAverage::new(now, level.value()));
        *self = Self { waiting, serving, blocking, ..Self::default() };
    }

    fn add(mut self, other: &Self) -> Self {
        self.arrived += other.arrived;
        self.lost += other.lost;
        self.balked += other.balked;
        self.reneged += other.reneged;
        self.preempted += other.preempted;
        self.wait.merge(&other.wait);
        self.stay.merge(&other.stay);
        self.blocked.merge(&other.blocked);
        self.waiting.add(&other.waiting);
        self.serving.add(&other.serving);
        self.blocking.add(&other.blocking);
        self
    }
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MeasuresByClass {
    since: Time,
    /// Class 0 stands apart, as most stations see no other.
    first: Measures,
    others: Vec<Measures>,
}

impl MeasuresByClass {
    /// Counts an arrival, and gives the measures of its class.
    #[inline(always)]
    pub fn count_arrival(&mut self, class: usize, cx: &mut Context) -> &mut Measures {
        if class > 0 && class > self.others.len() {
            self.open(class).unwrap_or_else(|cause| cx.fail(cause));
        }
        let measures = self.of(class);
        measures.arrived += 1;
        measures
    }

    /// The measures of a class that has had an arrival.
    #[inline(always)]
    pub fn of(&mut self, class: usize) -> &mut Measures {
        if class == 0 {
            return &mut self.first;
        }
        self.others.get_mut(class - 1).unwrap_or(&mut self.first)
    }

    pub fn class(&self, class: usize) -> Measures {
        self.all().nth(class).copied().unwrap_or_else(|| self.blank())
    }

    pub fn total(&self) -> Measures {
        self.others.iter().fold(self.first, Measures::add)
    }

    pub fn reset(&mut self, now: Time) {
        self.since = now;
        self.first.reset(now);
        self.others.iter_mut().for_each(|class| class.reset(now));
    }

    fn all(&self) -> impl Iterator<Item = &Measures> {
        std::iter::once(&self.first).chain(&self.others)
    }

    #[cold]
    #[inline(never)]
    fn open(&mut self, class: usize) -> Result<(), String> {
        if class >= CLASSES {
            return Err(format!("a job's class must be below {CLASSES}, but is {class}"));
        }
        self.others.resize(class, self.blank());
        Ok(())
    }

    fn blank(&self) -> Measures {
        let mut measures = Measures::default();
        measures.reset(self.since);
        measures
    }
}

/// What `Station::distributions` adds.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Distributions {
    pub waits: DistributionByClass,
    pub stays: DistributionByClass,
    pub waiting: LevelDistribution,
}

impl Distributions {
    pub fn reset(&mut self, now: Time) {
        *self =
            Self { waiting: LevelDistribution::new(now, self.waiting.value()), ..Self::default() };
    }
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DistributionByClass {
    pub total: Distribution,
    /// It is empty while all values are of class 0, so that they are not recorded twice.
    by_class: Vec<Distribution>,
    /// The empty distribution, which is lent out for a class without values.
    none: Distribution,
}

impl DistributionByClass {
    pub fn record(&mut self, class: usize, value: f64) {
        if class > 0 && self.by_class.is_empty() {
            self.by_class.push(self.total.clone());
        }
        if !self.by_class.is_empty() && class < CLASSES {
            self.by_class.resize_with(self.by_class.len().max(class + 1), Distribution::default);
            self.by_class[class].record(value);
        }
        self.total.record(value);
    }

    pub fn class(&self, class: usize) -> &Distribution {
        self.by_class.get(class).unwrap_or(if class == 0 { &self.total } else { &self.none })
    }
}

#[test]
fn a_class_that_opens_late_is_measured_from_the_reset() {
    let mut by_class = MeasuresByClass::default();
    by_class.of(0).waiting.set(0.0, 1.0);
    by_class.reset(2.0);
    by_class.open(2).unwrap();
    by_class.of(2).waiting.set(4.0, 3.0);
    let means = [by_class.class(0), by_class.class(2), by_class.class(9), by_class.total()];
    assert_eq!(means.map(|measures| measures.present().mean(6.0)), [1.0, 1.5, 0.0, 2.5]);

    let mut waits = DistributionByClass::default();
    [(0, 1.0), (2, 5.0), (0, 2.0)].into_iter().for_each(|(class, wait)| waits.record(class, wait));
    assert_eq!([0, 1, 2, 9].map(|class| waits.class(class).weight()), [2.0, 0.0, 1.0, 0.0]);
}
