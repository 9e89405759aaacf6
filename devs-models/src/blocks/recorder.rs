//! A sink that keeps everything.

use devs_runtime::prelude::*;

use super::{Job, SinkPorts};

/// Keeps every message with its time of arrival. Its memory grows with the run.
///
/// ```
/// use devs_models::blocks::Recorder;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Recorder::new()).build()?;
/// sim.run_until(2.0)?;
/// sim.inject(|x| x.job.send('a'))?;
/// assert_eq!(sim.model().records(), [(2.0, 'a')]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SinkPorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Recorder<T: 'static = Job> {
    records: Vec<(Time, T)>,
}

impl<T> Recorder<T> {
    /// An empty recorder.
    #[must_use]
    pub fn new() -> Self {
        Self { records: Vec::new() }
    }

    /// The messages and their times, in order of arrival.
    #[must_use]
    pub fn records(&self) -> &[(Time, T)] {
        &self.records
    }

    /// The [`records`](Self::records), by value.
    #[must_use]
    pub fn into_records(self) -> Vec<(Time, T)> {
        self.records
    }
}

impl<T> Default for Recorder<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic]
impl<T> Atomic for Recorder<T> {
    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.records.extend(x.job.into_iter().map(|job| (cx.now(), job)));
    }

    fn reset_statistics(&mut self, _: Time) {
        self.records.clear();
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state
            .field("records", self.records.len())
            .generic_option("last", self.records.last().map(|(_, job)| job));
    }
}
