//! The station with any options, put together from the parts.
//!
//! A transition first changes who is there: [`General::take_ended`] and [`General::release`] for
//! those who leave, and [`General::arrive`] for those who come. It ends with [`General::settle`],
//! which gives out the servers.

mod inspection;
pub(super) mod rules;
mod settling;

use devs_runtime::{Context, NEVER, Time};

use self::rules::{Balking, Interruption, Priority};
use super::common::{Common, Exit};
use super::parts::breakdowns::Breakdowns;
use super::parts::crew::{Handover, Outages, Shifts};
use super::parts::heap::{Heap, Key};
use super::parts::line::{Discipline, Line};
use super::parts::measures::Distributions;
use super::parts::services::Services;
use super::parts::slots::Slots;
use super::parts::timing::{Service, Timing};
use crate::blocks::Classed;
use crate::statistics::TimeAverage;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct General<T> {
    pub priority: Option<Priority<T>>,
    pub preemptive: bool,
    pub interruption: Interruption,
    pub patience: Option<Timing<T>>,
    pub balking: Option<Balking<T>>,
    /// The job of which there is an endless supply.
    pub backlog: Option<T>,
    pub shifts: Option<Shifts>,
    pub handover: Handover,
    pub outages: Option<Outages>,
    pub breakdowns: Option<Breakdowns>,
    pub distributions: Option<Distributions>,

    visits: Slots<Visit<T>>,
    pub line: Line,
    /// When each waiting job gives up.
    deadlines: Heap,
    /// The jobs that joined the line in this transition, and may need a deadline.
    newcomers: Vec<usize>,
    /// The jobs that have started in this transition, and have yet to draw their service times.
    #[cfg_attr(feature = "serde", serde(skip))]
    undrawn: Vec<usize>,
    services: Services,
    /// The jobs that can lose their server to another or to the end of a shift, the first to go first.
    interruptible: Heap,
    /// Counts the changes of crew under [`Handover::NewCrew`].
    crew: u64,
    /// The jobs, in service or blocked, that hold a server of the present crew.
    occupied: usize,
    /// Those that hold a server of an earlier crew.
    overtime: usize,
    /// The jobs that are done, and wait for room in the next station of a network.
    blocked: usize,
    /// The breakdowns that have yet to be sent on `broken`.
    pub unsent_breakdowns: usize,

    /// The servers that are serving.
    pub working: TimeAverage,
    /// The servers that are present, in overtime too.
    pub on_duty: TimeAverage,
    /// The present values of `working` and `on_duty`, so that only a change costs an update.
    levels: [usize; 2],
    pub failures: u64,
    /// When the next event of any part is due.
    pub next: Time,
    /// When the next shift, outage, breakdown or repair is due.
    next_change: Time,
}

/// A job inside the station.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Visit<T> {
    job: T,
    arrived: Time,
    /// Its place in the line, which it keeps if it is interrupted.
    key: Key,
    stage: Stage,
    /// The crew whose server it holds.
    crew: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Stage {
    Waiting,
    Serving {
        work: Time,
    },
    /// It waits again, and needs this much work, or else a new draw.
    Interrupted {
        work: Option<Time>,
    },
    /// Its service has ended, and its server has this much working time left before it breaks.
    Ended {
        at: Time,
        life_left: Time,
        blocked: bool,
    },
}

impl<T: Classed> General<T> {
    #[cold]
    pub fn boxed() -> Box<Self> {
        Box::new(Self {
            priority: None,
            preemptive: false,
            interruption: Interruption::default(),
            patience: None,
            balking: None,
            backlog: None,
            shifts: None,
            handover: Handover::default(),
            outages: None,
            breakdowns: None,
            distributions: None,
            visits: Slots::new(),
            line: Line::default(),
            deadlines: Heap::default(),
            newcomers: Vec::new(),
            undrawn: Vec::new(),
            services: Services::default(),
            interruptible: Heap::default(),
            crew: 0,
            occupied: 0,
            overtime: 0,
            blocked: 0,
            unsent_breakdowns: 0,
            working: TimeAverage::default(),
            on_duty: TimeAverage::default(),
            levels: [0; 2],
            failures: 0,
            next: NEVER,
            next_change: NEVER,
        })
    }

    /// Starts a run with options that have passed [`check`](Self::check).
    pub fn start<S: Service<T>>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        self.patience.iter().for_each(|patience| patience.check(cx));
        self.breakdowns.iter().for_each(|breakdowns| breakdowns.check_parameters(cx));
        if self.line.discipline == Discipline::Sharing {
            self.services = Services::shared();
        }
        if let Some(shifts) = &mut self.shifts {
            shifts.start(cx.now(), |time| cx.round_time(time));
            common.servers = shifts.servers();
        }
        if let Some(outages) = &mut self.outages {
            outages.start(cx);
        }
        self.settle(common, cx);
    }

    pub fn reset_statistics(&mut self, now: Time) {
        self.working.reset(now);
        self.on_duty.reset(now);
        self.failures = 0;
        self.distributions.iter_mut().for_each(|distributions| distributions.reset(now));
    }

    #[inline]
    pub fn present(&self) -> usize {
        self.visits.len()
    }

    #[inline]
    pub fn job(&self, slot: usize) -> &T {
        &self.visits[slot].job
    }

    /// The job that is done at the next event, if that is the end of a service.
    #[inline]
    pub fn next_done(&self) -> Option<&T> {
        let slot = self.services.first().filter(|_| self.services.next_time() <= self.next)?;
        Some(self.job(slot))
    }

    #[inline]
    pub fn is_full<S>(&self, common: &Common<T, S>) -> bool {
        self.present() >= common.limit.with_servers(self.servers_present(common.servers))
    }

    /// The servers of a crew of this size, and those who stay on to finish a job.
    #[inline]
    fn servers_present(&self, crew: usize) -> usize {
        if self.services.is_shared() {
            crew
        } else {
            crew.max(self.occupied).saturating_add(self.overtime)
        }
    }

    /// Takes a job, unless the station is full or the job balks.
    pub fn arrive<S>(&mut self, job: T, common: &mut Common<T, S>, cx: &mut Context) {
        if self.is_full(common) {
            common.by_class.count_arrival(job.class(), cx).lost += 1;
            common.leaving.push_back((Exit::Lost, job));
        } else {
            self.admit(job, common, cx);
        }
    }

    /// Takes a job for which there is room, unless it balks.
    pub fn admit<S>(&mut self, job: T, common: &mut Common<T, S>, cx: &mut Context) {
        let measures = common.by_class.count_arrival(job.class(), cx);
        if self.balking.as_ref().is_some_and(|balking| balking.balks(&job, self.present(), cx)) {
            measures.balked += 1;
            return common.leaving.push_back((Exit::Balked, job));
        }
        measures.waiting.change(cx.now(), 1.0);
        let slot = self.add_visit(job, cx);
        self.line.join(slot, self.visits[slot].key);
        if self.patience.is_some() {
            self.newcomers.push(slot);
        }
    }

    #[inline(always)]
    fn add_visit(&mut self, job: T, cx: &mut Context) -> usize {
        let priority = self.priority.as_ref().map_or(0.0, |priority| priority.of(&job, cx));
        let key = self.line.new_key(priority);
        self.visits.insert(Visit { job, arrived: cx.now(), key, stage: Stage::Waiting, crew: 0 })
    }

    /// Ends one of the services that are due. Its job keeps its server until it is released.
    #[inline]
    pub fn take_ended(&mut self, cx: &Context) -> Option<usize> {
        let now = cx.now();
        let slot = self.services.take_ended(now, |time| cx.round_time(time))?;
        let life_left = self.stop_work(slot, now);
        self.visits[slot].stage = Stage::Ended { at: now, life_left, blocked: false };
        Some(slot)
    }

    /// Counts a job whose service has ended as blocked until it is released.
    pub fn block<S>(&mut self, slot: usize, common: &mut Common<T, S>, now: Time) {
        let visit = &mut self.visits[slot];
        if let Stage::Ended { blocked, .. } = &mut visit.stage {
            *blocked = true;
        }
        let measures = common.by_class.of(visit.job.class());
        measures.serving.change(now, -1.0);
        measures.blocking.change(now, 1.0);
        self.blocked += 1;
    }

    /// Lets a job leave whose service has ended.
    #[inline]
    pub fn release<S>(&mut self, slot: usize, common: &mut Common<T, S>, cx: &mut Context) -> T {
        let Visit { job, arrived, stage, crew, .. } = self.visits.remove(slot);
        let Stage::Ended { at, life_left, blocked } = stage else {
            unreachable!("only a job whose service has ended is released")
        };
        let (now, measures) = (cx.now(), common.by_class.of(job.class()));
        if blocked {
            measures.blocking.change(now, -1.0);
            measures.blocked.record(cx.round_time(now - at));
            self.blocked -= 1;
        } else {
            measures.serving.change(now, -1.0);
        }
        let stay = cx.round_time(now - arrived);
        measures.stay.record(stay);
        if let Some(distributions) = &mut self.distributions {
            distributions.stays.record(job.class(), stay);
        }
        self.free_server(crew, life_left, cx);
        job
    }

    /// Makes all events that are due, for a station whose jobs leave as soon as they are done. The
    /// first of those jobs is dropped if `first_is_sent`.
    #[inline]
    pub fn advance<S: Service<T>>(
        &mut self,
        mut first_is_sent: bool,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) {
        while let Some(slot) = self.take_ended(cx) {
            let job = self.release(slot, common, cx);
            if !std::mem::take(&mut first_is_sent) {
                common.leaving.push_back((Exit::Done, job));
            }
        }
        self.settle(common, cx);
    }

    /// Gives the working time that the job's server has left.
    #[inline]
    fn stop_work(&mut self, slot: usize, now: Time) -> Time {
        if !self.interruptible.is_empty() {
            self.interruptible.remove(slot);
        }
        self.breakdowns.as_mut().map_or(NEVER, |breakdowns| breakdowns.stop_work(slot, now))
    }

    #[inline]
    fn free_server(&mut self, crew: u64, life_left: Time, cx: &mut Context) {
        *if crew == self.crew { &mut self.occupied } else { &mut self.overtime } -= 1;
        if self.breakdowns.as_mut().is_some_and(|part| part.free_server(life_left, cx)) {
            self.failures += 1;
            self.unsent_breakdowns += 1;
        }
    }
}
