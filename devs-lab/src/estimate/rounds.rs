//! Decides which replications to ask for, and adds them up.
//!
//! Replications come in rounds. The first has the planned number for every point; with a
//! precision, later rounds add to the points that are not yet precise. What a round holds depends
//! only on the rounds before it, and values are added in the order of their numbers. So neither
//! threads, shards nor interruptions can change a bit of the result.
//!
//! Points that are compared with one baseline form a group, and get their replications together so
//! that each has its pair. With no baseline, each point is a group of its own.

use std::ops::Range;

use crate::base::error::Error;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::estimate::batch::Batch;
use crate::estimate::student::Student;
use crate::estimate::totals::{PAIRED_AT_ONCE, Totals};

/// Where replications come from: threads, or folders.
pub(crate) trait Source {
    /// A round of this many tasks begins.
    fn announce(&mut self, _tasks: u64) {}

    /// Gives each task its outcome.
    fn fill(&mut self, batch: &mut Batch) -> Result<(), Error>;
}

pub(crate) fn gather(plan: &Plan, shard: Shard, source: &mut dyn Source) -> Result<Totals, Error> {
    let baseline = |point| plan.baseline.as_ref().map_or(point, |baseline| baseline.of(point));
    let mut order: Vec<usize> = (0..plan.points.len()).collect();
    order.sort_by_key(|&point| (baseline(point), point != baseline(point)));
    let groups = order.chunk_by(|&a, &b| baseline(a) == baseline(b));
    let mut round: Vec<(&[usize], Range<u64>)> =
        groups.map(|group| (group, 0..plan.replications)).collect();

    let mut totals = Totals::new(plan);
    let (mut batch, mut student) =
        (Batch::new(plan.values_per_run()), Student::new(plan.confidence));
    while !round.is_empty() {
        let shares = round.iter().flat_map(|(group, range)| {
            range.clone().step_by(PAIRED_AT_ONCE as usize).flat_map(move |start| {
                let part = start..range.end.min(start + PAIRED_AT_ONCE);
                group.iter().map(move |&point| shard.tasks(plan, point, part.clone()))
            })
        });
        source.announce(shares.clone().map(|share| share.len() as u64).sum());
        let mut tasks = shares.flatten();
        while batch.refill(&mut tasks) {
            source.fill(&mut batch)?;
            for (task, outcome, values) in batch.entries() {
                totals.add(plan, task, outcome, values);
            }
        }
        round.retain_mut(|(group, range)| {
            let wanted = group
                .iter()
                .map(|&point| wanted(plan, &mut totals, point, range.end, &mut student));
            *range = range.end..wanted.max().unwrap_or(0);
            !range.is_empty() && group.iter().all(|&point| !totals.points[point].has_gap)
        });
    }
    Ok(totals)
}

/// How many replications a point that has had `done` should have after the next round.
fn wanted(plan: &Plan, totals: &mut Totals, point: usize, done: u64, student: &mut Student) -> u64 {
    totals.points[point].planned = done;
    let (Some(precision), 1..) = (&plan.precision, totals.points[point].ended) else { return done };
    let (mut excess, mut lacks_values) = (0.0_f64, false);
    for (metric, target) in precision.targets.iter().enumerate() {
        match (target, totals.estimate(point, metric, student).relative_half_width()) {
            (None, _) => {}
            (Some(target), Some(width)) => excess = excess.max(width / target),
            // Nothing says how many runs would give a first value, so none are added for it.
            (Some(_), None) => lacks_values = true,
        }
    }
    totals.points[point].imprecise = excess > 1.0 || lacks_values;
    if excess <= 1.0 {
        return done;
    }
    // An interval narrows with the root of the count. Early estimates of its width are rough, so a
    // round at most doubles the count; a small one would leave threads idle.
    let growth = (excess * excess).clamp(1.1, 2.0);
    ((done as f64 * growth).ceil() as u64).min(precision.max_replications)
}
