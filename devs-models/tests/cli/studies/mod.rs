//! The studies of the discrete models.

mod edges;
mod examples;
mod values;

use serde_json::Value;

use crate::command::{Call, devs};

/// The results of `devs run`.
struct Results(Vec<Value>);

#[track_caller]
fn run(arguments: &str) -> Results {
    Results::of(devs(&format!("run {arguments} --format json")))
}

impl Results {
    #[track_caller]
    fn of(call: Call) -> Self {
        let report: Value = serde_json::from_str(&call.output()).unwrap();
        Self(report["results"].as_array().unwrap().clone())
    }

    /// A column of the first point.
    #[track_caller]
    fn cell(&self, metric: &str, column: &str) -> Option<f64> {
        let row = self.0.iter().find(|row| row["metric"] == metric);
        row.unwrap_or_else(|| panic!("no metric `{metric}`"))[column].as_f64()
    }

    #[track_caller]
    fn mean(&self, metric: &str) -> f64 {
        self.cell(metric, "mean").unwrap()
    }

    #[track_caller]
    fn exact(&self, metric: &str) -> Option<f64> {
        self.cell(metric, "exact")
    }

    /// Each row that has both values, with its mean and its exact value.
    fn known(&self) -> impl Iterator<Item = (&Value, f64, f64)> {
        self.0.iter().filter_map(|row| Some((row, row["mean"].as_f64()?, row["exact"].as_f64()?)))
    }
}
