//! An atomic component's times, and the rules by which its transitions change them.
//!
//! A clock is all that an engine keeps for a component. Both engines can list their clocks depth
//! first and start again from such a list, which is how simulations are cloned and saved.

use super::error::{Brief, ErrorKind};
use super::fault::{Fault, Outcome};
use super::hint::rarely;
use super::path::Segment;
use super::resolution::{Resolution, rounded};
use super::time::Time;
use crate::random::stream::Stream;

/// When a model asks for its next internal event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NextEvent {
    /// After this time advance.
    After(Time),
    /// At this time.
    At(Time),
}

/// An atomic component's times and stream.
#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    /// The time of the next internal event.
    pub next: Time,
    /// The time from which the time advance counts.
    pub last: Time,
    /// The component's stream.
    pub stream: Stream,
}

impl Clock {
    /// Plans the next event after a transition at `now`.
    #[inline(always)]
    pub(crate) fn schedule(
        &mut self,
        now: Time,
        wish: NextEvent,
        resolution: Option<&Resolution>,
    ) -> Outcome {
        // Each comparison is false for NaN too.
        self.next = match wish {
            NextEvent::After(advance) if advance >= 0.0 => {
                // `now` is rounded already, and so is NEVER.
                rounded(now + advance, resolution.filter(|_| advance + advance > advance))
            }
            NextEvent::After(advance) => return Err(Fault::time_advance(advance)),
            NextEvent::At(time) => match rounded(time, resolution) {
                // Adding 0 turns -0 into 0.
                next if next >= now => next + 0.0,
                _ => return Err(in_the_past(time)),
            },
        };
        self.last = now;
        Ok(())
    }

    /// The elapsed time for an external transition at `now`. It equals the time advance if the
    /// model is imminent, and is below it otherwise, whatever the subtraction rounds to.
    #[inline(always)]
    pub(crate) fn elapsed(
        &self,
        now: Time,
        wish: NextEvent,
        resolution: Option<&Resolution>,
    ) -> Time {
        let elapsed = rounded(now - self.last, resolution);
        let advance = match wish {
            NextEvent::After(advance) => advance,
            NextEvent::At(_) => rounded(self.next - self.last, resolution).max(0.0),
        };
        if self.next <= now {
            advance
        } else if elapsed < advance {
            elapsed
        } else {
            rarely();
            // The model is not imminent, so its time advance is above 0. The float just below a
            // positive one has the previous bit pattern.
            Time::from_bits(advance.to_bits().wrapping_sub(1))
        }
    }

    /// Plans the next event after an external transition, which changed the model's wish from
    /// `before` to `after`. If the model only subtracted `elapsed`, the event keeps its time.
    #[inline(always)]
    pub(crate) fn resume(
        &mut self,
        now: Time,
        [before, after]: [NextEvent; 2],
        elapsed: Time,
        input_ignored: bool,
        resolution: Option<&Resolution>,
    ) -> Outcome {
        match (before, after) {
            _ if input_ignored && after == before => Ok(()),
            // `now + after` could round to another time and so break a tie. It cannot for 0 and
            // NEVER, which the second test rules out, so models with only those lose both tests.
            (NextEvent::After(before), NextEvent::After(after))
                if after == before - elapsed && after + after > after =>
            {
                self.last = now;
                Ok(())
            }
            _ => self.schedule(now, after, resolution),
        }
    }
}

#[cold]
#[inline(never)]
fn in_the_past(time: Time) -> Fault {
    let cause = format!("the event time is {}; it must be now or later, or NEVER", Brief(time));
    Fault::new(ErrorKind::TimeAdvance, cause)
}

/// Carries the path down to each clock.
pub struct ClockWalk<'a> {
    path: Vec<Segment>,
    visit: &'a mut dyn FnMut(&[Segment], &Clock),
}

impl<'a> ClockWalk<'a> {
    /// A walk from the root.
    pub fn new(visit: &'a mut dyn FnMut(&[Segment], &Clock)) -> Self {
        Self { path: Vec::new(), visit }
    }

    pub(crate) fn enter(&mut self, name: &'static str, index: Option<usize>) {
        self.path.push(Segment { name, index });
    }

    pub(crate) fn leave(&mut self) {
        self.path.pop();
    }

    pub(crate) fn show(&mut self, clock: &Clock) {
        (self.visit)(&self.path, clock);
    }
}
