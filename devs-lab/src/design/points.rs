//! The points of an experiment: every scenario, crossed with every value of every sweep.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::base::error::Error;
use crate::base::numbers::Count;
use crate::base::wording::{one_line, quoted};
use crate::base::{limits, names};
use crate::design::scenarios::{self, Scenarios};
use crate::design::sweep;
use crate::input::parameter::Parameter;
use crate::input::value::Value;
use crate::study::any_study::AnyStudy;

/// The points as a user asked for them, not yet checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub set: Vec<(String, String)>,
    pub sweeps: Vec<(String, Swept)>,
    pub scenarios: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) enum Swept {
    /// A list or a range, as it is written on the command line.
    Text(String),
    List(Vec<String>),
    Range(f64, f64, f64),
}

/// Checked points, numbered from 0. The scenario changes slowest, and the last sweep fastest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Points {
    /// Every parameter in the study's order, with its value where nothing varies it.
    pub parameters: Vec<Setting>,
    pub sweeps: Vec<Sweep>,
    pub scenarios: Option<Scenarios>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Setting {
    pub name: String,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub name: String,
    pub values: Vec<Value>,
}

impl Points {
    /// Reads the request, and puts every point through the study's checks.
    pub(crate) fn new(study: &dyn AnyStudy, request: &Request) -> Result<Self, Error> {
        let points = Self::read(&study.outline().parameters, request).map_err(Error::wrong_call)?;
        for index in 0..points.len() {
            study.check(&points.values(index)).map_err(|cause| points.refusal(index, &cause))?;
        }
        Ok(points)
    }

    fn read(declared: &[Parameter], request: &Request) -> Result<Self, String> {
        let mut given = vec![false; declared.len()];
        let mut claim = |name: &str| {
            let position = names::find("parameter", name, declared.iter().map(|p| p.name))?;
            if std::mem::replace(&mut given[position], true) {
                return Err(format!("`{}` is set or swept twice", declared[position].name));
            }
            Ok(position)
        };

        let default = |p: &Parameter| Setting { name: p.name.to_owned(), value: p.default.clone() };
        let mut parameters: Vec<Setting> = declared.iter().map(default).collect();
        for (name, text) in &request.set {
            let position = claim(name)?;
            parameters[position].value = declared[position].parse(text)?;
        }
        let mut sweeps = Vec::new();
        for (name, swept) in &request.sweeps {
            let parameter = &declared[claim(name)?];
            let values = match swept {
                Swept::Text(text) => sweep::parse(parameter, text),
                Swept::List(items) => sweep::list(parameter, items.iter().map(String::as_str)),
                &Swept::Range(from, to, step) => sweep::range(parameter, from, to, step),
            };
            sweeps.push(Sweep { name: parameter.name.to_owned(), values: values? });
        }
        let read = |path: &PathBuf| {
            let in_file = |cause| format!("{}: {cause}", path.display());
            let scenarios = scenarios::read(declared, path).map_err(in_file)?;
            for name in &scenarios.names {
                claim(name)
                    .map_err(|cause| in_file(format!("{cause}: it has a column here too")))?;
            }
            Ok::<_, String>(scenarios)
        };
        let scenarios = request.scenarios.as_ref().map(read).transpose()?;
        let points = Self { parameters, sweeps, scenarios };
        points.check_count()?;
        Ok(points)
    }

    /// Whether the parts fit each other. Stored points may have been edited.
    pub(crate) fn is_consistent(&self) -> bool {
        let columns = self.scenarios.as_ref().map_or(0, |scenarios| scenarios.names.len());
        self.varied().len() == columns + self.sweeps.len()
            && self.extents().all(|extent| extent > 0)
            && self.check_count().is_ok()
            && self.scenarios.as_ref().is_none_or(|Scenarios { rows, labels, .. }| {
                rows.iter().all(|row| row.len() == columns)
                    && [0, rows.len()].contains(&labels.len())
            })
    }

    /// The first thing in which these points are not the others, such as `its rate is 1, not 2`.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        if self.sweeps != other.sweeps {
            return Some("its sweeps are not the same".to_owned());
        }
        if self.scenarios != other.scenarios {
            return Some("its scenarios are not the same".to_owned());
        }
        self.difference_in_settings(other)
    }

    /// As [`difference`](Self::difference), for the parameters that vary in neither.
    pub(crate) fn difference_in_settings(&self, other: &Self) -> Option<String> {
        let settings = self.parameters.iter().zip(&other.parameters);
        if self.parameters.len() != other.parameters.len()
            || settings.clone().any(|(a, b)| a.name != b.name)
        {
            return Some("its model has other parameters".to_owned());
        }
        let varied = [self.varied(), other.varied()].concat();
        let (_, (own, others)) =
            settings.enumerate().find(|(i, (own, others))| own != others && !varied.contains(i))?;
        Some(match (&own.value, &others.value) {
            (Value::File(_), Value::File(_)) => {
                format!("its `{}` has other times or rates", own.name)
            }
            (value, others) => one_line(&format!("its `{}` is {value}, not {others}", own.name)),
        })
    }

    fn check_count(&self) -> Result<(), String> {
        let count: f64 = self.extents().map(|extent| extent as f64).product();
        if count > limits::POINTS as f64 {
            let (count, limit) = (Count(count), limits::POINTS);
            return Err(format!("the experiment has {count} points, past the limit of {limit}"));
        }
        Ok(())
    }

    /// How many scenarios there are, and then how many values each sweep has.
    fn extents(&self) -> impl Iterator<Item = usize> {
        let scenarios = self.scenarios.as_ref().map_or(1, |scenarios| scenarios.rows.len());
        std::iter::once(scenarios).chain(self.sweeps.iter().map(|sweep| sweep.values.len()))
    }

    pub(crate) fn len(&self) -> usize {
        self.extents().product()
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|setting| setting.name == name)
    }

    /// The value of every parameter at a point.
    pub(crate) fn values(&self, mut index: usize) -> Vec<Value> {
        let mut values: Vec<Value> = self.parameters.iter().map(|p| p.value.clone()).collect();
        let mut set = |name: &str, value: &Value| {
            values[self.position(name).expect("only parameters vary")] = value.clone();
        };
        for sweep in self.sweeps.iter().rev() {
            set(&sweep.name, &sweep.values[index % sweep.values.len()]);
            index /= sweep.values.len();
        }
        if let Some(Scenarios { names, rows, .. }) = &self.scenarios {
            names.iter().zip(&rows[index]).for_each(|(name, value)| set(name, value));
        }
        values
    }

    /// Texts that are equal for two points just if their values are.
    pub(crate) fn key(&self, index: usize) -> Vec<String> {
        let text = |value: &Value| match value {
            Value::File(column) => format!("file {}", column.checksum),
            value => format!("{value:?}"),
        };
        self.values(index).iter().map(text).collect()
    }

    /// Every value that some point has. One may come several times.
    pub(crate) fn all_values(&self) -> impl Iterator<Item = &Value> {
        let varied = self.varied();
        let fixed = self.parameters.iter().enumerate().filter(move |(i, _)| !varied.contains(i));
        let swept = self.sweeps.iter().flat_map(|sweep| &sweep.values);
        let rows = self.scenarios.iter().flat_map(|scenarios| &scenarios.rows).flatten();
        fixed.map(|(_, setting)| &setting.value).chain(swept).chain(rows)
    }

    /// What the user should know of how the input files were read.
    pub(crate) fn notes(&self) -> BTreeSet<String> {
        let notes = self.all_values().flat_map(|value| match value {
            Value::File(column) => &*column.notes,
            _ => &[],
        });
        notes.cloned().collect()
    }

    /// The row of a point's scenario.
    pub(crate) fn scenario(&self, index: usize) -> usize {
        index / self.extents().skip(1).product::<usize>()
    }

    pub(crate) fn has_labels(&self) -> bool {
        self.scenarios.as_ref().is_some_and(|scenarios| !scenarios.labels.is_empty())
    }

    /// The name that the user gave to a point's scenario.
    pub(crate) fn label(&self, index: usize) -> Option<&str> {
        self.scenarios.as_ref()?.labels.get(self.scenario(index)).map(String::as_str)
    }

    /// The positions of the parameters that scenarios or sweeps give.
    pub(crate) fn varied(&self) -> Vec<usize> {
        let columns = self.scenarios.iter().flat_map(|scenarios| &scenarios.names);
        let names = columns.chain(self.sweeps.iter().map(|sweep| &sweep.name));
        names.filter_map(|name| self.position(name)).collect()
    }

    /// The parameters that are the same at every point, as `name=value`.
    pub(crate) fn fixed(&self) -> Vec<String> {
        let varied = self.varied();
        let fixed = self.parameters.iter().enumerate().filter(|(i, _)| !varied.contains(i));
        fixed.map(|(_, Setting { name, value })| format!("{name}={value}")).collect()
    }

    /// What sets a point apart, such as `balance=0.3, rate=5`. Empty if nothing varies.
    pub(crate) fn describe(&self, index: usize) -> String {
        let values = self.values(index);
        let setting = |i: usize| format!("{}={}", self.parameters[i].name, values[i]);
        let label = self.label(index).map(|label| format!("scenario {}", quoted(label)));
        let parts: Vec<_> =
            label.into_iter().chain(self.varied().into_iter().map(setting)).collect();
        one_line(&parts.join(", "))
    }

    /// A wrong call that concerns one point.
    pub(crate) fn refusal(&self, index: usize, cause: &str) -> Error {
        match self.describe(index).as_str() {
            "" => Error::wrong_call(cause),
            point => Error::wrong_call(format!("at {point}: {cause}")),
        }
    }
}
