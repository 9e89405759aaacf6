//! What can be read from a station.

use devs_runtime::Time;

use super::model::Station;
use super::parts::measures::{Distributions, Measures};
use super::parts::timing::Service;
use crate::blocks::Classed;
use crate::statistics::{Distribution, share};

/// # Readings
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// The measures of all jobs.
    #[must_use]
    pub fn total(&self) -> Measures {
        self.common.by_class.total()
    }

    /// The measures of one class.
    #[must_use]
    pub fn of_class(&self, class: usize) -> Measures {
        self.common.by_class.class(class)
    }

    /// The jobs inside: waiting, in service or blocked.
    #[must_use]
    pub fn present(&self) -> usize {
        self.general.as_ref().map_or(self.plain.present(), |general| general.present())
    }

    /// The jobs that wait.
    #[must_use]
    pub fn waiting(&self) -> usize {
        self.total().waiting.value() as usize
    }

    /// Whether a job that came now would be lost.
    #[must_use]
    pub fn is_full(&self) -> bool {
        match &self.general {
            Some(general) => general.is_full(&self.common),
            None => self.present() >= self.common.limit.with_servers(self.common.servers),
        }
    }

    /// The share of their time on duty, up to `now`, that the servers spent serving. Overtime is on
    /// duty, and so is a server that is blocked, broken or stopped by an outage.
    #[must_use]
    pub fn utilization(&self, now: Time) -> f64 {
        match &self.general {
            Some(general) => share(general.working.mean(now), general.on_duty.mean(now)),
            None => self.total().serving.mean(now) / self.common.servers as f64,
        }
    }

    /// How often a server has broken down.
    #[must_use]
    pub fn failures(&self) -> u64 {
        self.general.as_ref().map_or(0, |general| general.failures)
    }

    /// The servers that are broken now, or all of them during an outage.
    #[must_use]
    pub fn servers_down(&self) -> usize {
        self.general.as_ref().map_or(0, |general| match (&general.outages, &general.breakdowns) {
            (Some(outages), _) if outages.is_down => self.common.servers,
            (_, breakdowns) => breakdowns.as_ref().map_or(0, |breakdowns| breakdowns.broken),
        })
    }
}

/// # Distributions
///
/// These panic unless the station has the option [`distributions`](Self::distributions).
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// The distribution of [`Measures::wait`] over all jobs.
    #[must_use]
    #[track_caller]
    pub fn waits(&self) -> &Distribution {
        &self.kept().waits.total
    }

    /// The distribution of [`Measures::wait`] in one class.
    #[must_use]
    #[track_caller]
    pub fn waits_of(&self, class: usize) -> &Distribution {
        self.kept().waits.class(class)
    }

    /// The distribution of [`Measures::stay`] over all jobs.
    #[must_use]
    #[track_caller]
    pub fn stays(&self) -> &Distribution {
        &self.kept().stays.total
    }

    /// The distribution of [`Measures::stay`] in one class.
    #[must_use]
    #[track_caller]
    pub fn stays_of(&self, class: usize) -> &Distribution {
        self.kept().stays.class(class)
    }

    /// The number of waiting jobs up to `now`, weighted by time.
    #[must_use]
    #[track_caller]
    pub fn queue_lengths(&self, now: Time) -> Distribution {
        self.kept().waiting.until(now)
    }

    #[track_caller]
    fn kept(&self) -> &Distributions {
        let kept = self.general.as_ref().and_then(|general| general.distributions.as_ref());
        kept.expect("this station keeps only means; add `.distributions()` to its options")
    }
}
