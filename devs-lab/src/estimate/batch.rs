//! The replications that are in memory at one time.

use rayon::prelude::*;

use crate::design::shard::Task;

/// What has become of a replication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Missing,
    Done,
    /// With the cause.
    Failed(String),
}

/// Tasks in order, each with its outcome and a value for every metric.
pub(crate) struct Batch {
    metrics: usize,
    tasks: Vec<(Task, Outcome)>,
    values: Vec<f64>,
}

pub(crate) type Entry<'a> = (Task, &'a mut Outcome, &'a mut [f64]);

impl Batch {
    /// So many that threads seldom wait for a batch's last replication.
    const CAPACITY: usize = 1 << 14;

    pub(crate) fn new(metrics: usize) -> Self {
        Self { metrics, tasks: Vec::new(), values: Vec::new() }
    }

    /// Starts again with the next tasks, all missing. False if there are none.
    pub(crate) fn refill(&mut self, tasks: impl Iterator<Item = Task>) -> bool {
        self.tasks.clear();
        self.tasks.extend(tasks.take(Self::CAPACITY).map(|task| (task, Outcome::Missing)));
        self.values.resize(self.tasks.len() * self.stride(), 0.0);
        !self.tasks.is_empty()
    }

    /// A chunk cannot be empty, though a study may have no metrics.
    fn stride(&self) -> usize {
        self.metrics.max(1)
    }

    pub(crate) fn entries(&mut self) -> impl Iterator<Item = Entry<'_>> {
        let (metrics, stride) = (self.metrics, self.stride());
        let entries = self.tasks.iter_mut().zip(self.values.chunks_mut(stride));
        entries.map(move |((task, outcome), values)| (*task, outcome, &mut values[..metrics]))
    }

    /// Any thread may take any one entry, as neighbours can differ greatly in cost.
    pub(crate) fn parallel_entries(&mut self) -> impl ParallelIterator<Item = Entry<'_>> {
        let (metrics, stride) = (self.metrics, self.stride());
        let entries = self.tasks.par_iter_mut().zip(self.values.par_chunks_mut(stride));
        entries
            .with_max_len(1)
            .map(move |((task, outcome), values)| (*task, outcome, &mut values[..metrics]))
    }
}
