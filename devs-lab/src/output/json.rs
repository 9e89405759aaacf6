//! Results as JSON, with a line for each row.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::design::plan::Pilot;
use crate::design::points::Points;
use crate::design::shard::Shard;
use crate::estimate::interval::Estimate;
use crate::input::value::Value;
use crate::output::report::Report;

const FORMAT_VERSION: u32 = 1;

/// The fields with which a row names its point.
#[derive(Serialize)]
pub(crate) struct Point<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    scenario: Option<&'a str>,
    #[serde(serialize_with = "as_map")]
    parameters: Vec<(&'a str, Value)>,
}

impl<'a> Point<'a> {
    pub(crate) fn new(points: &'a Points, point: usize) -> Self {
        let names = points.parameters.iter().map(|setting| setting.name.as_str());
        let values = points.values(point).into_iter().map(|value| match value {
            Value::File(column) => Value::Text(column.file.to_string()),
            value => value,
        });
        Self { scenario: points.label(point), parameters: names.zip(values).collect() }
    }
}

fn as_map<S: Serializer>(pairs: &[(&str, Value)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

/// A number that is not finite is written as `null`.
#[derive(Serialize)]
struct ResultRow<'a> {
    #[serde(flatten)]
    point: Point<'a>,
    until: f64,
    metric: &'a str,
    mean: f64,
    ci_low: Option<f64>,
    ci_high: Option<f64>,
    replications: u64,
    exact: Option<f64>,
    /// Only with `--warmup auto`.
    #[serde(skip_serializing_if = "Option::is_none")]
    warmup: Option<f64>,
    /// Only with a baseline.
    #[serde(flatten)]
    difference: Option<Difference>,
}

#[derive(Serialize)]
struct Difference {
    difference: Option<f64>,
    difference_low: Option<f64>,
    difference_high: Option<f64>,
}

impl Difference {
    fn new(estimate: Option<Estimate>) -> Self {
        let (difference_low, difference_high) = estimate.and_then(|e| e.interval()).unzip();
        Self { difference: estimate.map(|e| e.mean), difference_low, difference_high }
    }
}

#[derive(Serialize)]
struct FailureRow<'a> {
    #[serde(flatten)]
    point: Point<'a>,
    replication: u64,
    cause: &'a str,
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let plan = &report.plan;
    let mut heading = vec![
        ("format_version", json!(FORMAT_VERSION)),
        ("model", json!(plan.model)),
        ("seed", json!(plan.seed)),
        ("warmup", json!(plan.warmup.unwrap_or(0.0))),
        ("confidence", json!(plan.confidence)),
        ("shard", json!(Some(report.shard).filter(|&shard| shard != Shard::WHOLE))),
        ("precise", json!(plan.precision.as_ref().map(|_| report.is_precise()))),
        ("failed", json!(report.totals.failed)),
    ];
    heading.extend(plan.resolution.map(|resolution| ("resolution", json!(resolution))));
    heading.extend(plan.baseline.as_ref().map(|baseline| ("baseline", json!(baseline.name))));
    let settles = |pilots: &Vec<Pilot>| pilots.iter().all(|pilot| pilot.unsettled.is_empty());
    heading.extend(plan.pilots.as_ref().map(|pilots| ("settled", json!(settles(pilots)))));
    writeln!(out, "{{")?;
    heading.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))?;

    let results = report.points_run().flat_map(|point| {
        let metrics = report.metrics().zip(report.estimates_at(point)).enumerate();
        metrics.map(move |(position, (metric, estimate))| ResultRow {
            point: Point::new(&plan.points, point),
            until: plan.until(point),
            metric,
            mean: estimate.mean,
            ci_low: estimate.interval().map(|(low, _)| low),
            ci_high: estimate.interval().map(|(_, high)| high),
            replications: estimate.replications,
            exact: estimate.exact,
            warmup: plan.pilots.as_ref().map(|_| report.warmup(point)),
            difference: plan
                .baseline
                .as_ref()
                .map(|_| Difference::new(report.difference_at(point, position))),
        })
    });
    list("results", results, out)?;
    writeln!(out, ",")?;
    let failures = report.failures().iter().map(|failure| FailureRow {
        point: Point::new(&plan.points, failure.point()),
        replication: failure.replication(),
        cause: failure.cause(),
    });
    list("failures", failures, out)?;
    writeln!(out, "\n}}")
}

/// A field of the outer object, with no line end after it.
pub(crate) fn list(
    key: &str,
    rows: impl Iterator<Item: Serialize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "  \"{key}\": [")?;
    let mut is_empty = true;
    for row in rows {
        write!(out, "{}\n    ", if std::mem::take(&mut is_empty) { "" } else { "," })?;
        serde_json::to_writer(&mut *out, &row)?;
    }
    write!(out, "{}]", if is_empty { "" } else { "\n  " })
}
