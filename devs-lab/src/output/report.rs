//! The results of an experiment.

use std::ops::Range;

use devs_runtime::Time;

use crate::base::error::Error;
use crate::base::wording::{counted, one_line};
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::estimate::failure::Failure;
use crate::estimate::interval::Estimate;
use crate::estimate::remarks::Remarks;
use crate::estimate::totals::Totals;

/// An estimate of each metric at each point. It displays as a table.
///
/// Points are numbered from 0: the scenario changes slowest, and the last sweep fastest.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) plan: Plan,
    pub(crate) shard: Shard,
    pub(crate) totals: Totals,
    /// The estimate of each of a run's values, point after point.
    estimates: Vec<Estimate>,
    /// The paired differences from the baseline, by point and then by metric.
    pub(crate) differences: Vec<Estimate>,
    pub(crate) remarks: Remarks,
    /// The metrics whose exact values are only assumed to describe these runs.
    pub(crate) assumed_exact: Vec<usize>,
    /// How many replications came from the folder. No written form has it.
    pub(crate) resumed: u64,
    /// What a merge found amiss, such as the shards that a partial one lacks.
    pub(crate) merge_warnings: Vec<String>,
}

impl Report {
    pub(crate) fn new(
        plan: &Plan,
        shard: Shard,
        totals: Totals,
        theory: &Theory,
        remarks: Remarks,
    ) -> Self {
        Self {
            plan: plan.clone(),
            shard,
            estimates: totals.estimates(plan, theory),
            differences: totals.differences(plan.confidence),
            remarks,
            assumed_exact: theory.assumed.clone(),
            totals,
            resumed: 0,
            merge_warnings: Vec::new(),
        }
    }

    /// How many points there are.
    #[must_use]
    pub fn points(&self) -> usize {
        self.totals.points.len()
    }

    /// The metrics' names, in the study's order.
    pub fn metrics(&self) -> impl Iterator<Item = &str> + Clone {
        self.plan.metrics.iter().map(|metric| metric.name.as_str())
    }

    /// A parameter's value at a point, as one would type it.
    #[must_use]
    pub fn parameter(&self, point: usize, name: &str) -> Option<String> {
        let position = self.plan.points.position(name).filter(|_| point < self.points())?;
        Some(self.plan.points.values(point)[position].to_string())
    }

    /// A metric's estimate at a point, or `None` if there is no such point or metric.
    #[must_use]
    pub fn estimate(&self, point: usize, metric: &str) -> Option<Estimate> {
        let position = self.metrics().position(|name| name == metric)?;
        (point < self.points()).then(|| self.estimates_at(point)[position])
    }

    /// A metric at a point less the same at the point's [baseline](crate::Experiment::baseline),
    /// paired by replication. It is `None` for a baseline point itself.
    #[must_use]
    pub fn difference(&self, point: usize, metric: &str) -> Option<Estimate> {
        let position = self.metrics().position(|name| name == metric)?;
        self.difference_at(point, position)
    }

    /// Each window of a [curve](crate::Study::curve) at a point, with its estimate.
    #[must_use]
    pub fn curve(&self, point: usize, name: &str) -> Option<Vec<(Range<Time>, Estimate)>> {
        let position = self.plan.curves.iter().position(|curve| curve.name == name)?;
        (point < self.points()).then(|| self.windows_at(point, position).collect())
    }

    /// Each bin of a [histogram](crate::Study::histogram) at a point, with the estimate of its
    /// share. The first and the last bin reach to infinity.
    #[must_use]
    pub fn histogram(&self, point: usize, name: &str) -> Option<Vec<(Range<f64>, Estimate)>> {
        let position = self.plan.histograms.iter().position(|histogram| histogram.name == name)?;
        (point < self.points()).then(|| self.bins_at(point, position).collect())
    }

    /// The warm-up of a point's runs, as given or as [found](crate::Experiment::auto_warmup).
    #[must_use]
    pub fn warmup(&self, point: usize) -> Time {
        self.plan.warmup_at(point).unwrap_or(0.0)
    }

    /// False if a point stopped short of the [precision](crate::Experiment::precision) asked for.
    #[must_use]
    pub fn is_precise(&self) -> bool {
        self.totals.points.iter().all(|point| !point.imprecise)
    }

    /// The first thousand replications that failed.
    #[must_use]
    pub fn failures(&self) -> &[Failure] {
        &self.totals.failures
    }

    fn values_at(&self, point: usize) -> &[Estimate] {
        let length = self.estimates.len() / self.points();
        &self.estimates[point * length..][..length]
    }

    /// The estimate of each metric.
    pub(crate) fn estimates_at(&self, point: usize) -> &[Estimate] {
        &self.values_at(point)[..self.plan.metrics.len()]
    }

    pub(crate) fn difference_at(&self, point: usize, metric: usize) -> Option<Estimate> {
        let baseline = self.plan.baseline.as_ref().filter(|_| point < self.points())?;
        (baseline.of(point) != point)
            .then(|| self.differences[point * self.plan.metrics.len() + metric])
    }

    pub(crate) fn bins_at(
        &self,
        point: usize,
        histogram: usize,
    ) -> impl Iterator<Item = (Range<f64>, Estimate)> {
        let (before, own) = (&self.plan.histograms[..histogram], &self.plan.histograms[histogram]);
        let start = self.plan.metrics.len() + before.iter().map(|other| other.len()).sum::<usize>();
        let estimates = self.values_at(point)[start..][..own.len()].iter().enumerate();
        estimates.map(|(bin, &estimate)| (own.edge(bin)..own.edge(bin + 1), estimate))
    }

    pub(crate) fn windows_at(
        &self,
        point: usize,
        curve: usize,
    ) -> impl Iterator<Item = (Range<Time>, Estimate)> {
        let mut windows = self.plan.windows(point);
        let before: usize = windows.by_ref().take(curve).map(|other| other.count).sum();
        let own = windows.next().expect("the curve is the plan's");
        let start = self.plan.metrics.len() + self.plan.bins() + before;
        let estimates = self.values_at(point)[start..][..own.count].iter().enumerate();
        estimates.map(move |(window, &estimate)| (own.edge(window)..own.edge(window + 1), estimate))
    }

    /// A shard may have no replication of a point, which it then leaves out.
    pub(crate) fn points_run(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.points()).filter(|&point| self.totals.points[point].ended > 0)
    }

    /// The replications that ended, well or not.
    pub(crate) fn ended(&self) -> u64 {
        self.totals.points.iter().map(|point| point.ended).sum()
    }

    /// Estimates that leave failures out may be biased, so they are not handed over as a success.
    pub(crate) fn into_result(self) -> Result<Self, Error> {
        const SHOWN: usize = 20;
        let failed = self.totals.failed;
        if failed == 0 {
            return Ok(self);
        }
        let mut lines =
            vec![format!("{failed} of {} failed:", counted(self.ended(), "replication"))];
        lines.extend(self.failures().iter().take(SHOWN).map(|failure| {
            let place = self.plan.describe(failure.point(), failure.replication());
            format!("  {place}, seed {}: {}", self.plan.seed, one_line(failure.cause()))
        }));
        if failed > SHOWN as u64 {
            lines.push(format!("  and {} more", failed - SHOWN as u64));
        }
        Err(Error::failed(lines.join("\n")).with_results(self))
    }
}

impl Error {
    /// If only some replications failed: the report of the others, with the
    /// [failures](Report::failures).
    #[must_use]
    pub fn report(&self) -> Option<&Report> {
        self.results()
    }
}
