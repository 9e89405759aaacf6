//! Everything that decides an experiment's results. The engine and the threads do not.

use std::collections::BTreeMap;

use devs_runtime::{NEVER, Time};
use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::numbers::{Count, Full};
use crate::design::baseline::Baseline;
use crate::design::points::Points;
use crate::design::task::Task;
use crate::study::curve::{Curve, Windows};
use crate::study::histogram::Histogram;
use crate::study::outline::Metric;
use crate::study::replication::{Engine, Replication};
use crate::study::reset_check::CHECKED_REPLICATIONS;

/// A folder's manifest stores this, so a change here is a change of format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub model: String,
    pub revision: u32,
    pub seed: u64,
    /// The end of the runs: one for all points, or one for each. `None` is when passive.
    pub until: Vec<Option<Time>>,
    /// The warm-up. Where pilot runs found several, the longest.
    pub warmup: Option<Time>,
    pub first_replication: u64,
    /// The replications of each point. With a precision, the fewest.
    pub replications: u64,
    pub confidence: f64,
    pub precision: Option<Precision>,
    pub metrics: Vec<Metric>,
    pub points: Points,
    /// Whether the study has a warm-up by default, and the user asked for none.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub declines_warmup: bool,
    /// With `--warmup auto`, what was found at each point. It is empty before the pilot runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pilots: Option<Vec<Pilot>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resolution: Option<Time>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Baseline>,
    /// When the runs start, if the study has curves and that is not 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Time>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curves: Vec<Curve>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub histograms: Vec<Histogram>,
    /// The checksum of each file that a parameter of text names.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, String>,
}

/// What the pilot runs found at one point.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pilot {
    /// The warm-up that this point needs, or half of the run if it does not settle.
    pub needed: Time,
    /// The metrics that did not settle.
    pub unsettled: Vec<String>,
    /// The warm-up that it gets, which other points may have made longer.
    pub warmup: Time,
}

/// When a point has had enough replications.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Precision {
    /// For each metric, the widest half-interval allowed, as a share of the mean.
    pub targets: Vec<Option<f64>>,
    pub max_replications: u64,
}

impl Plan {
    pub(crate) fn until(&self, point: usize) -> Time {
        self.until.get(point).unwrap_or(&self.until[0]).unwrap_or(NEVER)
    }

    pub(crate) fn warmup_at(&self, point: usize) -> Option<Time> {
        match self.pilots.as_ref().and_then(|pilots| pilots.get(point)) {
            Some(pilot) => Some(pilot.warmup).filter(|&time| time != 0.0),
            None => self.warmup,
        }
    }

    /// What decides one of this plan's runs.
    pub(crate) fn replication(&self, task: Task, engine: Engine) -> Replication {
        Replication {
            seed: self.seed,
            number: task.replication,
            until: self.until(task.point),
            warmup: self.warmup_at(task.point),
            resolution: self.resolution,
            curves_from: self.measured_from(task.point),
            checks_reset: task.replication.wrapping_sub(self.first_replication)
                < CHECKED_REPLICATIONS,
            engine,
        }
    }

    fn measured_from(&self, point: usize) -> Time {
        self.warmup_at(point).or(self.start).unwrap_or(0.0)
    }

    /// The windows of each curve at a point.
    pub(crate) fn windows(&self, point: usize) -> impl Iterator<Item = Windows> {
        let (from, until) = (self.measured_from(point), self.until(point));
        self.curves.iter().map(move |curve| curve.windows(from, until))
    }

    /// The bins of all histograms.
    pub(crate) fn bins(&self) -> usize {
        self.histograms.iter().map(Histogram::len).sum()
    }

    /// How many numbers a replication gives: the metrics, then the bins of each histogram, and then
    /// the windows of each curve. Runs with fewer windows than others have NaN at the end.
    pub(crate) fn values_per_run(&self) -> usize {
        let points = if self.curves.is_empty() { 0 } else { self.points.len() };
        let windows = (0..points).map(|point| self.windows(point).map(|w| w.count).sum::<usize>());
        self.metrics.len() + self.bins() + windows.max().unwrap_or(0)
    }

    /// The most replications of one point.
    pub(crate) fn most_replications(&self) -> u64 {
        self.precision.as_ref().map_or(self.replications, |precision| precision.max_replications)
    }

    /// `1000` or `passive`, if all points agree.
    pub(crate) fn common_end(&self) -> Option<String> {
        let [until] = self.until.as_slice() else { return None };
        Some(Self::end(until.unwrap_or(NEVER)))
    }

    /// The end of a run in words: `1000` or `passive`.
    pub(crate) fn end(until: Time) -> String {
        if until == NEVER { "passive".to_owned() } else { Full(until).to_string() }
    }

    /// Whether the parts fit each other. A stored plan may have been edited.
    pub(crate) fn is_consistent(&self) -> bool {
        self.points.is_consistent()
            && [1, self.points.len()].contains(&self.until.len())
            && self.precision.as_ref().is_none_or(|p| p.targets.len() == self.metrics.len())
            && self.pilots.as_ref().is_none_or(|pilots| pilots.len() == self.points.len())
            && self.baseline.as_ref().is_none_or(|b| b.is_consistent(self.points.len()))
            && self.curves.iter().all(|curve| curve.window > 0.0)
            && self.histograms.iter().all(Histogram::is_valid)
            && self.check().is_ok()
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if self.replications == 0 {
            return Err("the number of replications must be 1 or more, but is 0".to_owned());
        }
        if !(self.confidence > 0.0 && self.confidence < 1.0) {
            let given = Full(self.confidence);
            return Err(format!("the confidence must be above 0 and below 1, but is {given}"));
        }
        let most = self.most_replications();
        if most < self.replications {
            let least = self.replications;
            return Err(format!(
                "the maximum of {most} replications is below the {least} to start from"
            ));
        }
        let total = most as f64 * self.points.len() as f64;
        if total > limits::REPLICATIONS as f64 {
            let (total, limit) = (Count(total), limits::REPLICATIONS);
            let verb = if self.precision.is_some() { "may take" } else { "has" };
            return Err(format!(
                "the experiment {verb} {total} replications, past the limit of {limit}"
            ));
        }
        let kept = (self.values_per_run() - self.metrics.len()) as u64 * self.points.len() as u64;
        if kept > limits::WINDOWS_AND_BINS {
            return Err(format!(
                "the curves and histograms of all points have {kept} windows and bins, past the limit of {}",
                limits::WINDOWS_AND_BINS
            ));
        }
        match self.first_replication.checked_add(most - 1) {
            Some(_) => Ok(()),
            None => Err(format!("replications are numbered up to {}", u64::MAX)),
        }
    }

    /// Names a replication, such as `replication 3 at balance=0.5`.
    pub(crate) fn describe(&self, point: usize, replication: u64) -> String {
        match self.points.describe(point).as_str() {
            "" => format!("replication {replication}"),
            point => format!("replication {replication} at {point}"),
        }
    }
}
