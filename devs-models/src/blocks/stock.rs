//! An amount that is taken from and added to.

use std::collections::VecDeque;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use super::Job;
use super::job::age;
use crate::statistics::{Tally, TimeAverage};

/// A tank or a stock of goods. Takers are served in turn, and wait until their amount is there.
///
/// The inputs of one step count in this order: `put`, `fill`, `take`, `check`.
///
/// ```
/// use devs_models::prelude::*;
/// use devs_runtime::TestBench;
///
/// let mut bench = TestBench::new(Stock::new(50.0).capacity(200.0))?;
/// bench.input(1.0, |x| x.take.extend([(30.0, "van"), (40.0, "lorry")]))?;
/// bench.input(5.0, |x| x.fill.send(()))?.run()?;
/// assert_eq!(bench.sent(|y| &y.served), [(1.0, "van"), (5.0, "lorry")]);
/// assert_eq!(bench.model().level(), 160.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(
    inputs(
        /// An amount, and the job that needs it.
        take: (f64, T),
        /// An amount to add. It goes to waiting takers first, and what then finds no room is spilled.
        put: f64,
        /// Adds what brings the level to the capacity. Waiting takers are served from that.
        fill: (),
        /// Asks for the level.
        check: (),
    ),
    outputs(
        /// A job that has got its whole amount.
        served: T,
        /// The answer to the `check`s of one step: [`Stock::level`].
        level: f64,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Stock<T: Clone + 'static = Job> {
    capacity: f64,
    backlogs: bool,
    on_hand: f64,
    /// The most that was ever on hand, which bounds the rounding in `on_hand`.
    highest: f64,
    waiting: VecDeque<Taker<T>>,
    /// The sum of what the waiting takers still need.
    needed: f64,
    /// What leaves in the next step.
    served: Vec<T>,
    answer: Option<f64>,
    statistics: Statistics,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Taker<T> {
    job: T,
    need: f64,
    since: Time,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Statistics {
    on_hand: TimeAverage,
    shortage: TimeAverage,
    wait: Tally,
    deliveries: Tally,
    spilled: f64,
}

impl<T: Clone + 'static> Stock<T> {
    /// A stock that starts with this amount, and has room for any.
    pub fn new(level: f64) -> Self {
        Self {
            capacity: f64::INFINITY,
            backlogs: false,
            on_hand: level,
            highest: level,
            waiting: VecDeque::new(),
            needed: 0.0,
            served: Vec::new(),
            answer: None,
            statistics: Statistics::default(),
        }
    }

    /// A tank of this capacity that starts full.
    pub fn full(capacity: f64) -> Self {
        Self::new(capacity).capacity(capacity)
    }

    /// Limits the amount that it can hold.
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity, ..self }
    }

    /// Lets a taker have what there is and wait for the rest, as in inventory theory. What is still
    /// owed counts as a negative [`level`](Self::level).
    pub fn backlogged(self) -> Self {
        Self { backlogs: true, ..self }
    }

    /// The amount on hand, or minus the backlog if the stock is [`backlogged`](Self::backlogged).
    #[must_use]
    pub fn level(&self) -> f64 {
        if self.backlogs { self.on_hand - self.needed } else { self.on_hand }
    }

    /// The takers that wait.
    #[must_use]
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// The time average of the amount on hand, up to `now`.
    #[must_use]
    pub fn mean_on_hand(&self, now: Time) -> f64 {
        self.statistics.on_hand.mean(now)
    }

    /// The time average of the amount that waiting takers still need, up to `now`.
    #[must_use]
    pub fn mean_shortage(&self, now: Time) -> f64 {
        self.statistics.shortage.mean(now)
    }

    /// How long each taker waited that has been served.
    #[must_use]
    pub fn wait(&self) -> &Tally {
        &self.statistics.wait
    }

    /// The amount of each `put` and `fill`.
    #[must_use]
    pub fn deliveries(&self) -> &Tally {
        &self.statistics.deliveries
    }

    /// The amount that found no room.
    #[must_use]
    pub fn spilled(&self) -> f64 {
        self.statistics.spilled
    }

    fn add(&mut self, amount: f64, cx: &mut Context) {
        self.statistics.deliveries.record(amount);
        self.on_hand += amount;
        self.highest = self.highest.max(self.on_hand);
        self.serve(cx);
        if self.on_hand > self.capacity {
            self.statistics.spilled += self.on_hand - self.capacity;
            self.on_hand = self.capacity;
        }
    }

    fn serve(&mut self, cx: &mut Context) {
        while let Some(first) = self.waiting.front_mut() {
            // A shortfall this small is rounding: a stock of 0.3 serves three takers of 0.1.
            let rounding = (self.highest * 1e-11).min(first.need * 1e-6).min(1e-3);
            let is_enough = first.need <= self.on_hand + rounding;
            if is_enough || self.backlogs {
                let taken = first.need.min(self.on_hand);
                self.needed -= if is_enough { first.need } else { taken };
                (self.on_hand, first.need) = (self.on_hand - taken, first.need - taken);
            }
            if !is_enough {
                return;
            }
            self.statistics.wait.record(age(first.since, cx));
            self.served.extend(self.waiting.pop_front().map(|taker| taker.job));
        }
        self.needed = 0.0;
    }

    fn receive(&mut self, x: Inputs<Self>, cx: &mut Context) -> Result<(), String> {
        for amount in x.put {
            self.add(checked(amount, "an amount to put")?, cx);
        }
        for () in x.fill {
            if self.capacity == f64::INFINITY {
                return Err(
                    "`fill` needs a stock with a `capacity`; give it one, or use `put`".into()
                );
            }
            self.add(self.capacity - self.level(), cx);
        }
        for (need, job) in x.take {
            if checked(need, "an amount to take")? > self.capacity && !self.backlogs {
                return Err(format!(
                    "a taker needs {need} at once, but the capacity is {}; raise it, or make the \
                     stock `backlogged`",
                    self.capacity
                ));
            }
            self.needed += need;
            self.waiting.push_back(Taker { job, need, since: cx.now() });
        }
        self.serve(cx);
        if !x.check.is_empty() {
            self.answer = Some(self.level());
        }
        Ok(())
    }
}

fn checked(amount: f64, what: &str) -> Result<f64, String> {
    if (0.0..f64::INFINITY).contains(&amount) {
        return Ok(amount);
    }
    Err(format!("{what} must be finite and 0 or more, but is {amount}"))
}

#[atomic]
impl<T: Clone + 'static> Atomic for Stock<T> {
    fn init(&mut self, cx: &mut Context) {
        let Self { on_hand, capacity, .. } = *self;
        if let Err(cause) = checked(on_hand, "the first level") {
            cx.fail(cause);
        } else if capacity < on_hand || capacity.is_nan() {
            cx.fail(format_args!("the capacity {capacity} cannot hold the first level, {on_hand}"));
        }
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        if self.served.is_empty() && self.answer.is_none() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.served.extend(self.served.iter().cloned());
        y.level.extend(self.answer);
    }

    fn internal(&mut self, _: &mut Context) {
        self.served.clear();
        self.answer = None;
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        if let Err(cause) = self.receive(x, cx) {
            cx.fail(cause);
        }
        self.statistics.on_hand.set(cx.now(), self.on_hand);
        self.statistics.shortage.set(cx.now(), self.needed);
    }

    fn reset_statistics(&mut self, now: Time) {
        self.statistics = Statistics {
            on_hand: TimeAverage::new(now, self.on_hand),
            shortage: TimeAverage::new(now, self.needed),
            ..Statistics::default()
        };
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state.message::<(f64, T)>(|(amount, job), view| {
            view.field("amount", amount).generic("job", job);
        });
        state.field("level", self.level()).field("waiting", self.waiting.len());
    }

    fn phase(&self, phase: &mut Phase) {
        let needs = Vec::from_iter(self.waiting.iter().map(|taker| taker.need));
        phase.add("on_hand", self.on_hand).add("needs", needs);
        if !self.served.is_empty() || self.answer.is_some() {
            phase.add("served", self.served.len()).add("answer", self.answer);
        }
        let waiting = self.waiting.iter().map(|taker| &taker.job);
        phase.debug::<Job>().messages("jobs", self.served.iter().chain(waiting));
    }
}
