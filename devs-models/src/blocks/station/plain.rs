//! The station with no option but its servers and its room: first in, first out.
//!
//! It does what the general station does in that case, with the same draws, in a fraction of the
//! time. A test holds the two together.

use std::collections::{BinaryHeap, VecDeque};

use devs_runtime::{Context, NEVER, Phase, Time};

use super::common::{Common, Exit, run_lengths};
use super::parts::timing::Service;
use crate::blocks::Classed;
use crate::blocks::delay::Held;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Plain<T> {
    waiting: VecDeque<Visit<T>>,
    /// The job of a single server, which needs no heap.
    only: Option<Visit<T>>,
    several: BinaryHeap<Held<Visit<T>>>,
    started: u64,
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
        Self {
            waiting,
            only: None,
            several,
            started: 0,
            in_service: 0,
            capacity: 0,
            next_end: NEVER,
        }
    }

    pub fn start<S>(&mut self, common: &Common<T, S>) {
        self.capacity = common.limit.with_servers(common.servers);
    }

    #[inline(always)]
    pub fn present(&self) -> usize {
        self.waiting.len() + self.in_service
    }

    /// The job of a single server.
    #[inline(always)]
    pub fn only_job(&self) -> Option<&T> {
        self.only.as_ref().map(|visit| &visit.job)
    }

    #[inline]
    pub fn first_to_end(&self) -> Option<&T> {
        self.only_job().or_else(|| self.several.peek().map(|first| &first.job.job))
    }

    /// `SINGLE` is true only for a station with one server, whose code then has no trace of more.
    /// If the job's service starts, it gives the new `next_end`.
    #[inline(always)]
    pub fn arrive<const SINGLE: bool, S: Service<T>>(
        &mut self,
        job: T,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) -> Option<Time> {
        let (class, now) = (job.class(), cx.now());
        let measures = common.by_class.count_arrival(class, cx);
        if self.present() >= self.capacity {
            measures.lost += 1;
            common.leaving.push_back((Exit::Lost, job));
        } else if self.in_service < common.servers {
            measures.wait.record(0.0);
            measures.serving.change(now, 1.0);
            self.in_service += 1;
            return Some(self.serve::<SINGLE, S>(Visit { job, arrived: now }, common, cx));
        } else {
            measures.waiting.change(now, 1.0);
            self.waiting.push_back(Visit { job, arrived: now });
        }
        None
    }

    /// Ends the first service, gives its server to the next job, and returns the one that is done
    /// with the new `next_end`.
    #[inline(always)]
    pub fn finish_first<const SINGLE: bool, S: Service<T>>(
        &mut self,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) -> Option<(T, Time)> {
        let now = cx.now();
        let done =
            if SINGLE || common.servers == 1 { self.only.take()? } else { self.several.pop()?.job };
        let next_of_several = self.several.peek().filter(|_| !SINGLE);
        let next_end = next_of_several.map_or(NEVER, |next| next.due);
        self.next_end = next_end;
        let mut measures = common.by_class.of(done.job.class());
        measures.stay.record(cx.round_time(now - done.arrived));
        let Some(next) = self.waiting.pop_front() else {
            measures.serving.change(now, -1.0);
            self.in_service -= 1;
            return Some((done.job, next_end));
        };
        if next.job.class() != done.job.class() {
            measures.serving.change(now, -1.0);
            measures = common.by_class.of(next.job.class());
            measures.serving.change(now, 1.0);
        }
        measures.wait.record(cx.round_time(now - next.arrived));
        measures.waiting.change(now, -1.0);
        Some((done.job, self.serve::<SINGLE, S>(next, common, cx)))
    }

    /// Ends all services that are due, so that their jobs make room for one that comes now.
    #[inline]
    pub fn finish_all<S: Service<T>>(&mut self, common: &mut Common<T, S>, cx: &mut Context) {
        while self.next_end <= cx.now()
            && let Some((job, _)) = self.finish_first::<false, S>(common, cx)
        {
            common.leaving.push_back((Exit::Done, job));
        }
    }

    #[inline(always)]
    fn serve<const SINGLE: bool, S: Service<T>>(
        &mut self,
        visit: Visit<T>,
        common: &mut Common<T, S>,
        cx: &mut Context,
    ) -> Time {
        if SINGLE || common.servers == 1 {
            let time = common.draw_service(&self.only.insert(visit).job, cx);
            self.next_end = cx.round_time(cx.now() + time);
        } else {
            let time = common.draw_service(&visit.job, cx);
            let due = cx.round_time(cx.now() + time);
            self.started += 1;
            self.several.push(Held { due, number: self.started, job: visit });
            self.next_end = self.next_end.min(due);
        }
        self.next_end
    }

    /// The jobs in service with their ends, the earliest first.
    pub fn serving(&self) -> impl Iterator<Item = (Time, &T)> {
        let only = self.only.iter().map(|visit| (self.next_end, visit));
        let mut several = Vec::from_iter(&self.several);
        several.sort_unstable();
        only.chain(several.into_iter().rev().map(|held| (held.due, &held.job)))
            .map(|(end, visit)| (end, &visit.job))
    }

    pub fn phase(&self, phase: &mut Phase) {
        let waiting = || self.waiting.iter().map(|visit| &visit.job);
        let serving = || self.serving().map(|(_, job)| job);
        phase.add("waiting (class, count)", run_lengths(waiting().map(T::class)));
        phase.add("serving (class, count)", run_lengths(serving().map(T::class)));
        phase.messages("waiting", waiting()).messages("serving", serving());
        for (end, _) in self.serving() {
            phase.timer(phase.time_until(end));
        }
    }
}
