//! A fair share of an experiment's replications.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::wording::quoted;
use crate::design::plan::Plan;

/// One replication of one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Task {
    pub point: usize,
    pub replication: u64,
}

/// Replications are dealt to the shards like cards, point after point. With a precision, whole
/// points are dealt, as only all of a point's replications can say when it has had enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    /// Reads `I/N` or `slurm`.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("slurm") {
            return Self::of_job_array();
        }
        let (index, count) = text.split_once('/').unwrap_or_default();
        match (index.trim().parse(), count.trim().parse()) {
            (Ok(index), Ok(count)) => Ok(Self { index, count }),
            _ => Err("expected I/N, such as 0/4, or `slurm`".to_owned()),
        }
    }

    fn of_job_array() -> Result<Self, String> {
        let variable = |suffix: &str| {
            let name = format!("SLURM_ARRAY_TASK_{suffix}");
            let number = std::env::var(&name).ok().map(|text| {
                let wrong = |_| format!("{name} is {}, not a task number", quoted(&text));
                text.trim().parse::<u32>().map(u64::from).map_err(wrong)
            });
            number.transpose()
        };
        let unset = |suffix| {
            format!(
                "SLURM_ARRAY_TASK_{suffix} is not set: submit a job array, `sbatch --array=0-7`"
            )
        };
        let id = variable("ID")?.ok_or_else(|| unset("ID"))?;
        let (first, step) = (variable("MIN")?.unwrap_or(0), variable("STEP")?.unwrap_or(1).max(1));
        let span = variable("MAX")?.map(|last| last.saturating_sub(first) / step + 1);
        let count = variable("COUNT")?.or(span).ok_or_else(|| unset("COUNT"))?;
        if span.is_some_and(|span| span != count) || id < first || (id - first) % step != 0 {
            let cause = "the job array's task numbers have gaps: use a range, such as --array=0-7";
            return Err(cause.to_owned());
        }
        Ok(Self { index: (id - first) / step, count })
    }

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
        if plan.precision.is_some() {
            point % count
        } else {
            (point * plan.replications + nth) % count
        }
    }

    /// The place of one of this shard's tasks in its journal.
    pub(crate) fn slot(self, plan: &Plan, task: Task) -> u64 {
        let (point, nth) = (task.point as u64, task.replication - plan.first_replication);
        match plan.precision {
            Some(_) => nth * (plan.points.len() as u64).div_ceil(self.count) + point / self.count,
            None => (point * plan.replications + nth) / self.count,
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
