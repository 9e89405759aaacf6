//! The replications that are in memory at one time.

use rayon::prelude::*;

use crate::design::task::Task;

/// What has become of a replication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Missing,
    Done,
    /// It failed, with this cause.
    Failed(String),
}

/// Tasks in order, each with its outcome and its values.
pub(crate) struct Batch {
    /// How many values a task has.
    length: usize,
    tasks: Vec<(Task, Outcome)>,
    values: Vec<f64>,
}

pub(crate) type Entry<'a> = (Task, &'a mut Outcome, &'a mut [f64]);

impl Batch {
    /// A batch is this large so that threads seldom wait for its last replication.
    const CAPACITY: usize = 1 << 14;
    /// Runs with curves give many values, so fewer of them fit.
    const MOST_VALUES: usize = 1 << 20;

    pub(crate) fn new(length: usize) -> Self {
        Self { length, tasks: Vec::new(), values: Vec::new() }
    }

    /// Starts again with the next tasks, all missing. False if there are none.
    pub(crate) fn refill(&mut self, tasks: impl Iterator<Item = Task>) -> bool {
        let capacity = Self::CAPACITY.min(Self::MOST_VALUES / self.stride()).max(1);
        self.tasks.clear();
        self.tasks.extend(tasks.take(capacity).map(|task| (task, Outcome::Missing)));
        self.values.resize(self.tasks.len() * self.stride(), 0.0);
        !self.tasks.is_empty()
    }

    /// A chunk cannot be empty, though a study may measure nothing.
    fn stride(&self) -> usize {
        self.length.max(1)
    }

    pub(crate) fn entries(&mut self) -> impl Iterator<Item = Entry<'_>> {
        let (length, stride) = (self.length, self.stride());
        let entries = self.tasks.iter_mut().zip(self.values.chunks_mut(stride));
        entries.map(move |((task, outcome), values)| (*task, outcome, &mut values[..length]))
    }

    /// Any thread may take any one entry, as neighbours can differ greatly in cost.
    pub(crate) fn parallel_entries(&mut self) -> impl ParallelIterator<Item = Entry<'_>> {
        let (length, stride) = (self.length, self.stride());
        let entries = self.tasks.par_iter_mut().zip(self.values.par_chunks_mut(stride));
        entries
            .with_max_len(1)
            .map(move |((task, outcome), values)| (*task, outcome, &mut values[..length]))
    }
}
