//! Poisson arrivals whose rate varies in time.

use devs_runtime::rand_distr::Exp1;
use devs_runtime::times::TimeSource;
use devs_runtime::{Context, NEVER, Time};

/// The intervals of a Poisson stream whose rate follows a table. The table begins at time 0 and
/// repeats, unless its last window lasts for [`NEVER`].
///
/// ```
/// use devs_models::prelude::*;
///
/// // A rush of 900 in the first hour of every three, with time in minutes.
/// let arrivals = Arrivals::new(RateTable::per_window(60.0, [900.0, 0.0, 0.0]));
/// let mut sim = Simulation::builder(arrivals).build()?;
/// sim.run_until(179.0)?;
/// assert!((800..1000).contains(&sim.model().generated()) && sim.next_event() > 180.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RateTable {
    windows: Vec<Window>,
    period: Time,
    expected_per_period: f64,
    /// Whether the first draw has checked the table.
    checked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Window {
    rate: f64,
    length: Time,
    start: Time,
    /// The mean number of arrivals from time 0 to `start`.
    expected_before: f64,
}

impl RateTable {
    /// A table of windows, each with its rate per unit of time and its length.
    #[must_use]
    pub fn new(rates_and_lengths: impl IntoIterator<Item = (f64, Time)>) -> Self {
        let mut table =
            Self { windows: Vec::new(), period: 0.0, expected_per_period: 0.0, checked: false };
        for (rate, length) in rates_and_lengths {
            let (start, expected_before) = (table.period, table.expected_per_period);
            table.windows.push(Window { rate, length, start, expected_before });
            table.period += length;
            table.expected_per_period += if rate == 0.0 { 0.0 } else { rate * length };
        }
        table
    }

    /// A table of windows of one length, each with its mean number of arrivals.
    #[must_use]
    pub fn per_window<N: Copy + Into<f64>>(length: Time, counts: impl AsRef<[N]>) -> Self {
        Self::new(counts.as_ref().iter().map(|&count| (count.into() / length, length)))
    }

    /// Ends the arrivals with the table, which would otherwise repeat.
    #[must_use]
    pub fn once(self) -> Self {
        let windows = self.windows.iter().map(|window| (window.rate, window.length));
        Self::new(windows.chain((self.period < NEVER).then_some((0.0, NEVER))))
    }

    /// The time by which `more` arrivals are expected after `now`.
    fn time_when_expected(&self, now: Time, more: f64) -> Time {
        let repeats = self.period < NEVER;
        let offset = if repeats { now.rem_euclid(self.period) } else { now.max(0.0) };
        let mut table_start = if repeats { now - offset } else { 0.0 };
        let window = self.last_window(|window| window.start <= offset);
        let mut expected = window.expected_before + window.rate * (offset - window.start) + more;
        if expected >= self.expected_per_period {
            if !repeats || self.expected_per_period == 0.0 {
                return NEVER;
            }
            table_start += expected.div_euclid(self.expected_per_period) * self.period;
            expected = expected.rem_euclid(self.expected_per_period);
        }
        // Windows of rate 0 tie with the one after them, so none of them is the last that fits.
        let window = self.last_window(|window| window.expected_before <= expected);
        table_start + window.start + (expected - window.expected_before) / window.rate
    }

    fn last_window(&self, fits: impl Fn(&Window) -> bool) -> &Window {
        &self.windows[self.windows.partition_point(fits).saturating_sub(1)]
    }
}

impl TimeSource for RateTable {
    fn draw(&mut self, cx: &mut Context) -> Time {
        // The first draw checks the table, for blocks that do not do so before the run.
        if !self.checked {
            if let Err(cause) = self.check() {
                cx.fail(cause);
                return NEVER;
            }
            self.checked = true;
        }
        // With `cx.exponential`, Markov analysis could take the stream for one of constant rate.
        let more = cx.sample(Exp1);
        (self.time_when_expected(cx.now(), more) - cx.now()).max(0.0)
    }

    fn check_parameters(&self, cx: &mut Context) {
        self.check().unwrap_or_else(|cause| cx.fail(cause));
    }
}

impl RateTable {
    fn check(&self) -> Result<(), String> {
        if self.windows.is_empty() {
            return Err("a table of rates needs at least one window".to_owned());
        }
        let is_sound = |window: &Window| {
            (0.0..NEVER).contains(&window.rate) && window.length > 0.0 && window.start < NEVER
        };
        let Some(at) = self.windows.iter().position(|window| !is_sound(window)) else {
            return Ok(());
        };
        let Window { rate, length, .. } = self.windows[at];
        Err(format!(
            "window {} of the table has the rate {rate} and the length {length}, but rates must be \
             finite and 0 or more, lengths above 0, and only the last may be endless",
            at + 1
        ))
    }
}
