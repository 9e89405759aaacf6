//! A source that plays back a log.

use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::TimeSource;

use super::{BadTime, Generated, Job, Timetable};

/// Sends each message of a list at its time, one step each: the reverse of a
/// [`Recorder`](super::Recorder). Messages dated before the start of the run are skipped.
///
/// ```
/// use devs_models::blocks::Replay;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Replay::new([(1.0, "open"), (9.0, "close")])?).build()?;
/// sim.run_until(5.0)?;
/// assert_eq!((sim.model().sent(), sim.next_event()), (1, 9.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[atomic(outputs(job: T))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Replay<T: Clone + 'static = Job> {
    times: Timetable,
    messages: Vec<T>,
    timer: Timer,
    sent: u64,
}

impl<T: Clone + 'static> Replay<T> {
    /// A replay of these messages, each with its time.
    ///
    /// # Errors
    /// If a time is not finite, or is before the one ahead of it.
    pub fn new(records: impl IntoIterator<Item = (Time, T)>) -> Result<Self, BadTime> {
        let (times, messages): (Vec<_>, _) = records.into_iter().unzip();
        Ok(Self { times: Timetable::new(times)?, messages, timer: Timer::default(), sent: 0 })
    }

    /// A replay of one new message at each of these times.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn arrivals(times: impl IntoIterator<Item = Time>) -> Result<Self, BadTime>
    where
        T: Generated,
    {
        Self::new((0..).zip(times).map(|(number, time)| (time, T::generated(number, time))))
    }

    /// The messages sent.
    #[must_use]
    pub fn sent(&self) -> u64 {
        self.sent
    }
}

#[atomic]
impl<T: Clone + 'static> Atomic for Replay<T> {
    fn init(&mut self, cx: &mut Context) {
        self.timer.hold(self.times.draw(cx));
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn event_time(&self) -> Option<Time> {
        self.times.ends_at()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.job.extend(self.messages.get(self.times.pending()).cloned());
    }

    fn internal(&mut self, cx: &mut Context) {
        self.sent += 1;
        self.timer.hold(self.times.draw(cx));
    }

    fn reset_statistics(&mut self, _: Time) {
        self.sent = 0;
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state
            .field("sent", self.sent)
            .generic_option("next", self.messages.get(self.times.pending()));
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("next", self.times.pending());
    }
}
