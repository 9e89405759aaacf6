//! Servers that wear while they work, break down and are repaired.

use std::collections::VecDeque;

use devs_runtime::times::TimeSource;
use devs_runtime::{Agenda, Context, Time};

use super::heap::{Heap, Key, earlier};
use crate::blocks::any_source::{AnySource, checked};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Breakdowns {
    life: AnySource,
    /// `None` if a message says when a server is repaired.
    repair: Option<AnySource>,
    /// When the server of each job in service will break down.
    failures: Heap,
    /// The working time that each free server has left. One that is not listed is as new.
    lives_left: VecDeque<Time>,
    repairs: Agenda<()>,
    pub broken: usize,
}

impl Breakdowns {
    pub fn new(life: AnySource, repair: Option<AnySource>) -> Self {
        let (failures, lives_left, repairs) = Default::default();
        Self { life, repair, failures, lives_left, repairs, broken: 0 }
    }

    pub fn check_parameters(&self, cx: &mut Context) {
        self.life.check_parameters(cx);
        self.repair.iter().for_each(|repair| repair.check_parameters(cx));
    }

    pub fn is_memoryless(&self) -> bool {
        self.life.is_memoryless()
    }

    pub fn is_repaired_elsewhere(&self) -> bool {
        self.repair.is_none()
    }

    #[inline]
    pub fn next_time(&self) -> Time {
        earlier(self.failures.next_time(), self.repairs.next_time())
    }

    /// A free server starts on the job in this slot.
    #[inline(always)]
    pub fn start_work(&mut self, slot: usize, cx: &mut Context) {
        let life = match self.lives_left.pop_front() {
            Some(left) => left,
            None => checked(self.life.draw(cx), "the time to a breakdown", cx),
        };
        self.failures
            .insert(slot, Key { value: cx.round_time(cx.now() + life), turn: slot as i64 });
    }

    /// The job's server stops working. Gives the working time that it has left.
    #[inline]
    pub fn stop_work(&mut self, slot: usize, now: Time) -> Time {
        self.failures.remove(slot).map_or(0.0, |failure| failure.value - now)
    }

    /// Takes back a server with this much working time left, and says whether it broke down.
    #[inline(always)]
    pub fn free_server(&mut self, life_left: Time, cx: &mut Context) -> bool {
        if life_left <= 0.0 {
            self.break_down(cx);
        } else if !self.life.is_memoryless() {
            self.lives_left.push_back(life_left);
        }
        life_left <= 0.0
    }

    #[inline(never)]
    fn break_down(&mut self, cx: &mut Context) {
        self.broken += 1;
        if let Some(repair) = &mut self.repair {
            let time = checked(repair.draw(cx), "a repair time", cx);
            self.repairs.add_after(time, (), cx);
        }
    }

    /// A job whose server is due to break down.
    #[inline]
    pub fn failing(&self, now: Time) -> Option<usize> {
        self.failures.due(now)
    }

    #[inline]
    pub fn end_repairs(&mut self, now: Time) {
        while self.repairs.next_time() <= now && self.repairs.pop().is_some() {
            self.broken -= 1;
        }
    }

    /// Takes the news that this many servers were repaired elsewhere.
    pub fn repaired(&mut self, count: usize) {
        if self.is_repaired_elsewhere() {
            self.broken = self.broken.saturating_sub(count);
        }
    }

    pub fn failure_of(&self, slot: usize) -> Option<Time> {
        self.failures.get(slot).map(|failure| failure.value)
    }

    pub fn repair_ends(&self) -> impl Iterator<Item = Time> {
        self.repairs.iter().map(|(time, ())| time)
    }
}
