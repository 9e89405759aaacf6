//! Notices when time stops advancing, and finds out who is to blame.
//!
//! A run looks at the time once a batch of steps, so the check costs one decrement a step.

use crate::kernel::clock::Clock;
use crate::kernel::error::Component;
use crate::kernel::path::{Segment, path_text};
use crate::{Error, ErrorKind, Time};

pub(super) const DEFAULT_LIMIT: u64 = 10_000_000;
const BATCH: u64 = 128;
/// How many transitions may stand for one step of the limit.
const TRANSITIONS_PER_STEP: u64 = 20;

#[derive(Clone)]
pub(super) struct Watchdog {
    pub limit: u64,
    /// Steps until the next look.
    pub countdown: u64,
    /// The time at the last look.
    instant: Time,
    /// Counted since the first look at that time.
    steps: u64,
    transitions: u64,
}

impl Watchdog {
    pub fn new(limit: u64, now: Time) -> Self {
        Self { limit, countdown: limit.clamp(1, BATCH), instant: now, steps: 0, transitions: 0 }
    }

    /// Starts to count again, since input from outside is progress too.
    pub fn reset(&mut self, now: Time) {
        *self = Self::new(self.limit, now);
    }

    /// Ends a batch, and says whether a limit has been passed.
    #[cold]
    #[inline(never)]
    pub fn look(&mut self, now: Time, transitions: u64) -> bool {
        if now != self.instant {
            self.reset(now);
            return false;
        }
        self.countdown = self.limit.clamp(1, BATCH);
        self.steps += self.countdown;
        self.transitions += transitions;
        self.steps > self.limit || self.transitions > self.transition_limit()
    }

    fn transition_limit(&self) -> u64 {
        self.limit.max(DEFAULT_LIMIT).saturating_mul(TRANSITIONS_PER_STEP)
    }

    /// Keeps the count of a batch that a later call will finish.
    #[inline]
    pub fn pause(&mut self, countdown: u64, transitions: u64) {
        self.countdown = countdown;
        self.transitions += transitions;
    }

    /// Counts one step, and says whether a limit has been passed.
    #[cfg(feature = "interpreter")]
    #[inline]
    pub fn tick(&mut self, now: Time, transitions: u64) -> bool {
        self.pause(self.countdown - 1, transitions);
        self.countdown == 0 && self.look(now, 0)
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
    /// Which clocks carry the mark.
    marked: Vec<bool>,
    steps: usize,
}

impl Inquiry {
    const NAMED: usize = 8;
    const STEPS: usize = 64;
    /// Each step of the inquiry visits every clock.
    const VISITS: usize = 4_000_000;

    pub fn wants_more(&self) -> bool {
        !self.others && self.steps < Self::STEPS && self.steps * self.marked.len() < Self::VISITS
    }

    pub fn mark(&mut self, clocks: &mut [Clock], now: Time) {
        self.steps += 1;
        self.marked = clocks.iter().map(|clock| clock.next == now).collect();
        for clock in clocks.iter_mut().filter(|clock| clock.next == now) {
            clock.last = Time::NAN;
        }
    }

    pub fn examine(&mut self, position: usize, path: &[Segment], clock: &Clock) {
        if !self.marked[position] || clock.last.is_nan() || self.others {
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
        let count = if watchdog.steps > watchdog.limit {
            format!("more than {} steps", watchdog.limit)
        } else {
            format!("more than {} transitions", watchdog.transition_limit())
        };
        let lost = (now.next_up() - now) / 2.0;
        let rounding = if lost > 0.0 {
            format!(
                ", or for time advances of {lost:.1e} or less, which rounding loses at this time"
            )
        } else {
            String::new()
        };
        let cause = format!(
            "the model is not legitimate: time has stopped advancing for {count}{who}. Look for a \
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
