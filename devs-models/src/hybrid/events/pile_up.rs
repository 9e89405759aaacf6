//! Notices that a signal has passed a [`Threshold`](super::threshold::Threshold) unreported.
//!
//! A bouncing ball crosses its floor ever more often and rises ever less. At last a rise is too
//! small for the quantum, the hysteresis or the clock. The threshold then waits for a rise that
//! never comes, and does not report the next fall, so the ball drops through the floor.
//!
//! Signals also pass a level for good in sound models. So each crossing is judged by what led to it
//! and by how the model answered, and only strong signs fail the run. Below, a height is a distance
//! from the level on the side that the signal came from, and a depth is one on the other side.

use devs_runtime::{NEVER, Time};

use crate::hybrid::roots;
use crate::hybrid::signals::Signal;

/// A distance of this many of the signal's own jumps is more than quantisation can explain.
const JUMPS: f64 = 8.0;
/// With more low rebounds than this after a flight, the signal is sliding along the level.
const LOW_REBOUNDS: u32 = 4;

/// What a signal that goes on through the level means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Verdict {
    Doubtful,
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

/// A run of ever lower flights on one side of the level, with hardly any depth between them. A
/// flight goes up once and down once, and is well above the quantum.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Bounces {
    flights: u32,
    /// The height and duration of the last flight, and its height over that of the one before.
    height: f64,
    duration: Time,
    ratio: f64,
    /// Whether three flights have shrunk like a geometric series.
    geometric: bool,
    /// A height that is nothing beside that of the first flight.
    negligible: f64,
    /// How many rebounds have followed that were too low for flights.
    low_rebounds: u32,
    /// Whether the model has turned the signal back after a flight.
    turned: bool,
}

impl Bounces {
    fn new(height: f64, duration: Time) -> Self {
        Self {
            flights: 1,
            height,
            duration,
            ratio: 1.0,
            geometric: false,
            negligible: 1e-9 * height,
            low_rebounds: 0,
            turned: false,
        }
    }

    /// The run after one more flight.
    fn with_flight(self, height: f64, duration: Time) -> Self {
        let ratio = height / self.height;
        let is_near = |share: f64, least: f64, most: f64| 0.9 * least < share && share < 1.1 * most;
        // Durations shrink as the heights do at a constant speed, and as their roots under gravity.
        let regular = self.flights >= 2
            && is_near(ratio.ln() / self.ratio.ln(), 1.0, 1.0)
            && is_near((duration / self.duration).ln() / ratio.ln(), 0.5, 1.0);
        let (flights, geometric) = (self.flights.saturating_add(1), self.geometric || regular);
        Self { flights, height, duration, ratio, geometric, ..self }
    }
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
    /// The first piece afterwards headed back.
    TurnedBack,
    /// The signal went on, or the matter is closed.
    WentOn,
}

/// Follows the crossings of one threshold. The signal is given as its depth: positive on the side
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
    grain: f64,
    hysteresis: f64,
    /// Whether the signal was put on the level at the instant of the last crossing.
    put_back: bool,
    /// Whether there has been a crossing.
    crossed: bool,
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
            Answer::None | Answer::PutBack { .. } if new.slope() < 0.0 => Answer::TurnedBack,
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

    /// Notes a crossing. `hysteresis` is the distance between the threshold's levels.
    pub fn cross(&mut self, hysteresis: f64, now: Time) {
        let Stay { began, reach, travel, jump } = self.stay;
        let (height, duration) = (reach + hysteresis, now - began);
        let quantum = jump.max(self.previous.jump);
        let [mut opposite, earlier] = self.bounces;
        if let Some(bounces) = opposite.as_mut().filter(|bounces| bounces.low_rebounds == 0) {
            bounces.turned |= self.is_turned();
        }
        let grain = (JUMPS * quantum).max(earlier.map_or(0.0, |bounces| bounces.negligible));
        let is_high = height > 2.0 * grain + 1.5 * hysteresis;
        let is_flight = is_high && travel <= 2.0 * height + 4.0 * quantum;
        let dip = self.previous.reach;
        let goes_on =
            |bounces: &Bounces| height < bounces.height && dip <= grain.max(1e-3 * height);

        let bounces = match earlier.filter(goes_on) {
            Some(bounces) if is_flight && bounces.low_rebounds == 0 => {
                Some(bounces.with_flight(height, duration))
            }
            Some(bounces) if !is_high => {
                Some(Bounces { low_rebounds: bounces.low_rebounds.saturating_add(1), ..bounces })
            }
            _ => is_flight.then(|| Bounces::new(height, duration)),
        };
        *self = Self {
            stay: Stay { began: now, ..Stay::default() },
            previous: self.stay,
            bounces: [bounces, opposite],
            answer: Answer::None,
            grain: grain.max(2.0 * dip.min(height)),
            hysteresis,
            put_back: false,
            crossed: true,
        };
    }

    /// How long until the piece `depth` shows that a crossing went unreported, and how surely.
    pub fn alarm(&self, depth: Signal, now: Time) -> Option<(Time, Verdict)> {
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
            // The very piece that put the signal back takes it through again.
            Answer::PutBack { .. } => reaches(0.0, 0.0, NEVER),
            // A fall from rest gets nine times as deep in three times as long. A signal that
            // waited on the level gets there much sooner, and one that never stopped much later.
            Answer::Sinking { after, depth, .. } => reaches(9.0 * depth, 1.5 * after, 4.5 * after),
            _ => None,
        };
        let bounced = self.bounces[0].and_then(|bounces| {
            let Bounces { flights, height, duration, low_rebounds, .. } = bounces;
            let through = self.grain.max(JUMPS * self.stay.jump.min(height / 16.0));
            // A stone that skips and then sinks could have been reported again, and is left alone.
            let vanished = low_rebounds > 0
                || self.is_turned()
                || height * bounces.ratio <= 0.5 * through + 2.0 * self.hysteresis;
            let verdict = if vanished && (bounces.geometric || (flights >= 2 && self.put_back)) {
                Verdict::Wrong
            } else if (self.is_turned() && low_rebounds == 0)
                || (vanished && (flights >= 2 || (bounces.turned && low_rebounds <= LOW_REBOUNDS)))
            {
                Verdict::Doubtful
            } else {
                return None;
            };
            Some((reaches(through, 0.0, 2.0 * duration)?, verdict))
        });
        stopped.map(|delay| (delay, Verdict::Wrong)).or(bounced)
    }

    /// Stops watching the last crossing.
    pub fn dismiss(&mut self) {
        (self.answer, self.bounces[0]) = (Answer::WentOn, None);
    }
}
