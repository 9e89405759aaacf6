//! The results of an experiment.

use crate::base::error::Error;
use crate::base::wording::{counted, one_line};
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::estimate::failure::Failure;
use crate::estimate::interval::Estimate;
use crate::estimate::rounds::Totals;

/// An estimate of each metric at each point. It displays as a table.
///
/// Points are numbered from 0: the scenario changes slowest, and the last sweep fastest.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) plan: Plan,
    pub(crate) shard: Shard,
    pub(crate) totals: Totals,
    /// By point, and then by metric.
    estimates: Vec<Estimate>,
    /// How many replications came from the folder. No written form has it.
    pub(crate) resumed: u64,
    /// What a partial merge lacks, in words.
    pub(crate) gaps: Vec<String>,
}

impl Report {
    pub(crate) fn new(
        plan: &Plan,
        shard: Shard,
        totals: Totals,
        theory: &Theory,
        resumed: u64,
    ) -> Self {
        Self {
            plan: plan.clone(),
            shard,
            estimates: totals.estimates(plan, theory),
            totals,
            resumed,
            gaps: Vec::new(),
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

    pub(crate) fn estimates_at(&self, point: usize) -> &[Estimate] {
        let metrics = self.plan.metrics.len();
        &self.estimates[point * metrics..][..metrics]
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
