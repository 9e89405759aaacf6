//! Turns replications into estimates.
//!
//! Replications come in rounds. The first has the planned number for every point; with a
//! precision, later rounds add to the points that are not yet precise. What a round holds depends
//! only on the rounds before it, and values are added in the order of their numbers. So neither
//! threads, shards nor interruptions can change a bit of the result.

use std::ops::Range;

use crate::base::error::Error;
use crate::base::limits;
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::shard::{Shard, Task};
use crate::estimate::batch::{Batch, Outcome};
use crate::estimate::failure::Failure;
use crate::estimate::interval::{Estimate, Moments};
use crate::estimate::student::Student;

/// Where replications come from: threads, or folders.
pub(crate) trait Source {
    /// A round of this many tasks begins.
    fn announce(&mut self, _tasks: u64) {}

    /// Gives each task its outcome.
    fn fill(&mut self, batch: &mut Batch) -> Result<(), Error>;
}

/// All that is kept of the replications. Its size does not depend on their number.
#[derive(Clone, Debug)]
pub(crate) struct Totals {
    /// By point, and then by metric.
    moments: Vec<Moments>,
    pub points: Vec<PointTotals>,
    /// The first few.
    pub failures: Vec<Failure>,
    pub failed: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PointTotals {
    /// The replications of all rounds, in all shards.
    pub planned: u64,
    /// Those that ended here, well or not.
    pub ended: u64,
    /// Whether the precision was asked for and not reached.
    pub imprecise: bool,
    /// One failed or is missing, and more would only hide that.
    has_gap: bool,
}

impl Totals {
    pub(crate) fn gather(
        plan: &Plan,
        shard: Shard,
        source: &mut dyn Source,
    ) -> Result<Self, Error> {
        let (points, metrics) = (plan.points.len(), plan.metrics.len());
        let mut totals = Self {
            moments: vec![Moments::default(); points * metrics],
            points: vec![PointTotals::default(); points],
            failures: Vec::new(),
            failed: 0,
        };
        let (mut batch, mut student) = (Batch::new(metrics), Student::new(plan.confidence));
        let mut round: Vec<(usize, Range<u64>)> =
            (0..points).map(|point| (point, 0..plan.replications)).collect();
        while !round.is_empty() {
            let shares =
                round.iter().map(|(point, range)| shard.tasks(plan, *point, range.clone()));
            source.announce(shares.clone().map(|share| share.len() as u64).sum());
            let mut tasks = shares.flatten();
            while batch.refill(&mut tasks) {
                source.fill(&mut batch)?;
                for (task, outcome, values) in batch.entries() {
                    totals.add(task, outcome, values);
                }
            }
            round.retain_mut(|(point, range)| {
                totals.points[*point].planned = range.end;
                *range = range.end..totals.wanted(plan, *point, &mut student);
                !range.is_empty()
            });
        }
        Ok(totals)
    }

    fn add(&mut self, task: Task, outcome: &Outcome, values: &[f64]) {
        let point = &mut self.points[task.point];
        point.ended += u64::from(*outcome != Outcome::Missing);
        point.has_gap |= *outcome != Outcome::Done;
        match outcome {
            Outcome::Missing => {}
            Outcome::Done => {
                let moments = &mut self.moments[task.point * values.len()..];
                moments.iter_mut().zip(values).for_each(|(moments, &value)| moments.add(value));
            }
            Outcome::Failed(cause) => {
                self.failed += 1;
                if self.failures.len() < limits::CAUSES {
                    self.failures.push(Failure::new(task, cause));
                }
            }
        }
    }

    /// How many replications a point should have after the next round.
    fn wanted(&mut self, plan: &Plan, point: usize, student: &mut Student) -> u64 {
        let totals = &mut self.points[point];
        let (Some(precision), 1..) = (&plan.precision, totals.ended) else { return totals.planned };
        let moments = &self.moments[point * plan.metrics.len()..];
        let excess = moments.iter().zip(&precision.targets).filter_map(|(moments, &target)| {
            Some(moments.estimate(student, None).relative_half_width()? / target?)
        });
        let excess = excess.fold(0.0, f64::max);
        totals.imprecise = excess > 1.0;
        if !totals.imprecise || totals.has_gap {
            return totals.planned;
        }
        // An interval narrows with the root of the count. Early estimates of its width are rough,
        // so a round at most doubles the count; a small one would leave threads idle.
        let growth = (excess * excess).clamp(1.1, 2.0);
        ((totals.planned as f64 * growth).ceil() as u64).min(precision.max_replications)
    }

    /// By point, and then by metric.
    pub(crate) fn estimates(&self, plan: &Plan, theory: &Theory) -> Vec<Estimate> {
        let (mut student, metrics) = (Student::new(plan.confidence), plan.metrics.len());
        let estimate = |(i, moments): (usize, &Moments)| {
            moments.estimate(&mut student, theory.exact(i / metrics, i % metrics))
        };
        self.moments.iter().enumerate().map(estimate).collect()
    }
}
