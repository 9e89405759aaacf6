//! A periodic signal.

use devs_runtime::prelude::*;
use devs_runtime::{Phase, Warnings};

use super::ports::warn_if_never_started;

/// Sends `tick` once in each period, for reviews, inspections and shifts.
///
/// Each tick's time is computed from the first, so rounding does not build up. `stop` cancels the
/// pending tick, and `start` begins a fresh period unless one is running. If both come at once,
/// `stop` wins.
///
/// ```
/// use devs_models::prelude::*;
/// use devs_runtime::TestBench;
///
/// let mut bench = TestBench::new(Clock::every(24.0).first_at(8.0))?;
/// bench.run_until(60.0)?;
/// assert_eq!(bench.sent(|y| &y.tick), [(8.0, ()), (32.0, ()), (56.0, ())]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(inputs(start: (), stop: ()), outputs(tick: ()))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Clock {
    period: Time,
    first: Option<Time>,
    running: bool,
    /// Whether it has ever been running. If not, a loose `start` gets a warning.
    has_run: bool,
    /// The next tick comes `periods` periods after this time.
    origin: Time,
    periods: u64,
    ticks: u64,
}

impl Clock {
    /// A clock whose first tick comes one period into the run.
    pub fn every(period: Time) -> Self {
        Self {
            period,
            first: None,
            running: true,
            has_run: true,
            origin: 0.0,
            periods: 1,
            ticks: 0,
        }
    }

    /// Makes the first tick come at this time.
    pub fn first_at(self, time: Time) -> Self {
        Self { first: Some(time), ..self }
    }

    /// Makes it wait for `start`.
    pub fn stopped(self) -> Self {
        Self { running: false, has_run: false, ..self }
    }

    /// The ticks sent.
    #[must_use]
    pub fn ticks(&self) -> u64 {
        self.ticks
    }
}

#[atomic]
impl Atomic for Clock {
    fn init(&mut self, cx: &mut Context) {
        let (now, period) = (cx.now(), self.period);
        (self.origin, self.periods) = self.first.map_or((now, 1), |first| (first, 0));
        if !(period > 0.0 && period < NEVER) {
            cx.fail(format_args!("the period must be finite and above 0, but is {period}"));
        } else if self.first.is_some() && !self.running {
            cx.fail("`first_at` and `stopped` exclude each other");
        } else if cx.round_time(self.origin) < now || self.origin.is_nan() {
            cx.fail(format_args!("`first_at` is {}, but the run starts at {now}", self.origin));
        }
    }

    fn event_time(&self) -> Option<Time> {
        Some(if self.running { self.origin + self.periods as f64 * self.period } else { NEVER })
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.tick.send(());
    }

    fn internal(&mut self, _: &mut Context) {
        self.periods += 1;
        self.ticks += 1;
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        if !self.running {
            (self.origin, self.periods) = (cx.now(), 1);
        }
        self.running = x.stop.is_empty();
        self.has_run |= self.running;
    }

    fn reset_statistics(&mut self, _: Time) {
        self.ticks = 0;
    }

    fn warnings(&self, warnings: &mut Warnings) {
        if !self.has_run {
            warn_if_never_started(warnings);
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.field("running", self.running).field("ticks", self.ticks);
    }

    fn phase(&self, phase: &mut Phase) {
        if self.running {
            phase
                .refuse("a clock's period is not exponential; use `Arrivals::poisson` for a chain");
        }
    }
}
