//! From continuous time to discrete time.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use crate::hybrid::signals::Signal;
use crate::hybrid::support::hint::rarely;
use crate::hybrid::support::timing::{Grid, until};

/// Sends the value of its input as a constant, periodically or on a trigger.
///
/// If the input jumps at the instant of a periodic sample, but later in the order of events, a
/// second sample follows at once. What is held is thus the value after the jump, however ties are
/// broken. A triggered sample is taken once, so it can be used to reset its own source.
#[atomic(
    inputs(
        input: Signal,
        /// Takes a sample now.
        trigger: (),
    ),
    outputs(output: Signal),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SampleHold {
    grid: Option<Grid>,
    input: Signal,
    held: f64,
    /// Runs to the next periodic sample.
    timer: Timer,
    /// No time has passed since the last periodic sample.
    just_sampled: bool,
    /// A sample is due that is not on the grid.
    extra: bool,
    /// Adding the timer to the time would miss the next point of the grid by rounding.
    #[cfg_attr(feature = "serde", serde(default))]
    inexact: bool,
}

impl SampleHold {
    /// A block that samples at the start, after every `period`, and on each trigger.
    #[must_use]
    pub fn every(period: Time) -> Self {
        Self { grid: Some(Grid::new(period)), ..Self::on_trigger() }
    }

    /// A block that samples only on a trigger.
    #[must_use]
    pub fn on_trigger() -> Self {
        Self {
            grid: None,
            input: Signal::ZERO,
            held: 0.0,
            timer: Timer::default(),
            just_sampled: false,
            extra: false,
            inexact: false,
        }
    }

    /// The last sample.
    #[must_use]
    pub fn held(&self) -> f64 {
        self.held
    }
}

#[atomic]
impl Atomic for SampleHold {
    fn init(&mut self, cx: &mut Context) {
        if let Some(grid) = &mut self.grid {
            grid.start_events(cx);
            self.timer.hold(0.0);
        }
    }

    fn time_advance(&self) -> Time {
        if self.extra { 0.0 } else { self.timer.remaining() }
    }

    fn event_time(&self) -> Option<Time> {
        if !self.inexact {
            return None;
        }
        rarely();
        self.grid.filter(|_| !self.extra && self.timer.remaining() > 0.0).map(|grid| grid.point())
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(self.input.value_after(self.time_advance()).into());
    }

    fn internal(&mut self, cx: &mut Context) {
        let elapsed = self.time_advance();
        self.input = self.input.after(elapsed);
        (self.held, self.extra) = (self.input.value(), false);
        if let Some(grid) = &mut self.grid {
            if self.timer.remaining() == elapsed {
                grid.pass();
                self.just_sampled = true;
            }
            self.timer.hold(until(cx, grid.point()));
            self.inexact = cx.now() + self.timer.remaining() != grid.point();
        }
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
        self.timer.resume(elapsed);
        self.input = x.input.last().copied().unwrap_or(self.input.after(elapsed));
        if self.just_sampled {
            rarely();
            self.just_sampled = elapsed == 0.0;
            self.extra |= self.just_sampled && self.input.value() != self.held;
        }
        if !x.trigger.is_empty() {
            self.extra = true;
        }
    }

    fn warnings(&self, warnings: &mut Warnings) {
        warnings.if_loose("input", "every sample is 0");
        if self.grid.is_none() {
            warnings.if_loose("trigger", "no sample is ever taken; couple it, or use `every`");
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.field("input", self.input).field("held", self.held);
    }
}
