//! Answers to a model's draws, which follow a script so that every outcome can be visited in turn.
//!
//! `bernoulli` and `choose` branch. `exponential` returns a value that can be recognised later. If
//! the component has other timers, it branches too, over its place in their order.

use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};
use devs_runtime::reflect::Probe;
use devs_runtime::{Stream, Time};

use super::quantiles::{Placement, TAIL, weighted_normal};
use super::sampling::Means;
use super::state::{TICK, Timer, rounding};

/// A transition that branches more often is taken to be in a loop.
pub(super) const MAX_DRAWS: u32 = 256;

/// One way through the draws of a move.
#[derive(Clone, Default)]
pub(crate) struct Script {
    /// At each branch, the alternative taken and whether another follows it.
    pub choices: Vec<(u32, bool)>,
    /// The mean of each delay that is treated as exponential, by the number of its transition.
    pub means: Vec<(u32, Time)>,
}

impl Script {
    pub fn clear(&mut self) {
        self.choices.clear();
        self.means.clear();
    }

    /// Turns to the next outcome, if there is one.
    pub fn advance(&mut self) -> bool {
        self.means.clear();
        while let Some((taken, more)) = self.choices.pop() {
            if more {
                self.choices.push((taken + 1, false));
                return true;
            }
        }
        false
    }
}

/// Which alternative a branch takes where the script has none yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choosing {
    First,
    /// At random, with the same chance for each, so that rare branches are not rare.
    Evenly,
    /// At random, as in a simulation.
    ByWeight,
}

/// The lengths of exponential draws. A model that uses them for anything but waiting behaves
/// differently when they are far from ordinary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lengths {
    Ordinary,
    Short,
    Long,
    Mixed,
}

/// What one transition has drawn.
#[derive(Default)]
pub(super) struct Drawn {
    pub leaf: u32,
    pub now: Time,
    pub like_timers: bool,
    /// Where continuous draws fall while a mean is measured.
    pub placement: Option<Placement>,
    /// Whether an exponential draw must not pass for a timer as it is.
    pub is_measured: bool,
    /// The number of continuous draws, of all kinds.
    pub placed: u32,
    /// The number of branches and of draws other than exponential ones.
    pub count: u32,
    pub exponentials: u32,
    /// The last use of `uniform`, `normal` or `Sampled`.
    pub continuous: Option<&'static str>,
    /// The last call that went to the stream.
    pub opaque: Option<&'static str>,
    /// Whether a draw had to fall between two timers that rounding cannot keep apart.
    pub no_room: bool,
    /// Whether a sampled duration has no mean that can be estimated.
    pub heavy_tailed: bool,
}

pub(crate) struct Draws {
    pub script: Script,
    /// The branches passed in this move.
    pub branches: usize,
    /// The chance of the alternatives taken.
    pub probability: f64,
    /// How much the values that a placement gave count for, in a mean over placements.
    pub weight: f64,
    pub choosing: Choosing,
    pub lengths: Lengths,
    pub random: Xoshiro256PlusPlus,
    pub(super) drawn: Drawn,
    /// The timers of the component in transition, from the earliest to the latest.
    pub(super) timers: Vec<Timer>,
    /// Varies the values of exponential draws from one event to the next.
    pub(super) salt: u32,
    /// The means of sampled durations, if they may be treated as exponential.
    means: Option<Means>,
}

impl Draws {
    pub fn new(assume_exponential: bool) -> Self {
        Self {
            script: Script::default(),
            branches: 0,
            probability: 1.0,
            weight: 1.0,
            choosing: Choosing::First,
            lengths: Lengths::Ordinary,
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            drawn: Drawn::default(),
            timers: Vec::new(),
            salt: 0,
            means: assume_exponential.then(Means::default),
        }
    }

    /// Gives each `Sampled` delay the mean 1, which saves estimating it.
    pub fn skip_sampling(&mut self) {
        self.means = None;
    }

    /// Whether the last transition failed for want of room between timers.
    pub fn lacks_room(&self) -> bool {
        self.drawn.no_room
    }

    /// Counts a draw. Past the limit the answers are random, so that the model's loop ends.
    fn in_loop(&mut self) -> bool {
        self.drawn.count = self.drawn.count.saturating_add(1);
        self.drawn.count > MAX_DRAWS
    }

    /// The position of the weight that the script takes.
    fn branch(&mut self, weights: &[f64]) -> usize {
        let (mut count, mut total) = (0, 0.0);
        for &weight in weights {
            (count, total) = (count + usize::from(weight > 0.0), total + weight);
        }
        let possible = || (0..weights.len()).filter(|&at| weights[at] > 0.0);
        let taken = if count == 1 {
            0
        } else if self.in_loop() {
            self.random.random_range(0..count)
        } else {
            if self.branches == self.script.choices.len() {
                let taken = match self.choosing {
                    Choosing::First => 0,
                    Choosing::Evenly => self.random.random_range(0..count),
                    Choosing::ByWeight => self.pick(possible().map(|at| weights[at]), total),
                };
                self.script.choices.push((taken as u32, false));
            }
            let (taken, more) = &mut self.script.choices[self.branches];
            self.branches += 1;
            *more = *taken as usize + 1 < count;
            *taken as usize
        };
        let taken = taken.min(count - 1);
        let at = if count == weights.len() { taken } else { possible().nth(taken).unwrap_or(0) };
        self.probability *= weights[at] / total;
        at
    }

    /// A random position, with a chance in proportion to its weight.
    pub fn pick(&mut self, weights: impl Iterator<Item = f64>, total: f64) -> usize {
        let (mut left, mut last) = (total * self.random.random::<f64>(), 0);
        for (at, weight) in weights.enumerate() {
            (left, last) = (left - weight, at);
            if left < 0.0 {
                break;
            }
        }
        last
    }

    /// How many running timers a new one outlasts.
    fn place(&mut self, rate: f64) -> usize {
        let running = self.timers.len();
        let alike = || self.timers.iter().all(|timer| timer.rate == rate);
        if running == 0 || self.drawn.like_timers && alike() {
            return running;
        }
        // It outlasts each in turn unless it wins the race with that one and all the later ones.
        let mut later = vec![0.0; running + 1];
        for (at, timer) in self.timers.iter().enumerate().rev() {
            later[at] = later[at + 1] + timer.rate;
        }
        let mut reached = 1.0;
        for weight in &mut later {
            let total = rate + *weight;
            (*weight, reached) = (reached * rate / total, reached * *weight / total);
        }
        // The last place comes first, as it leaves the most room between timers.
        later.reverse();
        running - self.branch(&later)
    }

    /// A length that no model has as a constant, with few enough bits for sums to be exact.
    fn recognisable(&mut self, rate: f64, after: Time) -> Time {
        self.salt = self.salt.wrapping_add(1);
        let length =
            1.0 + f64::from(self.salt.wrapping_mul(0x9E37_79B9) >> 12 | 1) / f64::from(1 << 20);
        let scale = match self.lengths {
            Lengths::Ordinary => return length,
            Lengths::Short => 1e-5,
            Lengths::Long => 16.0,
            Lengths::Mixed => [1e-5, 0.3, 16.0][self.random.random_range(0..3)],
        };
        (length * (scale / rate).max(1e6 * rounding(after)) / TICK).ceil().max(1024.0) * TICK
    }

    /// The value of a continuous draw, which is its mean unless a delay is being measured.
    fn placed(&mut self, bulk: (f64, f64), quantile: impl FnOnce(f64) -> f64) -> f64 {
        self.drawn.placed += 1;
        self.drawn.placement.map_or(bulk.0, |at| at.value(self.drawn.placed - 1, bulk, quantile))
    }
}

impl Probe for Draws {
    fn exponential(&mut self, rate: f64) -> Time {
        if rate == f64::INFINITY {
            return 0.0;
        }
        self.drawn.exponentials += 1;
        if self.drawn.count > MAX_DRAWS {
            return -(1.0 - self.random.random::<f64>()).ln() / rate;
        }
        let Drawn { leaf, now, .. } = self.drawn;
        let place = self.place(rate);
        let after = place.checked_sub(1).map_or(now, |before| self.timers[before].due);
        let due = match self.timers.get(place) {
            Some(next) => after.midpoint(next.due),
            None => after + self.recognisable(rate, after),
        };
        self.drawn.no_room |= due - after < 16.0 * rounding(due);
        self.timers.insert(place, Timer { leaf, unused: true, due, rate });
        if self.drawn.placement.is_some() {
            return self.placed((1.0, 1.0), |level| -(-level).ln_1p()) / rate;
        }
        if self.drawn.is_measured { 0.75 * (due - now) } else { due - now }
    }

    fn bernoulli(&mut self, probability: f64) -> bool {
        self.branch(&[probability, 1.0 - probability]) == 0
    }

    fn choose(&mut self, weights: &[f64]) -> usize {
        self.branch(weights)
    }

    fn unit_uniform(&mut self) -> f64 {
        self.drawn.continuous = Some("uniform");
        if self.in_loop() { self.random.random() } else { self.placed((0.5, 0.5), |level| level) }
    }

    fn standard_normal(&mut self) -> f64 {
        self.drawn.continuous = Some("normal");
        if self.in_loop() {
            return self.random.random_range(-8.0..8.0);
        }
        let mut weight = 1.0;
        let value = self.placed((0.0, 3.0), |level| {
            let (value, ratio) = weighted_normal(level);
            weight = ratio;
            value
        });
        self.weight *= weight;
        value
    }

    fn duration(&mut self, sample: &dyn Fn(&mut Stream) -> Time) -> Time {
        self.drawn.continuous = Some("Sampled");
        if self.in_loop() {
            return sample(&mut Stream::starting_with(self.random.random()));
        }
        let Some(means) = &mut self.means else { return 1.0 };
        let Some(summary) = means.of(sample) else {
            self.drawn.heavy_tailed = true;
            return 1.0;
        };
        self.placed((summary.mean, summary.mean), |level| match level {
            ..=TAIL => summary.least,
            _ if level >= 1.0 - TAIL => summary.largest,
            _ => {
                // Samplers use a word's low bits too.
                let low = level.to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24;
                sample(&mut Stream::starting_with((level * 2.0_f64.powi(64)) as u64 ^ low))
            }
        })
    }

    fn opaque(&mut self, method: &'static str) {
        self.drawn.opaque = Some(method);
    }
}
