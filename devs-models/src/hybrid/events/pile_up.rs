//! Notices that a signal has passed the level of a threshold or a comparator unreported.
//!
//! A bouncing ball crosses its floor ever more often and rises ever less. At last a rise is too
//! small for the quantum, the hysteresis or the clock. The threshold then waits for a rise that
//! never comes, and does not report the next fall, so the ball drops through the floor.
//!
//! Signals also pass a level for good in sound models. So each crossing is judged by what led to it
//! and by how the model answered, and only strong signs fail the run. Below, a height is a distance
//! from the level on the side that the signal came from, and a depth is one on the other side.

use devs_runtime::{Context, NEVER, Time, Warnings};

use super::bounces::{Bounces, is_close};
use crate::hybrid::roots;
use crate::hybrid::signals::Signal;
use crate::hybrid::support::timing::on_clock;

const PILED_UP: &str = "events pile up: the input keeps returning to the level, and has now gone \
    through it after a rebound too small to be reported; give the model a rule for coming to rest, \
    such as a least speed below which a ball stays on the floor";

/// A distance of this many of the signal's own jumps is more than quantisation can explain.
const JUMPS: f64 = 8.0;
/// With more low rebounds than this after a flight, the signal is sliding along the level.
const LOW_REBOUNDS: u32 = 4;
/// After this many, a signal that goes through has bounced until its speed underflowed.
const BOUNCES_IN_PLACE: u32 = 32;
/// A signal that keeps less than this share of its speed at the level has been stopped there.
const STOPPED: f64 = 0.05;

/// What a signal that goes on through the level means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Verdict {
    /// The run gets a warning.
    Doubtful,
    /// The run fails.
    Wrong,
}

/// The signal's course from one crossing to the next.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Stay {
    began: Time,
    /// The greatest distance from the level that was crossed.
    reach: f64,
    /// The distance travelled between the starts of pieces, up and down.
    travel: f64,
    /// The largest jump between two pieces, which is about the quantum.
    jump: f64,
}

/// How the model has answered the last crossing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Answer {
    /// No piece has come since.
    #[default]
    None,
    /// At the same instant it put the signal on the level, at rest or heading back.
    PutBack { at_rest: bool },
    /// It put the signal on the level at rest, and this long afterwards the signal was this deep.
    /// It has sunk steadily since, with `gap` between its last two pieces.
    Sinking { after: Time, depth: f64, gap: Time },
    /// The first piece afterwards showed that it had been stopped or turned back near the level.
    TurnedBack,
    /// The signal went on, or the matter is closed.
    WentOn,
}

/// Follows the crossings of one level. The signal is given as its depth: positive on the side
/// to which it has crossed last.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PileUp {
    stay: Stay,
    previous: Stay,
    /// The bounces on the side that the signal came from, and on the side where it is.
    bounces: [Option<Bounces>; 2],
    answer: Answer,
    /// The least depth that is clearly through the level.
    clear_depth: f64,
    /// The signal's term in t². If its pieces are straight, this comes from their slopes.
    bend: f64,
    /// That term at the last crossing.
    pull: f64,
    /// Whether the signal was not being pulled through the level at the last crossing. It may then
    /// stop there and go on, as a car does at a line.
    may_stop: bool,
    /// The crossings in a row at one instant, between which the signal never left the level.
    in_place: u32,
    hysteresis: f64,
    /// Whether the signal was put on the level at the instant of the last crossing.
    put_back: bool,
    /// Whether there has been a crossing.
    crossed: bool,
    /// Present if the block's next event is an alarm, and not a crossing.
    alarm: Option<Verdict>,
    /// Whether the signal may have slipped through the level, and has not come back.
    doubtful: bool,
}

impl PileUp {
    /// Starts with the first input.
    pub fn start(&mut self, now: Time) {
        *self = Self { stay: Stay { began: now, ..Stay::default() }, ..Self::default() };
    }

    /// Notes that the piece `depth` has held for `elapsed`.
    pub fn follow(&mut self, depth: Signal, elapsed: Time) {
        let [value, slope, bend] = depth.coefficients();
        let vertex = (-0.5 * slope / bend).max(0.0).min(elapsed);
        let deepest = value.max(depth.value_after(vertex)).max(depth.value_after(elapsed));
        self.stay.reach = self.stay.reach.max(deepest);
    }

    /// Notes that the piece `old` gives way to `new`, after it has held for `elapsed`.
    pub fn replace(&mut self, old: Signal, elapsed: Time, new: Signal, now: Time) {
        self.stay.travel += (new.value() - old.value()).abs();
        let after = now - self.stay.began;
        if elapsed > 0.0 {
            self.follow(old, elapsed);
            self.stay.jump = self.stay.jump.max((new.value() - old.value_after(elapsed)).abs());
        }
        if new.bend() != 0.0 {
            self.bend = new.bend();
        } else if elapsed > 0.0 && new.slope() != old.slope() {
            self.bend = 0.5 * (new.slope() - old.after(elapsed).slope()) / elapsed;
        }
        // A rebound of less than a quantum is over before the next piece comes, but that piece is
        // much slower than the old one, and heads back when it is traced to the crossing.
        let first_slope = new.after(-after).slope();
        let rebounded = new.slope() < 0.5 * old.slope() && first_slope < -1e-9 * old.slope().abs();
        // A ball that does not rebound at all loses its speed, and at once begins to fall again.
        let stopped = !self.may_stop && new.slope() > 0.0 && first_slope < STOPPED * old.slope();
        let is_at_level = new.value() <= self.clear_depth.max(JUMPS * self.stay.jump);
        self.answer = match self.answer {
            _ if after == 0.0 && new.value() == 0.0 && new.slope() <= 0.0 => {
                Answer::PutBack { at_rest: new.slope() == 0.0 }
            }
            _ if after == 0.0 && new.slope() < 0.0 => Answer::TurnedBack,
            _ if after == 0.0 => Answer::None,
            Answer::PutBack { at_rest: true } if new.value() > 0.0 => {
                Answer::Sinking { after, depth: new.value(), gap: after }
            }
            Answer::Sinking { after, depth, gap } => {
                let step = new.value() - old.value_after(elapsed);
                let falls =
                    new.value() > old.value() && step.abs() <= 2.5 * depth && elapsed <= 1.5 * gap;
                if falls && self.stay.reach <= 9.0 * depth {
                    Answer::Sinking { after, depth, gap: elapsed }
                } else {
                    Answer::WentOn
                }
            }
            Answer::PutBack { at_rest: false } => Answer::TurnedBack,
            Answer::PutBack { .. } if new.slope() < 0.0 => Answer::TurnedBack,
            Answer::None if is_at_level && (new.slope() < 0.0 || rebounded || stopped) => {
                self.clear_depth = self.clear_depth.max(4.0 * new.value());
                Answer::TurnedBack
            }
            Answer::None => Answer::WentOn,
            Answer::PutBack { .. } if new != Signal::ZERO => Answer::WentOn,
            answer => answer,
        };
        if after == 0.0 {
            self.put_back = matches!(self.answer, Answer::PutBack { .. });
        }
    }

    fn is_turned(&self) -> bool {
        matches!(self.answer, Answer::TurnedBack | Answer::PutBack { .. })
    }

    /// Notes a crossing by the piece `depth`, which is positive on the side that it goes to.
    /// `hysteresis` is the distance between the block's levels.
    pub fn cross(&mut self, depth: Signal, hysteresis: f64, now: Time) {
        let speed = depth.slope();
        let pull = if depth.bend() == 0.0 { -self.bend } else { depth.bend() };
        let Stay { began, reach, travel, jump } = self.stay;
        let (height, duration) = (reach + hysteresis, now - began);
        let quantum = jump.max(self.previous.jump);
        let [mut opposite, earlier] = self.bounces;
        if let Some(bounces) = opposite.as_mut().filter(|bounces| bounces.low_rebounds == 0) {
            bounces.turned |= self.is_turned();
        }
        let noise = (JUMPS * quantum).max(earlier.map_or(0.0, |bounces| bounces.negligible));
        let is_high = height > 2.0 * noise + 1.5 * hysteresis;
        let is_flight = is_high && travel <= 2.0 * height + 4.0 * quantum;
        let dip = self.previous.reach;
        let goes_on =
            |bounces: &Bounces| height < bounces.height && dip <= noise.max(1e-3 * height);

        let bounces = match earlier.filter(goes_on) {
            Some(bounces) if is_flight && bounces.low_rebounds == 0 => {
                Some(bounces.with_flight(height, duration).landed(speed, pull))
            }
            Some(bounces) if !is_high => {
                Some(bounces.with_low_rebound(height + 2.0 * quantum, speed))
            }
            _ => is_flight.then(|| Bounces::new(height, duration).landed(speed, pull)),
        };
        let starts_from_rest = depth.value() == 0.0 && speed == 0.0;
        let is_in_place = duration == 0.0 && reach == 0.0;
        *self = Self {
            stay: Stay { began: now, ..Stay::default() },
            previous: self.stay,
            bounces: [bounces, opposite],
            answer: Answer::None,
            clear_depth: noise.max(2.0 * dip.min(height)),
            bend: pull,
            pull,
            may_stop: starts_from_rest || (speed > 0.0 && pull <= 0.0 && earlier.is_none()),
            in_place: if is_in_place { self.in_place.saturating_add(1) } else { 0 },
            hysteresis,
            put_back: false,
            crossed: true,
            alarm: None,
            doubtful: false,
        };
    }

    /// How long until the piece `depth` shows that a crossing went unreported, and how surely.
    fn forecast(&self, depth: Signal, now: Time) -> Option<(Time, Verdict)> {
        if !self.crossed {
            return None;
        }
        let since = now - self.stay.began;
        let reaches = |level: f64, earliest: Time, latest: Time| {
            let [value, slope, bend] = depth.coefficients();
            let delay = if value > level { 0.0 } else { roots::climbs(level - value, slope, bend) };
            (delay < NEVER && (earliest..=latest).contains(&(since + delay))).then_some(delay)
        };
        let stopped = match self.answer {
            _ if self.in_place >= BOUNCES_IN_PLACE => reaches(0.0, 0.0, NEVER),
            Answer::PutBack { at_rest: true } | Answer::Sinking { .. } if self.may_stop => None,
            // The very piece that put the signal back takes it through again.
            Answer::PutBack { .. } => reaches(0.0, 0.0, NEVER),
            // A fall from rest gets nine times as deep in three times as long. A signal that
            // waited on the level gets there much sooner, and one that never stopped much later.
            Answer::Sinking { after, depth, .. } => reaches(9.0 * depth, 1.5 * after, 4.5 * after),
            _ => None,
        };
        let stands = self.may_stop && self.answer == Answer::PutBack { at_rest: true };
        let bounced = self.bounces[0].filter(|_| !stands).and_then(|bounces| {
            let Bounces { flights, height, duration, low_rebounds, .. } = bounces;
            let through = self.clear_depth.max(JUMPS * self.stay.jump.min(height / 16.0));
            // A stone that skips and then sinks could have been reported again, and is left alone.
            let vanished = low_rebounds > 0
                || self.is_turned()
                || height * bounces.ratio <= 0.5 * through + 2.0 * self.hysteresis;
            let has_bounced = bounces.turned && low_rebounds <= LOW_REBOUNDS;
            let is_ball = bounces.geometric
                || (flights >= 2 && self.put_back)
                || (has_bounced && bounces.falls_freely(self.bend));
            let verdict = if vanished && is_ball {
                Verdict::Wrong
            } else if (self.is_turned() && low_rebounds == 0)
                || (vanished && (flights >= 2 || has_bounced))
            {
                Verdict::Doubtful
            } else {
                return None;
            };
            Some((reaches(through, 0.0, 2.0 * duration)?, verdict))
        });
        // Where no flights are on record, a kick against an unchanged pull still looks like a ball's.
        let kicked = (self.answer == Answer::TurnedBack && is_close(self.bend, self.pull))
            .then(|| Some((reaches(self.clear_depth, 0.0, NEVER)?, Verdict::Doubtful)));
        stopped.map(|delay| (delay, Verdict::Wrong)).or(bounced).or(kicked.flatten())
    }

    /// The time to the block's next event: `crossing`, unless the piece `depth` calls for an alarm
    /// before then.
    #[inline(always)]
    pub fn schedule(&mut self, depth: Signal, crossing: Time, cx: &Context) -> Time {
        // The model has the rest of this instant to put the matter right.
        let alarm = self.forecast(depth, cx.now()).map(|(delay, how)| (on_clock(cx, delay), how));
        let alarm = alarm.filter(|&(delay, _)| delay < crossing);
        self.alarm = alarm.map(|(_, verdict)| verdict);
        alarm.map_or(crossing, |(delay, _)| delay)
    }

    /// Whether the event that was scheduled is an alarm.
    pub fn has_alarm(&self) -> bool {
        self.alarm.is_some()
    }

    /// Acts on an alarm that is due, if there is one: fails the run, or keeps a warning.
    #[inline(always)]
    pub fn raise_alarm(&mut self, cx: &mut Context) {
        match self.alarm.take() {
            Some(Verdict::Wrong) => cx.fail(PILED_UP),
            Some(Verdict::Doubtful) => {
                (self.doubtful, self.answer, self.bounces[0]) = (true, Answer::WentOn, None);
            }
            None => {}
        }
    }

    pub fn warn(&self, warnings: &mut Warnings) {
        if self.doubtful {
            warnings.add(
                "after a crossing the input stopped, or turned back too little to be reported, and \
                 then went on through the level; if the model needs that second crossing, use a \
                 finer quantum, less hysteresis or a rule for coming to rest",
            );
        }
    }
}
