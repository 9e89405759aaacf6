//! What can be told of a general station without changing it: whether its options fit together,
//! whether it is stuck, and its phase.

use devs_runtime::{Phase, Warnings};

use super::rules::{Balking, Interruption};
use super::{General, Stage};
use crate::blocks::Classed;
use crate::blocks::station::common::{Common, Limit, run_lengths};
use crate::blocks::station::parts::crew::{Handover, Shifts};
use crate::blocks::station::parts::line::Discipline;

impl<T: Classed> General<T> {
    /// Refuses options that contradict one another, or that would have no effect.
    pub fn check(&self, servers: usize) -> Result<(), String> {
        self.balking.iter().try_for_each(Balking::check)?;
        self.shifts.iter().try_for_each(Shifts::check)?;
        let (discipline, has_shifts) = (self.line.discipline, self.shifts.is_some());
        let can_overtake = self.priority.is_some() || discipline == Discipline::LastIn;
        let most_servers = self.shifts.as_ref().map_or(servers, Shifts::most_servers);
        let mistakes = [
            (has_shifts && servers != 1, "`shifts` gives the number of servers, so drop `servers`"),
            (!has_shifts && self.handover != Handover::Finish, "`handover` needs `shifts`"),
            (
                self.preemptive && !can_overtake,
                "`preemptive` needs priorities or `Discipline::LastIn`, or no job would pre-empt",
            ),
            (
                self.interruption != Interruption::Resume && !self.can_interrupt(),
                "`on_interruption` needs `preemptive`, `breakdowns`, `outages` or \
                 `Handover::Interrupt`, or no job would be interrupted",
            ),
            (
                self.backlog.is_some() && most_servers > 100_000_000,
                "a `backlog` would fill this many servers, and the memory with them",
            ),
        ];
        if let Some((_, cause)) = mistakes.iter().find(|(is_made, _)| *is_made) {
            return Err((*cause).to_owned());
        }
        let needs_a_line = [
            (self.priority.is_some(), "priorities"),
            (self.patience.is_some(), "`patience`"),
            (self.backlog.is_some(), "a `backlog`"),
            (self.breakdowns.is_some(), "`breakdowns`; use `outages`"),
            (self.interruption != Interruption::Resume, "`on_interruption`"),
            (self.handover != Handover::Finish, "a `handover`"),
        ];
        match needs_a_line.iter().find(|(is_set, _)| *is_set && discipline == Discipline::Sharing) {
            Some((_, option)) => Err(format!(
                "under `Discipline::Sharing` no job waits or has a server of its own, so there \
                 cannot be {option}"
            )),
            None => Ok(()),
        }
    }

    fn can_interrupt(&self) -> bool {
        let can_fail = self.breakdowns.is_some() || self.outages.is_some();
        can_fail || self.preemptive || self.handover == Handover::Interrupt
    }

    /// Whether the station is full, and will stay so until one of its blocked jobs is released.
    pub fn is_stuck<S>(&self, common: &Common<T, S>) -> bool {
        let most_servers = self.shifts.as_ref().map_or(common.servers, Shifts::most_servers);
        let crew_is_renewed = self.handover == Handover::NewCrew
            && most_servers > 0
            && self.shifts.as_ref().is_some_and(|shifts| shifts.next_change.is_finite());
        let stays_full = self.present()
            >= common.limit.with_servers(self.servers_present(most_servers))
            && !(crew_is_renewed && matches!(common.limit, Limit::Room(_)));
        let holding = if self.services.is_shared() { self.blocked } else { self.occupied };
        let is_working = !self.services.is_shared() && self.services.len() > 0;
        let can_work = is_working || holding < most_servers || crew_is_renewed;
        stays_full && self.deadlines.is_empty() && !(can_work && self.present() > self.blocked)
    }

    pub fn serving(&self) -> impl Iterator<Item = &T> {
        self.services.in_order().into_iter().map(|slot| self.job(slot))
    }

    pub fn warnings(&self, warnings: &mut Warnings) {
        if self.breakdowns.as_ref().is_some_and(|part| part.is_repaired_elsewhere()) {
            warnings.if_loose(
                "repaired",
                "a broken server stays broken; couple the repair crew to it, or give the repair \
                 time with `breakdowns`",
            );
        }
    }

    /// Leaves out blocked jobs, which the network lists in the order in which they will move.
    pub fn phase(&self, phase: &mut Phase) {
        let mut slots = [self.services.in_order(), self.line.in_order()].concat();
        if self.can_interrupt() {
            // The order of the line also decides who is interrupted, and where that job returns.
            let random = self.line.discipline == Discipline::Random;
            let ordered = if random { self.services.len() } else { slots.len() };
            slots[..ordered].sort_by(|&a, &b| self.visits[a].key.compare(&self.visits[b].key));
        }
        let visits = || slots.iter().map(|&slot| &self.visits[slot]);
        let stages = slots.iter().zip(visits()).map(|(&slot, visit)| match visit.stage {
            Stage::Waiting if self.deadlines.get(slot).is_some() => "impatient",
            Stage::Waiting | Stage::Interrupted { .. } => "waiting",
            Stage::Serving { .. } | Stage::Ended { .. } => "serving",
        });
        let jobs = stages.zip(visits()).map(|(stage, visit)| (stage, visit.job.class()));
        phase.add("jobs ((stage, class), count)", run_lengths(jobs));
        if self.priority.is_some() {
            phase.add("priorities", run_lengths(visits().map(|visit| visit.key.value)));
        }
        phase.messages("jobs", visits().map(|visit| &visit.job));

        let mut times = Vec::new();
        for &slot in &slots {
            times.extend(self.services.end_of(slot));
            times.extend(self.deadlines.get(slot).map(|deadline| deadline.value));
            times.extend(self.breakdowns.as_ref().and_then(|part| part.failure_of(slot)));
        }
        if let Some(outages) = &self.outages {
            phase.add("down", outages.is_down);
            times.push(outages.next_change);
        }
        if let Some(breakdowns) = &self.breakdowns {
            phase.add("broken", breakdowns.broken);
            times.extend(breakdowns.repair_ends());
        }
        for time in times {
            phase.timer(phase.time_until(time));
        }
        if let Some(what) = self.what_has_memory(&slots) {
            phase.refuse(format_args!("a Markov chain cannot hold {what}; simulate the model"));
        }
    }

    fn what_has_memory(&self, slots: &[usize]) -> Option<&'static str> {
        let keeps_work =
            |&slot: &usize| matches!(self.visits[slot].stage, Stage::Interrupted { work: Some(_) });
        if self.services.is_shared() {
            Some("the work that is left under processor sharing")
        } else if self.shifts.is_some() {
            Some("the time within a shift")
        } else if self.breakdowns.as_ref().is_some_and(|part| !part.is_memoryless()) {
            Some("the wear of a server whose life is not `Exponential`")
        } else if slots.iter().any(keeps_work) {
            Some(
                "the work of a job that restarts, or that resumes a time that is not `Exponential`",
            )
        } else {
            None
        }
    }
}
