//! The station with no option but its servers and its room: first in, first out.
//!
//! It does what the general station does in that case, with the same draws, in a fraction of the
//! time. A test holds the two together.

use std::collections::VecDeque;

use devs_runtime::{Agenda, Context, NEVER, Phase, Time};

use super::common::{Common, Exit, runs};
use super::parts::timing::Service;
use crate::blocks::Classed;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Plain<T> {
    waiting: VecDeque<Visit<T>>,
    /// The job of a single server, which needs no agenda.
    only: Option<Visit<T>>,
    several: Agenda<Visit<T>>,
    in_service: usize,
    capacity: usize,
    /// When the first service ends.
    pub next_end: Time,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Visit<T> {
    job: T,
    arrived: Time,
}

impl<T: Classed> Plain<T> {
    pub fn new() -> Self {
        let (waiting, several) = Default::default();
        Self { waiting, only: None, several, in_service: 0, capacity: 0, next_end: NEVER }
    }

    pub fn start<S>(&mut self, common: &Common<T, S>) {
        self.capacity = common.limit.with_servers(common.servers);
    }

    #[inline(always)]
    pub fn present(&self) -> usize {
        self.waiting.len() + self.in_service
    }

    #[inline(always)]
    pub fn first_to_end(&self) -> Option<&T> {
        self.only.as_ref().or_else(|| self.several.first()).map(|visit| &visit.job)
    }

    #[inline(always)]
    pub fn arrive<S: Service<T>>(&mut self, job: T, common: &mut Common<T, S>, cx: &mut Context) {
        let (class, now) = (job.class(), cx.now());
        common.ledger.count_arrival(class, cx);
        let measures = common.ledger.of(class);
        if self.present() >= self.capacity {
            measures.lost += 1;
            common.leaving.push_back((Exit::Lost, job));
        } else if self.in_service < common.servers {
            measures.wait.record(0.0);
            measures.serving.change(now, 1.0);
            self.in_service += 1;
            self.serve(Visit { job, arrived: now }, common, cx);
        } else {
            measures.waiting.change(now, 1.0);
            self.waiting.push_back(Visit { job, arrived: now });
        }
    }

    /// Ends the first service, gives its server to the next job, and returns the one that is done.
    #[inline(always)]
    pub fn finish_first<S: Service<T>>(
        &mut self,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) -> Option<T> {
        let now = cx.now();
        self.next_end = NEVER;
        let done = self.only.take().or_else(|| self.take_first_of_several())?;
        let measures = common.ledger.of(done.job.class());
        measures.stay.record(cx.round_time(now - done.arrived));
        let Some(next) = self.waiting.pop_front() else {
            measures.serving.change(now, -1.0);
            self.in_service -= 1;
            return Some(done.job);
        };
        if next.job.class() != done.job.class() {
            measures.serving.change(now, -1.0);
            common.ledger.of(next.job.class()).serving.change(now, 1.0);
        }
        let measures = common.ledger.of(next.job.class());
        measures.wait.record(cx.round_time(now - next.arrived));
        measures.waiting.change(now, -1.0);
        self.serve(next, common, cx);
        Some(done.job)
    }

    /// Ends all services that are due, so that their jobs make room for one that comes now.
    #[cold]
    #[inline(never)]
    pub fn finish_all<S: Service<T>>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        while self.next_end <= cx.now()
            && let Some(job) = self.finish_first(common, cx)
        {
            common.leaving.push_back((Exit::Done, job));
        }
    }

    #[inline(always)]
    fn serve<S: Service<T>>(
        &mut self,
        visit: Visit<T>,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) {
        let time = common.draw_service(&visit.job, cx);
        if common.servers == 1 {
            (self.only, self.next_end) = (Some(visit), cx.round_time(cx.now() + time));
        } else {
            self.add_to_several(visit, time, cx);
        }
    }

    #[inline(never)]
    fn add_to_several(&mut self, visit: Visit<T>, time: Time, cx: &mut Context) {
        self.several.add_after(time, visit, cx);
        self.next_end = self.several.next_time();
    }

    #[inline(never)]
    fn take_first_of_several(&mut self) -> Option<Visit<T>> {
        let first = self.several.pop();
        self.next_end = self.several.next_time();
        first
    }

    /// The jobs in service with their ends, the earliest first.
    pub fn serving(&self) -> impl Iterator<Item = (Time, &T)> {
        let only = self.only.iter().map(|visit| (self.next_end, visit));
        only.chain(self.several.iter()).map(|(end, visit)| (end, &visit.job))
    }

    pub fn phase(&self, phase: &mut Phase) {
        let waiting = || self.waiting.iter().map(|visit| &visit.job);
        let serving = || self.serving().map(|(_, job)| job);
        phase.add("waiting (class, count)", runs(waiting().map(T::class)));
        phase.add("serving (class, count)", runs(serving().map(T::class)));
        phase.messages("waiting", waiting()).messages("serving", serving());
        for (end, _) in self.serving() {
            phase.timer(phase.time_until(end));
        }
    }
}
