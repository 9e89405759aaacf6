//! How jobs move between the stations of a network.

use std::collections::{BTreeMap, VecDeque};

use devs_runtime::{Context, Time};

use super::routes::Routes;
use crate::blocks::Classed;
use crate::blocks::station::common::Exit;
use crate::blocks::station::general::General;
use crate::blocks::station::model::Station;
use crate::blocks::station::parts::heap::{Heap, Key};
use crate::blocks::station::parts::timing::Service;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Flow<T: Classed, S: Service<T>> {
    pub stations: Vec<Station<T, S>>,
    pub names: Vec<String>,
    pub entry: Routes,
    pub routes: Vec<Routes>,
    pub blocks: bool,
    /// The jobs that have left the network, and go out in the next step.
    pub leaving: Vec<(Exit, T)>,
    /// The station of each breakdown that goes out in the next step.
    pub broken: Vec<usize>,
    /// The stations by their next events.
    schedule: Heap,
    /// For each station, the station and slot of the jobs that wait to move to it.
    blocked: Vec<VecDeque<(usize, usize)>>,
    /// For each station, the stations that its blocked jobs want, each with their number.
    waits_for: Vec<Vec<(usize, usize)>>,
    /// Without blocking, the jobs on their way to a station.
    moving: VecDeque<(usize, T)>,
    /// The jobs that go back into the station whose services are being ended.
    #[cfg_attr(feature = "serde", serde(skip, default = "Vec::new"))]
    returning: Vec<T>,
    /// For each station, how many of those two kinds of job go to it.
    moving_to: Vec<usize>,
    /// The stations that have changed in this transition, and have yet to settle.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// The stations that may have room for a blocked job.
    may_have_room: VecDeque<usize>,
}

impl<T: Classed, S: Service<T>> Flow<T, S> {
    pub fn new(mut stations: Vec<Station<T, S>>) -> Self {
        let count = stations.len();
        // Only a general station can keep a job that is done.
        stations.iter_mut().for_each(|station| _ = station.as_general());
        Self {
            stations,
            names: (0..count).map(|at| format!("stations[{at}]")).collect(),
            entry: Routes::all_to(Some(0)),
            routes: vec![Routes::all_to(None); count],
            blocks: true,
            leaving: Vec::new(),
            broken: Vec::new(),
            schedule: Heap::default(),
            blocked: vec![VecDeque::new(); count],
            waits_for: vec![Vec::new(); count],
            moving: VecDeque::new(),
            returning: Vec::new(),
            moving_to: vec![0; count],
            changed: Vec::new(),
            is_changed: vec![false; count],
            may_have_room: VecDeque::new(),
        }
    }

    pub fn start(&mut self, cx: &mut Context) -> Result<(), String> {
        for at in 0..self.stations.len() {
            let started = self.stations[at].start(cx);
            started.map_err(|cause| format!("`{}`: {cause}", self.names[at]))?;
            self.note_change(at);
        }
        self.settle(cx);
        Ok(())
    }

    #[inline]
    pub fn next_time(&self) -> Time {
        self.schedule.next_time()
    }

    /// The jobs that wait to move to this station, each with the station that it is at.
    pub fn blocked_before(&self, to: usize) -> impl Iterator<Item = (usize, &T)> {
        self.blocked[to].iter().map(|&(from, slot)| (from, self.general(from).job(slot)))
    }

    /// Makes all events that are due.
    pub fn advance(&mut self, cx: &mut Context) {
        let now = cx.now();
        while let Some(at) = self.schedule.due(now) {
            self.schedule.remove(at);
            self.note_departure(at);
            while let Some(slot) = self.stations[at].as_general().0.take_ended(cx) {
                self.send_on(at, slot, cx);
            }
            // A job that returns to its own station takes the place that it has just left.
            if !self.returning.is_empty() {
                let (general, common) = self.stations[at].as_general();
                general.prepare_for_arrival(common, cx);
                self.moving_to[at] -= self.returning.len();
                self.returning.drain(..).for_each(|job| general.admit(job, common, cx));
            }
        }
        self.settle(cx);
        if !self.moving.is_empty() {
            while let Some((to, job)) = self.moving.pop_front() {
                self.moving_to[to] -= 1;
                self.arrive(to, job, cx);
            }
            self.settle(cx);
        }
    }

    /// Takes a job from outside.
    pub fn enter(&mut self, job: T, cx: &mut Context) {
        match self.entry.choose(job.class(), |to| self.jobs_at(to), cx) {
            Some(to) => self.arrive(to, job, cx),
            None => self.leaving.push((Exit::Done, job)),
        }
    }

    pub fn repaired(&mut self, at: usize, cx: &mut Context) {
        let count = self.stations.len();
        let Some(station) = self.stations.get_mut(at) else {
            return cx.fail(format_args!(
                "`repaired` names station {at}, but there are {count}, from 0"
            ));
        };
        station.as_general().0.breakdowns.iter_mut().for_each(|breakdowns| breakdowns.repaired(1));
        self.note_change(at);
    }

    /// Moves blocked jobs and gives out servers, until nothing more can happen at this time.
    pub fn settle(&mut self, cx: &mut Context) {
        let mut maybe_deadlocked = Vec::new();
        while !self.changed.is_empty() {
            while let Some(to) = self.may_have_room.pop_front() {
                self.unblock(to, cx);
            }
            while let Some(at) = self.changed.pop() {
                self.is_changed[at] = false;
                self.settle_station(at, cx);
                if self.waits_for[at]
                    .first()
                    .is_some_and(|&(to, _)| self.is_stuck(at) && self.is_stuck(to))
                {
                    maybe_deadlocked.push(at);
                }
            }
            // A new shift, or a job that gave up, can have made room.
            for position in 0..self.may_have_room.len() {
                self.note_change(self.may_have_room[position]);
            }
        }
        if let Some(chain) = maybe_deadlocked.into_iter().find_map(|at| self.deadlock_from(at)) {
            let chain = Vec::from_iter(chain.into_iter().map(|at| format!("`{}`", self.names[at])));
            cx.fail(format_args!(
                "deadlock: {} waits for room in {}, and no job there can ever leave; give one of \
                 them more room, let fewer jobs in, or use `without_blocking`",
                chain[0],
                chain[1..].join(", which waits for room in "),
            ));
        }
    }

    /// Routes a job whose service has ended.
    fn send_on(&mut self, from: usize, slot: usize, cx: &mut Context) {
        let class = self.general(from).job(slot).class();
        // The job does not count against the station that it is leaving.
        let jobs = |to: usize| self.jobs_at(to) - usize::from(to == from);
        let to = self.routes[from].choose(class, jobs, cx);
        let (general, common) = self.stations[from].as_general();
        general.block(slot, common, cx.now());
        match to {
            Some(to) if to != from && self.blocks => {
                self.blocked[to].push_back((from, slot));
                match self.waits_for[from].iter_mut().find(|(wanted, _)| *wanted == to) {
                    Some((_, jobs)) => *jobs += 1,
                    None => self.waits_for[from].push((to, 1)),
                }
                self.may_have_room.push_back(to);
            }
            _ => {
                let job = general.release(slot, common, cx);
                match to {
                    Some(to) => {
                        self.moving_to[to] += 1;
                        if to == from {
                            self.returning.push(job);
                        } else {
                            self.moving.push_back((to, job));
                        }
                    }
                    None => self.leaving.push((Exit::Done, job)),
                }
            }
        }
    }

    /// Lets blocked jobs into a station while it has room.
    fn unblock(&mut self, to: usize, cx: &mut Context) {
        while let Some(&(from, slot)) = self.blocked[to].front() {
            let (general, common) = self.stations[to].as_general();
            general.prepare_for_arrival(common, cx);
            if general.is_full(common) {
                return;
            }
            self.blocked[to].pop_front();
            self.waits_for[from].retain_mut(|(wanted, jobs)| {
                *jobs -= usize::from(*wanted == to);
                *jobs > 0
            });
            let (general, common) = self.stations[from].as_general();
            let job = general.release(slot, common, cx);
            self.note_departure(from);
            self.arrive(to, job, cx);
        }
    }

    fn arrive(&mut self, to: usize, job: T, cx: &mut Context) {
        let (general, common) = self.stations[to].as_general();
        general.arrive(job, common, cx);
        self.note_change(to);
    }

    fn settle_station(&mut self, at: usize, cx: &mut Context) {
        let (general, common) = self.stations[at].as_general();
        general.settle(common, cx);
        while let Some(departure) = common.leaving.pop_front() {
            self.leaving.push(departure);
        }
        for _ in 0..std::mem::take(&mut general.unsent_breakdowns) {
            self.broken.push(at);
        }
        self.schedule.update(at, Key { value: general.next, turn: at as i64 });
        if !self.blocked[at].is_empty() && !general.is_full(common) {
            self.may_have_room.push_back(at);
        }
    }

    /// Notes a change that may have made room for a blocked job.
    #[inline]
    fn note_departure(&mut self, at: usize) {
        self.note_change(at);
        if !self.blocked[at].is_empty() {
            self.may_have_room.push_back(at);
        }
    }

    #[inline]
    fn note_change(&mut self, at: usize) {
        if !std::mem::replace(&mut self.is_changed[at], true) {
            self.changed.push(at);
        }
    }

    fn jobs_at(&self, at: usize) -> usize {
        self.stations[at].present() + self.blocked[at].len() + self.moving_to[at]
    }

    fn general(&self, at: usize) -> &General<T> {
        self.stations[at].general.as_ref().expect("`new` has made every station general")
    }

    fn is_stuck(&self, at: usize) -> bool {
        self.general(at).is_stuck(&self.stations[at].common)
    }

    /// There is a deadlock if this station and all that it waits for, directly or not, are stuck.
    /// Gives a chain of them, which ends where it closes or at a station that is shut for good.
    fn deadlock_from(&self, first: usize) -> Option<Vec<usize>> {
        let (mut next_of, mut open) = (BTreeMap::new(), vec![first]);
        while let Some(at) = open.pop() {
            if !self.is_stuck(at) {
                return None;
            }
            let wanted = self.waits_for[at].iter().map(|&(to, _)| to);
            if next_of.insert(at, wanted.clone().next()).is_none() {
                open.extend(wanted);
            }
        }
        let chain = std::iter::successors(Some(first), |at| next_of.remove(at)?);
        Some(chain.collect::<Vec<_>>()).filter(|chain| chain.len() > 1)
    }
}
