//! A replication that gave no values.

use serde::{Deserialize, Serialize};

use crate::design::task::Task;

/// A replication that failed or panicked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    point: usize,
    replication: u64,
    cause: String,
}

impl Failure {
    pub(crate) fn new(Task { point, replication }: Task, cause: &str) -> Self {
        Self { point, replication, cause: cause.to_owned() }
    }

    pub(crate) fn task(&self) -> Task {
        Task { point: self.point, replication: self.replication }
    }

    /// The number of its point.
    #[must_use]
    pub fn point(&self) -> usize {
        self.point
    }

    /// Its number, for [`Experiment::only_replication`](crate::Experiment::only_replication).
    #[must_use]
    pub fn replication(&self) -> u64 {
        self.replication
    }

    /// The simulation's error, or the panic's message.
    #[must_use]
    pub fn cause(&self) -> &str {
        &self.cause
    }
}
