//! Curves over time: their windows, and the value that a run gives each window.

use devs_runtime::{NEVER, Time};
use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::numbers::tidy;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Curve {
    pub name: String,
    pub doc: String,
    pub kind: CurveKind,
    /// The length of a window.
    pub window: Time,
}

/// What a curve's function reads from the model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CurveKind {
    /// A value at one instant. A window gets the value at its end.
    Sample,
    /// A time average since the warm-up. A window gets the average within it.
    Mean,
    /// A running total. A window gets its growth per unit of time.
    Rate,
}

/// The windows of a curve in one run. They meet at the multiples of their length, so the first and
/// the last may be shorter.
#[derive(Clone, Copy)]
pub(crate) struct Windows {
    from: Time,
    until: Time,
    length: Time,
    pub count: usize,
}

impl Curve {
    /// The windows between two times. A run with no end has none, and a very long one has windows
    /// of a multiple of the declared length.
    pub(crate) fn windows(&self, from: Time, until: Time) -> Windows {
        let declared = (until - from) / self.window;
        let length = self.window * (declared / limits::WINDOWS as f64).ceil().max(1.0);
        let count = tidy(until / length).ceil() - tidy(from / length).floor();
        let count = if until == NEVER || until <= from { 0 } else { count as usize };
        Windows { from, until, length, count: count.min(limits::WINDOWS + 2) }
    }
}

impl Windows {
    /// Where a window starts, which is where the one before it ends.
    pub(crate) fn edge(&self, window: usize) -> Time {
        match window {
            0 => self.from,
            _ if window >= self.count => self.until,
            _ => {
                let multiple = tidy(self.from / self.length).floor() + window as f64;
                tidy(multiple * self.length).clamp(self.from, self.until)
            }
        }
    }
}

/// Fills in a curve's values while a run goes on.
pub(crate) struct Recorder<'a> {
    kind: CurveKind,
    windows: Windows,
    values: &'a mut [f64],
    done: usize,
    /// When the measured time began.
    since: Time,
    /// The time of the last reading, and the total then.
    last: (Time, f64),
}

impl<'a> Recorder<'a> {
    /// `read` gives the curve's function at time `since`.
    pub(crate) fn new(
        kind: CurveKind,
        windows: Windows,
        values: &'a mut [f64],
        since: Time,
        read: impl FnOnce() -> f64,
    ) -> Self {
        let total = if kind == CurveKind::Rate { read() } else { 0.0 };
        Self { kind, windows, values, done: 0, since, last: (since, total) }
    }

    /// The end of the open window, or `None` after the last.
    pub(crate) fn next_stop(&self) -> Option<Time> {
        (self.done < self.windows.count).then(|| self.windows.edge(self.done + 1))
    }

    /// Closes the open window with the curve's function at time `now`.
    pub(crate) fn record(&mut self, now: Time, reading: f64) {
        let total = match self.kind {
            CurveKind::Mean if now == self.since => 0.0,
            CurveKind::Mean => reading * (now - self.since),
            CurveKind::Sample | CurveKind::Rate => reading,
        };
        let (then, before) = std::mem::replace(&mut self.last, (now, total));
        // Turning a mean back into a total rounds it, which must not show in an empty window.
        let is_rounding = (total - before).abs() <= 4.0 * f64::EPSILON * total.abs();
        self.values[self.done] = match self.kind {
            CurveKind::Sample => reading,
            CurveKind::Mean if is_rounding && total.is_finite() => 0.0 / (now - then),
            CurveKind::Mean | CurveKind::Rate => (total - before) / (now - then),
        };
        self.done += 1;
    }
}
