//! The results of an experiment, and the forms in which they are written.

pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod table;

use std::fmt;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::base::names::{counted, one_line};
use crate::design::plan::Plan;
use crate::design::shard::{Shard, Task};
use crate::design::theory::Theory;
use crate::estimate::tally::Tally;
use crate::{Error, Estimate};

/// An estimate of each metric at each point. It displays as a table.
///
/// Points are numbered from 0: the scenario changes slowest, and the last sweep fastest.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) plan: Plan,
    pub(crate) shard: Shard,
    pub(crate) tally: Tally,
    /// By point, and then by metric.
    estimates: Vec<Estimate>,
    /// How many replications came from the folder. No written form has it.
    pub(crate) resumed: u64,
    /// What a partial merge lacks, in words.
    pub(crate) gaps: Vec<String>,
}

/// A form of a [`Report`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Rounded and aligned, for people. Its layout may change.
    #[default]
    Table,
    /// A column for each parameter, then `metric,mean,ci_low,ci_high,replications`.
    Csv,
    /// The experiment's options, its results and its failures.
    Json,
}

/// A replication that failed or panicked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    point: usize,
    replication: u64,
    cause: String,
}

impl Report {
    pub(crate) fn new(
        plan: &Plan,
        shard: Shard,
        tally: Tally,
        theory: &Theory,
        resumed: u64,
    ) -> Self {
        Self {
            plan: plan.clone(),
            shard,
            estimates: tally.estimates(plan, theory),
            tally,
            resumed,
            gaps: Vec::new(),
        }
    }

    /// How many points there are.
    #[must_use]
    pub fn points(&self) -> usize {
        self.tally.points.len()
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
        self.tally.points.iter().all(|point| !point.imprecise)
    }

    /// The first thousand replications that failed.
    #[must_use]
    pub fn failures(&self) -> &[Failure] {
        &self.tally.failures
    }

    /// Writes what the command line would print.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => write!(out, "{self}"),
            Format::Csv => csv::estimates(self, &mut out),
            Format::Json => json::write(self, &mut out),
        }
    }

    pub(crate) fn estimates_at(&self, point: usize) -> &[Estimate] {
        let metrics = self.plan.metrics.len();
        &self.estimates[point * metrics..][..metrics]
    }

    /// A shard may have no replication of a point, which it then leaves out.
    fn points_run(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.points()).filter(|&point| self.tally.points[point].ended > 0)
    }

    /// The replications that ended, well or not.
    pub(crate) fn ended(&self) -> u64 {
        self.tally.points.iter().map(|point| point.ended).sum()
    }

    /// Estimates that leave failures out may be biased, so they are not handed over as a success.
    pub(crate) fn into_result(self) -> Result<Self, Error> {
        const SHOWN: usize = 20;
        let failed = self.tally.failed;
        if failed == 0 {
            return Ok(self);
        }
        let mut lines =
            vec![format!("{failed} of {} failed:", counted(self.ended(), "replication"))];
        lines.extend(self.failures().iter().take(SHOWN).map(|failure| {
            let place = self.plan.describe(failure.point, failure.replication);
            format!("  {place}, seed {}: {}", self.plan.seed, one_line(&failure.cause))
        }));
        if failed > SHOWN as u64 {
            lines.push(format!("  and {} more", failed - SHOWN as u64));
        }
        Err(Error::failed(lines.join("\n")).with_report(self))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        table::write(self, f)
    }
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
