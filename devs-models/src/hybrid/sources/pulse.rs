//! A train of rectangular pulses.

use devs_runtime::prelude::*;

use crate::hybrid::signals::{Signal, SignalSource};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::require_resolved;

/// Is on for the first part of each period, and off for the rest.
///
/// ```
/// use devs_models::hybrid::{Integrator, Pulse};
/// use devs_runtime::prelude::*;
///
/// #[coupled(couplings(pump.output -> volume.derivative))]
/// struct Filling {
///     pump: Pulse,
///     volume: Integrator,
/// }
///
/// // 5 an hour, from 6 to 8 each day.
/// let pump = Pulse::new(24.0, 2.0).starting_at(6.0).levels(0.0, 5.0);
/// let mut sim = Simulation::builder(Filling { pump, volume: Integrator::new(0.0) }).build()?;
/// sim.run_until(72.0)?;
/// assert!((sim.model().volume.value(72.0) - 30.0).abs() < 1e-9);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SignalSource)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pulse {
    period: Time,
    width: Time,
    first: Time,
    off: f64,
    on: f64,
    /// How many edges have come by the time `due`. Rising edges have even numbers, from 0.
    edges: u64,
    due: Time,
}

impl Pulse {
    /// A signal that is 1 for `width` from each multiple of `period`, and 0 otherwise. With a
    /// period of [`NEVER`] there is one pulse.
    #[must_use]
    pub fn new(period: Time, width: Time) -> Self {
        Self { period, width, first: 0.0, off: 0.0, on: 1.0, edges: 0, due: NEVER }
    }

    /// Sets the time at which the first pulse begins, which is 0 by default.
    #[must_use]
    pub fn starting_at(self, first: Time) -> Self {
        Self { first, ..self }
    }

    /// Sets the values that stand in place of 0 and 1.
    #[must_use]
    pub fn levels(self, off: f64, on: f64) -> Self {
        Self { off, on, ..self }
    }

    /// The time of an edge. Each is computed afresh, so rounding does not add up.
    fn edge(&self, number: u64) -> Time {
        let rise =
            |pulse| if pulse == 0 { self.first } else { self.first + pulse as f64 * self.period };
        match (number / 2, number % 2) {
            (pulse, 0) if self.width > 0.0 => rise(pulse),
            (pulse, 1) if self.width < self.period => {
                (rise(pulse) + self.width).min(rise(pulse + 1))
            }
            _ => NEVER,
        }
    }
}

#[atomic]
impl Atomic for Pulse {
    fn init(&mut self, cx: &mut Context) {
        let Self { period, width, first, .. } = *self;
        require::finite(cx, "time of the first pulse", first);
        require::finite(cx, "level", self.off);
        require::finite(cx, "level", self.on);
        if period != NEVER {
            require::positive(cx, "period", period);
        }
        if !(0.0..=period).contains(&width) {
            require::refuse(cx, "width", "from 0 to the period", width);
        }
        require_resolved(cx, "width", width);
        require_resolved(cx, "time between pulses", period - width);

        // A run may start at any time, so most of the edges before it are skipped in one go.
        let repeats = 0.0 < width && width < period;
        let pulses = if repeats { ((cx.now() - first) / period - 1.0).max(0.0) } else { 0.0 };
        (self.edges, self.due) = ((2.0 * pulses.floor()) as u64, cx.now());
        if repeats && (pulses > 1e15 || first + period == first) {
            return require::refuse(cx, "period", "long enough to change the time", period);
        }
        while cx.round_time(self.edge(self.edges)) <= cx.now() {
            self.edges += 1;
        }
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.due)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(Signal::constant(if self.edges % 2 == 1 { self.on } else { self.off }));
    }

    fn internal(&mut self, _: &mut Context) {
        self.due = self.edge(self.edges);
        self.edges += 1;
    }

    fn describe(&self, state: &mut StateView) {
        state.field("due", self.due);
    }
}
