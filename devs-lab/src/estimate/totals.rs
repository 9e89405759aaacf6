//! All that is kept of the replications. Its size does not depend on their number.

use crate::base::limits;
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::task::Task;
use crate::estimate::batch::Outcome;
use crate::estimate::failure::Failure;
use crate::estimate::interval::{Estimate, Moments, Share};
use crate::estimate::student::Student;

/// How many replications of a baseline point are kept to be paired. The other points of its group
/// must add theirs before the baseline's next ones come.
pub(crate) const PAIRED_AT_ONCE: u64 = 256;

#[derive(Clone, Debug)]
pub(crate) struct Totals {
    /// How many values a replication has.
    values: usize,
    /// The moments of each value, point after point.
    moments: Vec<Moments>,
    /// The share of each bin of each histogram, point after point.
    shares: Vec<Share>,
    /// The moments of each metric's paired differences from the baseline, point after point.
    differences: Vec<Moments>,
    /// The latest replications of a baseline point with their metrics, by number in a ring.
    unpaired: Vec<Option<(Task, Vec<f64>)>>,
    pub points: Vec<PointTotals>,
    /// The first of the failures.
    pub failures: Vec<Failure>,
    pub failed: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PointTotals {
    /// The replications of all rounds, in all shards.
    pub planned: u64,
    /// The replications that ended in this shard, well or not.
    pub ended: u64,
    /// The replications that ended well in this shard.
    pub succeeded: u64,
    /// Whether the precision was asked for and not reached.
    pub imprecise: bool,
    /// Whether a replication failed or is missing. More of them would only hide that.
    pub has_gap: bool,
}

impl Totals {
    pub(crate) fn new(plan: &Plan) -> Self {
        let (points, values) = (plan.points.len(), plan.values_per_run());
        let compared = usize::from(plan.baseline.is_some());
        Self {
            values,
            moments: vec![Moments::default(); points * values],
            shares: vec![Share::default(); points * plan.bins()],
            differences: vec![Moments::default(); compared * points * plan.metrics.len()],
            unpaired: vec![None; compared * PAIRED_AT_ONCE as usize],
            points: vec![PointTotals::default(); points],
            failures: Vec::new(),
            failed: 0,
        }
    }

    pub(crate) fn add(&mut self, plan: &Plan, task: Task, outcome: &Outcome, values: &[f64]) {
        let point = &mut self.points[task.point];
        point.ended += u64::from(*outcome != Outcome::Missing);
        point.succeeded += u64::from(*outcome == Outcome::Done);
        point.has_gap |= *outcome != Outcome::Done;
        match outcome {
            Outcome::Missing => {}
            Outcome::Done => {
                let moments = &mut self.moments[task.point * self.values..];
                moments.iter_mut().zip(values).for_each(|(moments, &value)| moments.add(value));
                let (metrics, rest) = values.split_at(plan.metrics.len());
                self.add_histograms(plan, task.point, rest);
                self.pair(plan, task, metrics);
            }
            Outcome::Failed(cause) => {
                self.failed += 1;
                if self.failures.len() < limits::CAUSES {
                    self.failures.push(Failure::new(task, cause));
                }
            }
        }
    }

    fn add_histograms(&mut self, plan: &Plan, point: usize, mut weights: &[f64]) {
        let mut shares = self.shares[point * plan.bins()..].iter_mut();
        for histogram in &plan.histograms {
            let own = weights.split_off(..histogram.len()).expect("each bin has a place");
            let total = own.iter().sum();
            own.iter().zip(&mut shares).for_each(|(&weight, share)| share.add(weight, total));
        }
    }

    fn pair(&mut self, plan: &Plan, task: Task, metrics: &[f64]) {
        let Some(baseline) = &plan.baseline else { return };
        let partner = Task { point: baseline.of(task.point), ..task };
        match &mut self.unpaired[(task.replication % PAIRED_AT_ONCE) as usize] {
            kept if task == partner => *kept = Some((task, metrics.to_vec())),
            Some((kept, others)) if *kept == partner => {
                let differences = &mut self.differences[task.point * metrics.len()..];
                for (moments, (own, other)) in
                    differences.iter_mut().zip(metrics.iter().zip(others))
                {
                    moments.add(own - *other);
                }
            }
            _ => {}
        }
    }

    /// A metric's estimate so far.
    pub(crate) fn estimate(&self, point: usize, metric: usize, student: &mut Student) -> Estimate {
        self.moments[point * self.values + metric].estimate(student, None)
    }

    /// The estimate of each value, point after point. A bin's is of its share of the histogram.
    pub(crate) fn estimates(&self, plan: &Plan, theory: &Theory) -> Vec<Estimate> {
        let (mut student, metrics, bins) =
            (Student::new(plan.confidence), plan.metrics.len(), plan.bins());
        let estimate = |(i, moments): (usize, &Moments)| {
            let (point, value) = (i / self.values, i % self.values);
            match value.checked_sub(metrics).filter(|&bin| bin < bins) {
                Some(bin) => self.shares[point * bins + bin].estimate(&mut student),
                None => moments.estimate(&mut student, theory.exact(point, value)),
            }
        };
        self.moments.iter().enumerate().map(estimate).collect()
    }

    /// Each metric's difference from the baseline, point after point, with intervals at this level.
    pub(crate) fn differences(&self, confidence: f64) -> Vec<Estimate> {
        let mut student = Student::new(confidence);
        self.differences.iter().map(|moments| moments.estimate(&mut student, None)).collect()
    }
}
