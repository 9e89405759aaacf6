//! White noise.

use devs_runtime::prelude::*;

use crate::hybrid::signals::{Signal, SignalSource};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{Grid, until};

/// Sends an independent Gaussian value at the start and after every period.
#[atomic(ports = SignalSource)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct GaussianNoise {
    mean: f64,
    variance: f64,
    grid: Grid,
    next: f64,
    timer: Timer,
}

impl GaussianNoise {
    /// Noise of mean 0 and this variance, which holds each value for `period`.
    #[must_use]
    pub fn new(variance: f64, period: Time) -> Self {
        Self { mean: 0.0, variance, grid: Grid::new(period), next: 0.0, timer: Timer::default() }
    }

    /// Sets the mean.
    #[must_use]
    pub fn mean(self, mean: f64) -> Self {
        Self { mean, ..self }
    }

    #[inline(always)]
    fn prepare(&mut self, cx: &mut Context) {
        self.next = cx.normal(self.mean, self.variance.sqrt());
        self.timer.hold(until(cx, self.grid.point()));
    }
}

#[atomic]
impl Atomic for GaussianNoise {
    fn init(&mut self, cx: &mut Context) {
        require::finite(cx, "mean", self.mean);
        require::not_negative(cx, "variance", self.variance);
        self.grid.start_events(cx);
        self.prepare(cx);
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.grid.point())
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(Signal::constant(self.next));
    }

    fn internal(&mut self, cx: &mut Context) {
        self.grid.pass();
        self.prepare(cx);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("next", self.next);
    }
}
