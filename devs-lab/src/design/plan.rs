//! Everything that decides an experiment's results. The engine and the threads do not.

use devs_runtime::{NEVER, Time};
use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::numbers::{Count, Full};
use crate::design::points::Points;
use crate::study::outline::Metric;

/// A folder's manifest stores this, so a change here is a change of format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub model: String,
    pub revision: u32,
    pub seed: u64,
    /// The end of the runs: one for all points, or one for each. `None` is when passive.
    pub until: Vec<Option<Time>>,
    pub warmup: Option<Time>,
    pub first_replication: u64,
    /// Of each point. With a precision, the fewest.
    pub replications: u64,
    pub confidence: f64,
    pub precision: Option<Precision>,
    pub metrics: Vec<Metric>,
    pub points: Points,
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

    /// Of one point.
    pub(crate) fn most_replications(&self) -> u64 {
        self.precision.as_ref().map_or(self.replications, |precision| precision.max_replications)
    }

    /// `1000` or `passive`, if all points agree.
    pub(crate) fn common_end(&self) -> Option<String> {
        let [until] = self.until.as_slice() else { return None };
        Some(until.map_or("passive".to_owned(), |time| Full(time).to_string()))
    }

    /// Whether the parts fit each other. A stored plan may have been edited.
    pub(crate) fn is_consistent(&self) -> bool {
        self.points.is_consistent()
            && [1, self.points.len()].contains(&self.until.len())
            && self.precision.as_ref().is_none_or(|p| p.targets.len() == self.metrics.len())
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
        match self.first_replication.checked_add(most - 1) {
            Some(_) => Ok(()),
            None => Err(format!("replications are numbered up to {}", u64::MAX)),
        }
    }

    /// The first thing in which this plan is not the other, such as `its seed is 1, not 2`.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let aspects = self.aspects().into_iter().zip(other.aspects());
        for ((aspect, own), (_, others)) in aspects {
            if own != others {
                return Some(format!("its {aspect} is {own}, not {others}"));
            }
        }
        self.points.difference(&other.points).or_else(|| {
            let ends = self.common_end().zip(other.common_end());
            (self.until != other.until).then(|| match ends {
                Some((own, others)) => format!("it runs until {own}, not {others}"),
                None => "its runs end at other times".to_owned(),
            })
        })
    }

    fn aspects(&self) -> [(&str, String); 9] {
        let metrics: Vec<&str> = self.metrics.iter().map(|metric| metric.name.as_str()).collect();
        let precision = self.precision.as_ref().map_or("none".to_owned(), |precision| {
            let targets = metrics.iter().zip(&precision.targets);
            let targets = targets.filter_map(|(name, &share)| Some(format!("{name}={}", share?)));
            let targets = targets.collect::<Vec<_>>().join(" ");
            format!("{targets} within {} replications", precision.max_replications)
        });
        [
            ("model", format!("`{}`", self.model)),
            ("model's revision", self.revision.to_string()),
            ("list of metrics", format!("({})", metrics.join(", "))),
            ("seed", self.seed.to_string()),
            ("warm-up", Full(self.warmup.unwrap_or(0.0)).to_string()),
            ("precision", precision),
            ("number of replications", self.replications.to_string()),
            ("first replication", self.first_replication.to_string()),
            ("confidence", self.confidence.to_string()),
        ]
    }

    /// Such as `replication 3 at balance=0.5`.
    pub(crate) fn describe(&self, point: usize, replication: u64) -> String {
        match self.points.describe(point).as_str() {
            "" => format!("replication {replication}"),
            point => format!("replication {replication} at {point}"),
        }
    }
}
