//! What a station has whatever its options.

use std::collections::VecDeque;

use devs_runtime::{Context, Time};

use super::parts::measures::MeasuresByClass;
use super::parts::timing::Service;
use crate::blocks::any_source::checked;

/// The ways out of a station, each of which has a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Exit {
    Done,
    Lost,
    Balked,
    Reneged,
}

/// How many jobs a station can hold.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Limit {
    /// This many places beside the servers.
    Room(usize),
    /// This many places in all.
    Capacity(usize),
}

impl Limit {
    /// The number of jobs at which a station with this many servers is full.
    #[inline(always)]
    pub fn with_servers(self, servers: usize) -> usize {
        match self {
            Self::Room(room) => room.saturating_add(servers),
            Self::Capacity(capacity) => capacity,
        }
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Common<T, S> {
    pub service: S,
    /// The servers on duty, broken ones included.
    pub servers: usize,
    pub limit: Limit,
    pub by_class: MeasuresByClass,
    /// The jobs that have left, and go out in the next step.
    pub leaving: VecDeque<(Exit, T)>,
}

impl<T, S: Service<T>> Common<T, S> {
    #[inline(always)]
    pub fn draw_service(&mut self, job: &T, cx: &mut Context) -> Time {
        checked(self.service.time(job, cx), "a service time", cx)
    }
}

/// Each run of equal values, with its length. A long line of like jobs then has a short phase.
pub(super) fn run_lengths<V: PartialEq>(values: impl IntoIterator<Item = V>) -> Vec<(V, usize)> {
    let mut runs: Vec<(V, usize)> = Vec::new();
    for value in values {
        match runs.last_mut() {
            Some((last, count)) if *last == value => *count += 1,
            _ => runs.push((value, 1)),
        }
    }
    runs
}
