//! The end of each transition: which servers can work, and which jobs get them.

use devs_runtime::{Context, NEVER, Time};

use super::rules::Interruption;
use super::{General, Stage};
use crate::blocks::Classed;
use crate::blocks::any_source::checked;
use crate::blocks::station::common::{Common, Exit};
use crate::blocks::station::parts::crew::Handover;
use crate::blocks::station::parts::heap::{Key, earlier};
use crate::blocks::station::parts::line::Discipline;
use crate::blocks::station::parts::timing::Service;

impl<T: Classed> General<T> {
    /// Makes the events that are due, other than ends of service, and plans the next.
    ///
    /// Servers change first, then jobs start, and last those who still wait give up.
    pub fn settle<S: Service<T>>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        let now = cx.now();
        if self.next_change <= now {
            self.change_servers(common, cx);
        }
        self.assign_servers(true, common, cx);
        if !self.undrawn.is_empty() {
            self.draw_postponed(common, cx);
        }
        if self.patience.is_some() {
            self.let_jobs_give_up(common, cx);
        }

        let mut working = self.services.len();
        if self.services.is_shared() {
            working = working.min(self.available(common).saturating_sub(self.blocked));
            self.services.share(working, now, |time| cx.round_time(time));
        }
        let on_duty = self.servers_present(common.servers);
        if self.levels != [working, on_duty] {
            self.levels = [working, on_duty];
            self.working.set(now, working as f64);
            self.on_duty.set(now, on_duty as f64);
        }
        if let Some(distributions) = &mut self.distributions {
            distributions.waiting.set(now, self.line.len() as f64);
        }
        self.plan();
    }

    /// Makes the events that go before a job which is about to move in from within a network.
    #[inline]
    pub fn prepare_for_arrival<S: Service<T>>(
        &mut self,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) {
        if self.next_change <= cx.now() {
            self.change_servers(common, cx);
            self.assign_servers(false, common, cx);
        } else if self.line.len() > 0 && self.occupied < common.servers {
            self.assign_servers(false, common, cx);
        }
        // A blocked job may yet leave at this time, and so give its server to one who waits.
        if self.blocked == 0 && self.deadlines.next_time() <= cx.now() {
            self.remove_impatient(common, cx.now());
        }
    }

    /// Draws the service times that were put off, for the jobs that have kept their servers.
    #[inline(never)]
    fn draw_postponed<S: Service<T>>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        for slot in self.undrawn.drain(..) {
            let visit = &mut self.visits[slot];
            if visit.stage == (Stage::Serving { work: NEVER }) {
                let work = common.draw_service(&visit.job, cx);
                visit.stage = Stage::Serving { work };
                self.services.stop(slot, cx.now());
                self.services.start(slot, work, cx.now(), |time| cx.round_time(time));
            }
        }
    }

    #[inline]
    fn plan(&mut self) {
        let mut change = self.breakdowns.as_ref().map_or(NEVER, |part| part.next_time());
        if let Some(shifts) = &self.shifts {
            change = earlier(change, shifts.next_change);
        }
        if let Some(outages) = &self.outages {
            change = earlier(change, outages.next_change);
        }
        self.next_change = change;
        self.next = earlier(change, earlier(self.services.next_time(), self.deadlines.next_time()));
    }

    /// The servers of the present crew that are fit to work, whether they are occupied or not.
    #[inline]
    fn available<S>(&self, common: &Common<T, S>) -> usize {
        if self.outages.as_ref().is_some_and(|outages| outages.is_down) {
            return 0;
        }
        common.servers.saturating_sub(self.breakdowns.as_ref().map_or(0, |part| part.broken))
    }

    /// Makes the changes of shift, breakdowns, repairs and outages that are due.
    #[inline(never)]
    fn change_servers<S: Service<T>>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        let now = cx.now();
        if let Some(shifts) = self.shifts.as_mut().filter(|shifts| shifts.next_change <= now) {
            shifts.change(now, |time| cx.round_time(time));
            common.servers = shifts.servers();
            if self.handover == Handover::NewCrew {
                self.crew += 1;
                self.overtime += std::mem::take(&mut self.occupied);
                while let Some((_, slot)) = self.interruptible.first() {
                    self.interruptible.remove(slot);
                }
            }
        }
        while let Some(slot) = self.breakdowns.as_ref().and_then(|part| part.failing(now)) {
            self.interrupt(slot, common, cx);
        }
        if let Some(breakdowns) = &mut self.breakdowns {
            breakdowns.end_repairs(now);
        }
        if let Some(outages) = self.outages.as_mut().filter(|outages| outages.next_change <= now) {
            outages.change(cx);
            // Shared jobs stay in service, at the speed 0.
            if outages.is_down && !self.services.is_shared() {
                while let Some(slot) = self.services.first() {
                    self.interrupt(slot, common, cx);
                }
            }
        }
    }

    /// Starts jobs while servers are free, and interrupts those that must yield theirs. Unless this
    /// is the `last` time in the transition, more jobs may come.
    #[inline]
    fn assign_servers<S: Service<T>>(
        &mut self,
        last: bool,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) {
        loop {
            let available =
                if self.services.is_shared() { usize::MAX } else { self.available(common) };
            if self.occupied < available {
                let slot = match self.take_from_line(common, cx) {
                    None if last => self.take_from_backlog(common, cx),
                    slot => slot,
                };
                let Some(slot) = slot else { return };
                self.start_service(slot, last, common, cx);
                continue;
            }
            let Some((key, yielding)) = self.interruptible.first() else { return };
            if self.occupied > available && self.handover == Handover::Interrupt {
                self.interrupt(yielding, common, cx);
                continue;
            }
            if !(available > 0 && self.preemptive && self.line.outranks(key.reversed())) {
                return;
            }
            common.by_class.of(self.job(yielding).class()).preempted += 1;
            self.interrupt(yielding, common, cx);
            // The server passes to the better job even if it is surplus and only stays to finish.
            let Some(slot) = self.take_from_line(common, cx) else { return };
            self.start_service(slot, last, common, cx);
        }
    }

    #[inline]
    fn take_from_line<S>(&mut self, common: &mut Common<T, S>, cx: &mut Context) -> Option<usize> {
        let slot = self.line.take_next(cx)?;
        common.by_class.of(self.job(slot).class()).waiting.change(cx.now(), -1.0);
        self.deadlines.remove(slot);
        if self.line.discipline == Discipline::Random {
            // Jobs in random order have no turn, so the last to start is the first to yield.
            self.visits[slot].key = self.line.new_key(self.visits[slot].key.value);
        }
        Some(slot)
    }

    #[inline]
    fn take_from_backlog<S>(
        &mut self,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) -> Option<usize> {
        let job = self.backlog.as_ref().filter(|_| !self.is_full(common))?.renewed(cx.now());
        common.by_class.count_arrival(job.class(), cx);
        Some(self.add_visit(job, cx))
    }

    #[inline]
    fn start_service<S: Service<T>>(
        &mut self,
        slot: usize,
        last: bool,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) {
        let (now, visit) = (cx.now(), &mut self.visits[slot]);
        let measures = common.by_class.of(visit.job.class());
        measures.serving.change(now, 1.0);
        if matches!(visit.stage, Stage::Waiting) {
            let wait = cx.round_time(now - visit.arrived);
            measures.wait.record(wait);
            if let Some(distributions) = &mut self.distributions {
                distributions.waits.record(visit.job.class(), wait);
            }
        }
        let work = match visit.stage {
            Stage::Interrupted { work: Some(work) } => work,
            // A job that comes may still take the server, and Markov analysis allows no unused draw.
            _ if !last
                && self.preemptive
                && self.interruption != Interruption::Restart
                && common.service.is_memoryless(&visit.job) =>
            {
                self.undrawn.push(slot);
                NEVER
            }
            _ => common.draw_service(&visit.job, cx),
        };
        (visit.stage, visit.crew) = (Stage::Serving { work }, self.crew);
        self.occupied += 1;
        self.services.start(slot, work, now, |time| cx.round_time(time));
        if self.preemptive || self.handover == Handover::Interrupt && !self.services.is_shared() {
            self.interruptible.insert(slot, visit.key.reversed());
        }
        if let Some(breakdowns) = &mut self.breakdowns {
            breakdowns.start_work(slot, cx);
        }
    }

    /// Takes a job's server, and puts the job back at its place in the line.
    fn interrupt<S: Service<T>>(
        &mut self,
        slot: usize,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) {
        let now = cx.now();
        let (left, life_left) = (self.services.stop(slot, now), self.stop_work(slot, now));
        let visit = &mut self.visits[slot];
        let work = match (self.interruption, visit.stage) {
            (Interruption::Resume, _) if !common.service.is_memoryless(&visit.job) => Some(left),
            (Interruption::Restart, Stage::Serving { work }) => Some(work),
            _ => None,
        };
        visit.stage = Stage::Interrupted { work };
        self.line.join(slot, visit.key);
        let measures = common.by_class.of(visit.job.class());
        measures.serving.change(now, -1.0);
        measures.waiting.change(now, 1.0);
        let crew = visit.crew;
        self.free_server(crew, life_left, cx);
    }

    /// Draws the patience of the newcomers who got no server, and removes those whose time is up.
    #[inline(never)]
    fn let_jobs_give_up<S>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        let (Some(patience), now) = (&mut self.patience, cx.now()) else { return };
        for slot in self.newcomers.drain(..) {
            let visit = &self.visits[slot];
            if matches!(visit.stage, Stage::Waiting) {
                let time = checked(patience.time(&visit.job, cx), "a job's patience", cx);
                if time < NEVER {
                    let deadline = Key { value: cx.round_time(now + time), turn: visit.key.turn };
                    self.deadlines.insert(slot, deadline);
                }
            }
        }
        self.remove_impatient(common, now);
    }

    #[inline]
    fn remove_impatient<S>(&mut self, common: &mut Common<T, S>, now: Time) {
        while let Some(slot) = self.deadlines.due(now) {
            self.deadlines.remove(slot);
            self.line.leave(slot);
            let job = self.visits.remove(slot).job;
            let measures = common.by_class.of(job.class());
            measures.waiting.change(now, -1.0);
            measures.reneged += 1;
            common.leaving.push_back((Exit::Reneged, job));
        }
    }
}
