//! A fair share of an experiment's replications.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::design::plan::Plan;
use crate::design::task::Task;

/// Replications are dealt to the shards like cards, point after point. With a precision, whole
/// points are dealt, as only all of a point's replications can say when it has had enough.
/// Points that share a baseline get their replications together, and then go to one shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn check(self) -> Result<(), String> {
        match self.count {
            0 => Err(format!("there is no shard {self}: the number of shards must be 1 or more")),
            count if count > limits::SHARDS => {
                Err(format!("{count} shards are past the limit of {}", limits::SHARDS))
            }
            count if self.index >= count => {
                Err(format!("there is no shard {self}: shards count from 0 to {}", count - 1))
            }
            _ => Ok(()),
        }
    }

    /// This shard's part of a point's replications, which `range` counts from the plan's first.
    pub(crate) fn tasks(
        self,
        plan: &Plan,
        point: usize,
        range: Range<u64>,
    ) -> impl ExactSizeIterator<Item = Task> + use<> {
        let first = plan.first_replication;
        let task = move |nth: usize| Task { point, replication: first + nth as u64 };
        let owner = Self::owner(self.count, plan, Task { point, replication: first + range.start });
        let (start, step) = match plan.precision {
            Some(_) => (if owner == self.index { range.start } else { range.end }, 1),
            None => (range.start + (self.index + self.count - owner) % self.count, self.count),
        };
        (start as usize..range.end as usize).step_by(step as usize).map(task)
    }

    /// Which of `count` shards has the task.
    pub(crate) fn owner(count: u64, plan: &Plan, task: Task) -> u64 {
        let (point, nth) = (task.point as u64, task.replication - plan.first_replication);
        match (&plan.precision, &plan.baseline) {
            (Some(_), Some(baseline)) => baseline.groups[task.point] as u64 % count,
            (Some(_), None) => point % count,
            (None, _) => (point * plan.replications + nth) % count,
        }
    }

    /// The place of one of this shard's tasks in its journal.
    pub(crate) fn slot(self, plan: &Plan, task: Task) -> u64 {
        let (point, nth) = (task.point as u64, task.replication - plan.first_replication);
        match self.columns(plan) {
            Some((columns, step)) => nth * columns + point / step,
            None => (point * plan.replications + nth) / self.count,
        }
    }

    /// The task that has this [slot](Self::slot), if any has.
    pub(crate) fn task_in(self, plan: &Plan, slot: u64) -> Option<Task> {
        let (point, nth) = match self.columns(plan) {
            Some((columns, step)) => (slot % columns * step + self.index % step, slot / columns),
            None => {
                let dealt = slot.checked_mul(self.count)?.checked_add(self.index)?;
                (dealt / plan.replications, dealt % plan.replications)
            }
        };
        let is_planned = point < plan.points.len() as u64 && nth < plan.most_replications();
        let task = is_planned
            .then(|| Task { point: point as usize, replication: plan.first_replication + nth })?;
        (Self::owner(self.count, plan, task) == self.index).then_some(task)
    }

    /// With a precision, a journal has a row for each replication. This gives the columns of a row,
    /// and how far apart their points are. Groups lie at no even step, so then every point has one.
    fn columns(self, plan: &Plan) -> Option<(u64, u64)> {
        let step = if plan.baseline.is_some() { 1 } else { self.count };
        plan.precision.as_ref().map(|_| ((plan.points.len() as u64).div_ceil(step), step))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
