//! Which point each point is compared with.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::base::names;
use crate::base::wording::{quoted, some_of};
use crate::design::points::Points;
use crate::input::parameter::parse_flag;
use crate::input::value::Value;

/// Points that differ only in what the baseline names form a group, and one of them is its baseline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Baseline {
    /// `NAME=VALUE` or a scenario's name, as the command line takes it.
    pub name: String,
    /// The group of each point.
    pub groups: Vec<usize>,
    /// The baseline point of each group.
    points: Vec<usize>,
}

impl Baseline {
    pub(crate) fn new(points: &Points, text: &str) -> Result<Self, String> {
        let labels = points.scenarios.iter().flat_map(|scenarios| &scenarios.labels);
        let baseline = match text.split_once('=').filter(|_| labels.clone().all(|l| l != text)) {
            Some(("scenario", name)) if points.has_labels() => Self::of_scenario(points, name),
            Some((name, value)) => Self::of_value(points, name, value.trim()),
            None => Self::of_scenario(points, text),
        };
        let baseline =
            baseline.map_err(|cause| format!("the baseline {}: {cause}", quoted(text)))?;
        if baseline.points.len() == points.len() {
            return Err(format!("the baseline {} leaves no point to compare", quoted(text)));
        }
        Ok(baseline)
    }

    fn of_scenario(points: &Points, name: &str) -> Result<Self, String> {
        if !points.has_labels() {
            return Err("expected NAME=VALUE, as the experiment has no named scenarios".to_owned());
        }
        let labels = points.scenarios.as_ref().map_or(&[][..], |scenarios| &scenarios.labels);
        let row = names::find("scenario", name, labels.iter().map(String::as_str))?;
        if labels.iter().filter(|&label| *label == labels[row]).count() > 1 {
            return Err("several scenarios have this name".to_owned());
        }
        let swept = points.len() / labels.len();
        Ok(Self {
            name: labels[row].clone(),
            groups: (0..points.len()).map(|point| point % swept).collect(),
            points: (row * swept..(row + 1) * swept).collect(),
        })
    }

    fn of_value(points: &Points, name: &str, text: &str) -> Result<Self, String> {
        let position = names::find("parameter", name, points.parameters.iter().map(|p| &*p.name))?;
        let name = &points.parameters[position].name;
        let sweep = points.sweeps.iter().find(|sweep| sweep.name == *name);
        if !points.varied().contains(&position) {
            return Err(format!("`{name}` must vary, in a sweep or in the scenarios"));
        }
        let values = (0..points.len()).map(|point| points.values(point).swap_remove(position));
        let exact = values.clone().find(|value| value.to_string() == text);
        let Some(value) = exact.or_else(|| values.clone().find(|value| is_meant(value, text)))
        else {
            let mut taken: Vec<String> = values.map(|value| value.to_string()).collect();
            let mut seen = HashSet::new();
            taken.retain(|value| seen.insert(value.clone()));
            return Err(format!("no point has it. `{name}` takes: {}", some_of(taken.iter())));
        };

        let (mut known, mut groups, mut firsts) = (HashMap::new(), Vec::new(), Vec::new());
        for (point, own) in values.enumerate() {
            // Two scenarios stay apart under a sweep, even if their values are the same.
            let mut others = points.key(point);
            others[position] =
                sweep.map(|_| points.scenario(point).to_string()).unwrap_or_default();
            let group = *known.entry(others).or_insert(firsts.len());
            if group == firsts.len() {
                firsts.push((point, None));
            }
            if own == value {
                firsts[group].1.get_or_insert(point);
            }
            groups.push(group);
        }
        let baselines = firsts.into_iter().map(|(point, baseline)| {
            baseline.ok_or_else(|| {
                let point = points.describe(point);
                format!("no point has it and differs in `{name}` alone from {point}")
            })
        });
        Ok(Self {
            name: format!("{name}={value}"),
            groups,
            points: baselines.collect::<Result<_, _>>()?,
        })
    }

    /// The point that this one is compared with. A baseline point gives itself.
    pub(crate) fn of(&self, point: usize) -> usize {
        self.points[self.groups[point]]
    }

    /// Whether it fits this many points. A stored baseline may have been edited.
    pub(crate) fn is_consistent(&self, points: usize) -> bool {
        self.groups.len() == points
            && self.groups.iter().all(|&group| group < self.points.len())
            && self
                .points
                .iter()
                .enumerate()
                .all(|(group, &point)| self.groups.get(point) == Some(&group))
    }
}

/// Whether a user's text is another way to write a value.
fn is_meant(value: &Value, text: &str) -> bool {
    match value {
        Value::Whole(_) | Value::Number(_) => text.parse().ok() == value.as_number(),
        Value::Flag(flag) => parse_flag(text) == Some(*flag),
        _ => names::same(&value.to_string(), text),
    }
}
