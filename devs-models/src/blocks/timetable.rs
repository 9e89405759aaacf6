//! Intervals that follow a list of times.

use std::fmt;

use devs_runtime::times::TimeSource;
use devs_runtime::{Context, NEVER, Time};

/// The intervals that make a [`Generator`](super::Generator) send at the listed times, and then
/// never again. Times that pass before the run starts, or while the generator is stopped, are
/// skipped.
///
/// ```
/// use devs_models::blocks::{Generator, Job, Timetable};
/// use devs_runtime::Simulation;
///
/// let arrivals = Generator::<Job, _>::new(Timetable::new([0.5, 2.0, 2.0])?);
/// let mut sim = Simulation::builder(arrivals).build()?;
/// sim.run()?;
/// assert_eq!((sim.model().generated(), sim.now()), (3, 2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Timetable {
    times: Vec<Time>,
    /// The entry that the last interval led to.
    pending: usize,
    /// When that interval ends: at the entry, rounded to the run's resolution.
    due: Option<Time>,
}

impl Timetable {
    /// A timetable of these times. They may repeat.
    ///
    /// # Errors
    /// If a time is not finite, or is before the one ahead of it.
    pub fn new(times: impl IntoIterator<Item = Time>) -> Result<Self, BadTime> {
        let times = Vec::from_iter(times);
        let mut previous = Time::MIN;
        for (position, &time) in times.iter().enumerate() {
            if !(previous..NEVER).contains(&time) {
                return Err(BadTime { position, time, previous });
            }
            previous = time;
        }
        Ok(Self { times, pending: 0, due: None })
    }

    /// The listed times.
    #[must_use]
    pub fn times(&self) -> &[Time] {
        &self.times
    }

    pub(super) fn pending(&self) -> usize {
        self.pending
    }
}

impl TimeSource for Timetable {
    #[inline]
    fn draw(&mut self, cx: &mut Context) -> Time {
        let now = cx.now();
        if self.due == Some(now) {
            self.pending += 1;
        } else {
            let passed = self.times.partition_point(|&time| cx.round_time(time) < now);
            self.pending = self.pending.max(passed);
        }
        self.due = self.times.get(self.pending).map(|&time| cx.round_time(time).max(now));
        self.due.map_or(NEVER, |due| due - now)
    }

    #[inline]
    fn ends_at(&self) -> Option<Time> {
        self.due
    }
}

/// Leaves out the list, which may be millions of entries long.
impl fmt::Debug for Timetable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Timetable")
            .field("len", &self.times.len())
            .field("pending", &self.pending)
            .finish_non_exhaustive()
    }
}

/// A list of times that is not finite and in order.
#[derive(Clone, Debug, PartialEq)]
pub struct BadTime {
    position: usize,
    time: Time,
    previous: Time,
}

impl BadTime {
    /// The position of the first bad time, counted from 0.
    #[must_use]
    pub fn position(&self) -> usize {
        self.position
    }
}

impl fmt::Display for BadTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { position, time, previous } = self;
        write!(f, "entry {} of the list of times is {time}, ", position + 1)?;
        if time.is_finite() {
            write!(f, "which is before the {previous} ahead of it")
        } else {
            f.write_str("but times must be finite")
        }
    }
}

impl std::error::Error for BadTime {}
