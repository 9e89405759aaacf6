//! The options of a station.

use std::sync::Arc;

use devs_runtime::{Context, NEVER, Time};

use super::common::Limit;
use super::general::General;
use super::general::rules::{Balking, BalkingFormula, Interruption, Priority, PriorityFormula};
use super::model::Station;
use super::parts::breakdowns::Breakdowns;
use super::parts::crew::{Handover, Outages, Shifts};
use super::parts::line::Discipline;
use super::parts::measures::Distributions;
use super::parts::timing::{Service, Timing};
use crate::blocks::any_source::AnySource;
use crate::blocks::unsaved::Unsaved;
use crate::blocks::{Classed, Durations};

/// # Service times
impl<T: Classed> Station<T> {
    /// A station with these service times.
    pub fn new(service: impl Durations) -> Self {
        Self::with_service(Timing::new(service))
    }

    /// A station whose service times this function gives or draws, as each job starts.
    pub fn from_job(service: impl Fn(&T, &mut Context) -> Time + Send + Sync + 'static) -> Self {
        let mut timing = Timing::new(0.0);
        let advice = "the closure of `from_job`; use `service_of`, or implement `Service`";
        timing.set_formula(Arc::new(service), advice);
        Self::with_service(timing)
    }

    /// Gives one class service times of its own.
    pub fn service_of(mut self, class: usize, service: impl Durations) -> Self {
        self.common.service.set_class(class, service);
        self
    }
}

/// # Size
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// Serves this many jobs at once. With `usize::MAX` no job ever waits.
    pub fn servers(mut self, servers: usize) -> Self {
        self.common.servers = servers;
        self
    }

    /// Has this many waiting places beside the servers. A job that finds all places taken goes out
    /// on `lost`. It replaces [`capacity`](Self::capacity).
    pub fn room(mut self, places: usize) -> Self {
        self.common.limit = Limit::Room(places);
        self
    }

    /// Holds this many jobs in all, those in service included: the K of M/M/c/K. It replaces
    /// [`room`](Self::room).
    pub fn capacity(mut self, places: usize) -> Self {
        self.common.limit = Limit::Capacity(places);
        self
    }

    /// Never runs out of work: a server that finds no job waiting starts on a new copy of this one.
    pub fn backlog(self, job: T) -> Self {
        self.with(|general| general.backlog = Some(job))
    }

    fn with(mut self, set: impl FnOnce(&mut General<T>)) -> Self {
        set(self.as_general().0);
        self
    }
}

/// # Order of service
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// Serves jobs of equal priority in this order.
    pub fn discipline(self, discipline: Discipline) -> Self {
        self.with(|general| general.line.discipline = discipline)
    }

    /// Serves class 0 before class 1, and so on.
    pub fn priority_by_class(self) -> Self {
        self.with(|general| general.priority = Some(Priority::Class))
    }

    /// Gives class 0, 1 and so on these priorities. The least goes first.
    pub fn priorities(self, of_classes: impl IntoIterator<Item = u32>) -> Self {
        self.with(|general| general.priority = Some(Priority::OfClass(Vec::from_iter(of_classes))))
    }

    /// Gives each job a priority as it comes, such as its size or its due date. The least goes first.
    pub fn priority_by(self, priority: impl Fn(&T) -> f64 + Send + Sync + 'static) -> Self {
        let advice = "the closure of `priority_by`; use classes and `priorities`";
        let formula = Unsaved::<PriorityFormula<T>>::new(Arc::new(priority), advice);
        self.with(|general| general.priority = Some(Priority::Formula(formula)))
    }

    /// Lets a waiting job take the server of one with a worse priority, and under
    /// [`Discipline::LastIn`] of an earlier one with the same. The job that would be last in the
    /// line yields, and waits at its old place.
    pub fn preemptive(self) -> Self {
        self.with(|general| general.preemptive = true)
    }

    /// Says how a job goes on after pre-emption, a breakdown, an outage or the end of a shift.
    /// By default it resumes.
    pub fn on_interruption(self, rule: Interruption) -> Self {
        self.with(|general| general.interruption = rule)
    }
}

/// # Jobs that go away
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// Lets a job give up, and go out on `reneged`, if it has not started within this time.
    pub fn patience(self, patience: impl Durations) -> Self {
        self.with_patience(|timing| timing.set_usual(patience))
    }

    /// Gives one class a [`patience`](Self::patience) of its own.
    pub fn patience_of(self, class: usize, patience: impl Durations) -> Self {
        self.with_patience(|timing| timing.set_class(class, patience))
    }

    /// Lets this function give or draw each job's [`patience`](Self::patience).
    pub fn patience_by(
        self,
        patience: impl Fn(&T, &mut Context) -> Time + Send + Sync + 'static,
    ) -> Self {
        let advice = "the closure of `patience_by`; use classes and `patience_of`";
        self.with_patience(|timing| timing.set_formula(Arc::new(patience), advice))
    }

    /// Gives the chances that a job goes out on `balked` if it finds 0, 1 and so on others in the
    /// station. The last chance holds for all larger numbers.
    pub fn balking(self, chances: impl IntoIterator<Item = f64>) -> Self {
        self.with(|general| general.balking = Some(Balking::Table(Vec::from_iter(chances))))
    }

    /// Lets this function give the chance of [`balking`](Self::balking), from the job and the number
    /// of others that it finds.
    pub fn balking_by(self, chance: impl Fn(&T, usize) -> f64 + Send + Sync + 'static) -> Self {
        let advice = "the closure of `balking_by`; give `balking` a table";
        let formula = Unsaved::<BalkingFormula<T>>::new(Arc::new(chance), advice);
        self.with(|general| general.balking = Some(Balking::Formula(formula)))
    }

    fn with_patience(self, set: impl FnOnce(&mut Timing<T>)) -> Self {
        self.with(|general| set(general.patience.get_or_insert_with(|| Timing::new(NEVER))))
    }
}

/// # Servers that come and go
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// Works in shifts, each with its number of servers and its length. The table begins at time 0
    /// and repeats, unless its last shift lasts for [`NEVER`].
    pub fn shifts(self, table: impl IntoIterator<Item = (usize, Time)>) -> Self {
        self.with(|general| general.shifts = Some(Shifts::new(Vec::from_iter(table))))
    }

    /// Says what becomes of the jobs in service when a shift ends. By default they are finished.
    pub fn handover(self, handover: Handover) -> Self {
        self.with(|general| general.handover = handover)
    }

    /// Lets each server break down after it has worked for its `life`, and be as new after its
    /// `repair`. Its job is interrupted and waits for any server.
    pub fn breakdowns(self, life: impl Durations, repair: impl Durations) -> Self {
        let breakdowns = Breakdowns::new(AnySource::new(life), Some(AnySource::new(repair)));
        self.with(|general| general.breakdowns = Some(breakdowns))
    }

    /// As [`breakdowns`](Self::breakdowns), where stations share a repair crew. Each breakdown goes
    /// out on `broken`, and each message on `repaired` puts one server back to work.
    pub fn breakdowns_repaired_elsewhere(self, life: impl Durations) -> Self {
        let breakdowns = Breakdowns::new(AnySource::new(life), None);
        self.with(|general| general.breakdowns = Some(breakdowns))
    }

    /// Stops all servers, busy or not, after each time `up` for a time `down`. Their jobs are
    /// interrupted.
    pub fn outages(self, up: impl Durations, down: impl Durations) -> Self {
        let outages = Outages::new(AnySource::new(up), AnySource::new(down));
        self.with(|general| general.outages = Some(outages))
    }

    /// Also keeps the distributions of [`waits`](Self::waits), [`stays`](Self::stays) and
    /// [`queue_lengths`](Self::queue_lengths), for percentiles and histograms.
    pub fn distributions(self) -> Self {
        self.with(|general| general.distributions = Some(Distributions::default()))
    }
}
