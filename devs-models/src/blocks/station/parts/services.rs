//! The jobs in service, by when they end.

use devs_runtime::{NEVER, Time};

use super::heap::{Heap, Key};

/// Each service ends at a reading of a clock. That is the time itself, unless servers are shared.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Services {
    ends: Heap,
    started: i64,
    shared: Option<SharedClock>,
}

/// Under processor sharing all jobs advance at one speed, so one clock counts the work that each
/// has received. A change of speed then moves no entry of the heap.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct SharedClock {
    work: Time,
    /// When `work` was reached.
    since: Time,
    speed: f64,
    next_end: Time,
}

impl SharedClock {
    fn work_at(&self, now: Time) -> Time {
        self.work + self.speed * (now - self.since)
    }
}

impl Services {
    pub fn shared() -> Self {
        let clock = SharedClock { work: 0.0, since: 0.0, speed: 0.0, next_end: NEVER };
        Self { shared: Some(clock), ..Self::default() }
    }

    #[inline]
    pub fn is_shared(&self) -> bool {
        self.shared.is_some()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The job that will end first. Of those that end together, it is the one that started first.
    #[inline]
    pub fn first(&self) -> Option<usize> {
        self.ends.first().map(|(_, slot)| slot)
    }

    #[inline]
    pub fn next_time(&self) -> Time {
        self.shared.as_ref().map_or_else(|| self.ends.next_time(), |clock| clock.next_end)
    }

    /// `round` gives the time of an event that is planned for its argument.
    #[inline]
    pub fn start(&mut self, slot: usize, work: Time, now: Time, round: impl Fn(Time) -> Time) {
        let value =
            self.shared.as_ref().map_or(round(now + work), |clock| clock.work_at(now) + work);
        self.started += 1;
        self.ends.insert(slot, Key { value, turn: self.started });
    }

    /// Stops a service on a server of its own, and gives the time that it had left.
    pub fn stop(&mut self, slot: usize, now: Time) -> Time {
        self.ends.remove(slot).map_or(0.0, |end| end.value - now)
    }

    /// Removes one of the services that have ended.
    #[inline]
    pub fn take_ended(&mut self, now: Time, round: impl Fn(Time) -> Time) -> Option<usize> {
        let mut reading = now;
        if let Some(clock) = &mut self.shared {
            // Setting the clock to the end that was due keeps rounding from leaving work over.
            let due = std::mem::replace(&mut clock.next_end, NEVER) <= now;
            let (work, end) = (clock.work_at(now), self.ends.next_time());
            let is_tied = end > work && round(now + (end - work) / clock.speed) <= now;
            clock.work = if due || is_tied { end } else { work };
            (clock.since, reading) = (now, clock.work);
        }
        let slot = self.ends.due(reading)?;
        self.ends.remove(slot);
        Some(slot)
    }

    /// Shares this many servers among the jobs from `now` on, if servers are shared.
    #[inline]
    pub fn share(&mut self, servers: usize, now: Time, round: impl Fn(Time) -> Time) {
        let Some(clock) = &mut self.shared else { return };
        // The clock starts again when all have left, so that its readings stay small.
        clock.work = if self.ends.is_empty() { 0.0 } else { clock.work_at(now) };
        clock.since = now;
        clock.speed = servers.min(self.ends.len()) as f64 / self.ends.len().max(1) as f64;
        let left = self.ends.next_time() - clock.work;
        clock.next_end = if left <= 0.0 { now } else { round(now + left / clock.speed) };
    }

    /// When a service on a server of its own will end.
    pub fn end_of(&self, slot: usize) -> Option<Time> {
        self.ends.get(slot).map(|end| end.value)
    }

    /// All slots, in the order in which they will end.
    pub fn in_order(&self) -> Vec<usize> {
        self.ends.in_order()
    }
}

#[test]
fn two_jobs_on_one_shared_server_each_get_half_of_it() {
    let mut services = Services::shared();
    for (slot, (now, work)) in [(0.0, 3.0), (1.0, 1.0)].into_iter().enumerate() {
        services.start(slot, work, now, |time| time);
        services.share(1, now, |time| time);
    }
    for (slot, end) in [(1, 3.0), (0, 4.0)] {
        assert_eq!(services.next_time(), end);
        assert_eq!([(); 2].map(|()| services.take_ended(end, |time| time)), [Some(slot), None]);
        services.share(1, end, |time| time);
    }
    assert_eq!(services.next_time(), NEVER);
}
