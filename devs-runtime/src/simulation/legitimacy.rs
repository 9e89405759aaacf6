//! Notices when time stops advancing, and finds out who is to blame.
//!
//! A run looks at the time once a batch of steps, so the check costs a decrement and a comparison
//! a step. Heavy traffic in large bags ends a batch early.

use std::collections::HashSet;

use crate::kernel::clock::Clock;
use crate::kernel::error::Component;
use crate::kernel::memory::MemoryLimit;
use crate::kernel::path::{Segment, path_text};
use crate::message::traffic::{self, Traffic};
use crate::{Error, ErrorKind, Time};

pub(super) const DEFAULT_LIMIT: u64 = 10_000_000;
const BATCH: u64 = 128;
/// How many transitions, and how many messages, may stand for one step of the limit.
const TRANSITIONS_PER_STEP: u64 = 20;
const MESSAGES_PER_STEP: u64 = 100;
/// The limit on messages holds from this many steps on. A cascade of fewer is a burst.
const STEPS_OF_A_BURST: u64 = 32;
/// The work at one instant at which the memory in use is first read.
const FIRST_READING: u64 = 1 << 18;

#[derive(Clone)]
pub(super) struct Watchdog {
    pub limit: u64,
    /// Steps until the next look.
    pub countdown: u64,
    /// What the countdown started from.
    batch: u64,
    /// The time at the last look.
    instant: Time,
    /// Counted since the first look at that time.
    steps: u64,
    transitions: u64,
    messages: u64,
    /// The sum of those three at which the memory in use is read next.
    next_reading: u64,
    /// The most messages in one batch at that time.
    heaviest: u64,
    /// The thread's counts, between the calls of this run.
    traffic: Traffic,
}

/// Gives the thread's counts of traffic back to their owner, also after a panic.
pub(super) struct Lent(Traffic);

impl Drop for Lent {
    #[inline]
    fn drop(&mut self) {
        traffic::replace(self.0);
    }
}

impl Watchdog {
    pub fn new(limit: u64, now: Time) -> Self {
        let (batch, traffic) = (limit.clamp(1, BATCH), Traffic::default());
        let (steps, transitions, messages, next_reading) = (0, 0, 0, FIRST_READING);
        Self {
            limit,
            countdown: batch,
            batch,
            instant: now,
            steps,
            transitions,
            messages,
            next_reading,
            heaviest: 0,
            traffic,
        }
    }

    /// One that stops a loop after each step, and keeps this one's bags small if they are flooded.
    pub fn for_single_steps(&self) -> Self {
        let traffic = Traffic { flooded: self.traffic.flooded, ..Traffic::default() };
        Self { traffic, ..Self::new(0, self.instant) }
    }

    /// Starts to count again, since input from outside is progress too.
    pub fn reset(&mut self, now: Time) {
        *self = Self::new(self.limit, now);
    }

    /// Makes the thread count this run's traffic, until `leave`.
    #[inline]
    pub fn enter(&self) -> Lent {
        Lent(traffic::replace(self.traffic))
    }

    #[inline]
    pub fn leave(&mut self, lent: Lent) {
        self.traffic = traffic::replace(Traffic::default());
        drop(lent);
    }

    /// Ends a batch after a step at `now`, and says whether a limit has been passed.
    #[cold]
    #[inline(never)]
    pub fn end_batch(&mut self, now: Time, next: Time) -> bool {
        let (is_heavy, seen) = (traffic::is_alarming(), traffic::replace(Traffic::default()));
        let mut stalled = self.look(now, 0) || seen.flooded;
        let mut coming = Traffic { flooded: seen.flooded, ..Traffic::default() };
        if next == now && self.limit != u64::MAX {
            self.messages = self.messages.saturating_add(seen.load);
            stalled |=
                self.messages > self.scaled(MESSAGES_PER_STEP) && self.steps > STEPS_OF_A_BURST;
            let work = self.steps.saturating_add(self.transitions).saturating_add(self.messages);
            if is_heavy || seen.limit.is_some() || work >= self.next_reading {
                let factor = self.scaled(1) as f64 / DEFAULT_LIMIT as f64;
                let limit = coming.limit.insert(seen.limit.unwrap_or(MemoryLimit::new(factor)));
                // Messages may own memory that no count sees, so a swelling flow is read each step.
                let swells = self.heaviest > 0 && seen.load / 3 > self.heaviest / 2;
                self.heaviest = self.heaviest.max(seen.load);
                if swells || work >= self.next_reading {
                    self.next_reading = self.next_reading.max(work.saturating_add(work / 8));
                    coming.flooded |= traffic::passes(limit, 0);
                    stalled |= coming.flooded;
                }
                // The limit on memory must be lifted as soon as time advances.
                (self.batch, self.countdown) = (1, 1);
            }
        }
        traffic::replace(coming);
        stalled
    }

    /// Counts the batch, and says whether the steps or the transitions have passed their limit.
    fn look(&mut self, now: Time, transitions: u64) -> bool {
        if now != self.instant {
            self.reset(now);
            return false;
        }
        self.steps += self.batch - self.countdown;
        self.transitions += transitions;
        self.batch = self.limit.clamp(1, BATCH);
        self.countdown = self.batch;
        self.steps > self.limit || self.transitions > self.scaled(TRANSITIONS_PER_STEP)
    }

    /// A further limit, which a user can raise together with that on steps.
    fn scaled(&self, per_step: u64) -> u64 {
        self.limit.max(DEFAULT_LIMIT).saturating_mul(per_step)
    }

    /// Takes over the counts of a batch from a run loop.
    #[inline]
    pub fn pause(&mut self, countdown: u64, transitions: u64) {
        self.countdown = countdown;
        self.transitions += transitions;
    }

    /// Counts one step, and says whether a limit has been passed.
    #[cfg(feature = "interpreter")]
    #[inline]
    pub fn tick(&mut self, now: Time, next: Time, transitions: u64) -> bool {
        self.pause(self.countdown - 1, transitions);
        (self.countdown == 0 || traffic::is_alarming()) && self.end_batch(now, next)
    }

    /// Whether bags have dropped messages, so that the model's further steps mean nothing.
    pub fn is_flooded(&self) -> bool {
        self.traffic.flooded
    }

    /// The limit that has been passed, to follow "time has stopped advancing".
    fn passed_limit(&self) -> String {
        if self.is_flooded() {
            "while its messages or queues took much of the free memory".to_owned()
        } else if self.steps > self.limit {
            format!("for more than {} steps", self.limit)
        } else if self.transitions > self.scaled(TRANSITIONS_PER_STEP) {
            format!("for more than {} transitions", self.scaled(TRANSITIONS_PER_STEP))
        } else {
            format!("for more than {} messages", self.scaled(MESSAGES_PER_STEP))
        }
    }
}

/// The components seen to make transitions during a few more steps of a stalled run.
///
/// To be imminent proves nothing, as SELECT may starve a bystander. So before each step the
/// imminent clocks get a `last` of NaN, which only a transition overwrites, and which is not
/// read while a component is imminent.
#[derive(Default)]
pub(super) struct Inquiry {
    culprits: Vec<String>,
    others: bool,
    /// The paths of the clocks that carry the mark.
    marked: HashSet<Vec<Segment>>,
    clocks: usize,
    steps: usize,
}

impl Inquiry {
    const NAMED: usize = 8;
    const STEPS: usize = 64;
    /// Each step of the inquiry visits every clock.
    const VISITS: usize = 4_000_000;

    pub fn wants_more(&self) -> bool {
        !self.others && self.steps < Self::STEPS && self.steps * self.clocks < Self::VISITS
    }

    pub fn mark(&mut self, clocks: &mut [Clock], now: Time) {
        self.steps += 1;
        self.clocks = clocks.len();
        self.marked.clear();
        for clock in clocks.iter_mut().filter(|clock| clock.next == now) {
            clock.last = Time::NAN;
        }
    }

    /// Marks go by path, since the step may change a population and so the order of the clocks.
    pub fn note_marked(&mut self, path: &[Segment], clock: &Clock) {
        if clock.last.is_nan() {
            self.marked.insert(path.to_vec());
        }
    }

    pub fn examine(&mut self, path: &[Segment], clock: &Clock) {
        if self.marked.remove(path) && !clock.last.is_nan() {
            self.accuse(path);
        }
    }

    /// A member that was imminent and has left has fired too.
    pub fn examine_the_departed(&mut self) {
        let mut departed = Vec::from_iter(self.marked.drain());
        departed.sort_by_cached_key(|path| path_text(path));
        departed.iter().for_each(|path| self.accuse(path));
    }

    fn accuse(&mut self, path: &[Segment]) {
        if self.others {
            return;
        }
        let path = path_text(path);
        if !self.culprits.contains(&path) {
            self.others = self.culprits.len() == Self::NAMED;
            if !self.others {
                self.culprits.push(path);
            }
        }
    }

    pub fn verdict(mut self, now: Time, watchdog: &Watchdog) -> Error {
        self.culprits.sort();
        let names: Vec<String> =
            self.culprits.iter().map(|path| Component(path).to_string()).collect();
        let who = match (&names[..], self.others) {
            ([], _) => String::new(),
            ([one], _) => format!("; {one} keeps firing"),
            (many, false) => format!("; {} keep firing", many.join(", ")),
            (many, true) => format!("; {} and others keep firing", many.join(", ")),
        };
        let count = watchdog.passed_limit();
        let lost = (now.next_up() - now) / 2.0;
        let rounding = if lost > 0.0 {
            format!(
                ", or for time advances of {lost:.1e} or less, which rounding loses at this time"
            )
        } else {
            String::new()
        };
        let cause = format!(
            "the model is not legitimate: time has stopped advancing {count}{who}. Look for a \
             zero-time loop{rounding}. If the cascade does end, raise `zero_time_limit`"
        );
        match self.culprits.into_iter().next() {
            Some(path) => Error::of_component(ErrorKind::Illegitimate, path, now, cause),
            None => Error::new(ErrorKind::Illegitimate, now, cause),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{DEFAULT_LIMIT, Watchdog};

    /// A run takes too long to reach this limit in a debug build.
    #[test]
    fn heavy_steps_at_one_instant_meet_the_limit_on_transitions() {
        let batches_to_stall = |limit, advance: f64| {
            let mut watchdog = Watchdog::new(limit, 0.0);
            (1..=100).find(|&batch| watchdog.look(advance * f64::from(batch), 50_000_000))
        };
        assert_eq!(batches_to_stall(DEFAULT_LIMIT, 0.0), Some(5));
        assert_eq!(batches_to_stall(2 * DEFAULT_LIMIT, 0.0), Some(9));
        assert_eq!(batches_to_stall(100_000, 0.0), Some(5));
        assert_eq!(batches_to_stall(u64::MAX, 0.0), None);
        assert_eq!(batches_to_stall(DEFAULT_LIMIT, 1.0), None);
    }
}
