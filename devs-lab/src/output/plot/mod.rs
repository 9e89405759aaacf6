//! SVG plots of metrics, differences, curves and histograms.

mod axis;
mod bands;
mod chart;
mod exact_lines;
mod file_name;
mod layout;
mod metrics;
mod over_time;
mod svg;

use std::collections::HashSet;

pub(crate) use self::exact_lines::add_exact_lines;
use self::file_name::file_name;
use self::layout::{Layout, PLOTS_PER_METRIC, SERIES_PER_PLOT};
pub(crate) use self::metrics::Results;
use crate::base::error::Error;
use crate::base::numbers::percent;
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::estimate::interval::Estimate;
use crate::output::report::Report;
use crate::output::table;
use crate::study::outline::Metric;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PlotKind {
    Metric,
    Difference,
    Curve,
    Histogram,
}

pub(crate) struct Plot<'a> {
    pub kind: PlotKind,
    /// The name of its metric, curve or histogram.
    pub name: &'a str,
    /// Its path within the folder of plots.
    pub file: String,
    pub svg: String,
}

/// Gives `save` each plot of a report.
pub(crate) fn each(
    report: &Report,
    theory: &Theory,
    mut save: impl FnMut(Plot<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let plan = &report.plan;
    let metrics = Results {
        model: &plan.model,
        points: &plan.points,
        theory,
        conditions: table::conditions(report),
        level: percent(plan.confidence),
        marks: "simulated",
        estimate: &|point, metric| report.estimates_at(point)[metric],
    };
    let at_baseline = Estimate { mean: 0.0, half_width: None, replications: 0, exact: None };
    let differences = Results {
        theory: &Theory::default(),
        conditions: metrics.conditions.clone(),
        level: metrics.level.clone(),
        estimate: &|point, metric| report.difference_at(point, metric).unwrap_or(at_baseline),
        ..metrics
    };
    for Subject { kind, name, position, files } in subjects(plan) {
        let pages = match kind {
            PlotKind::Metric => metrics.pages(position, &plan.metrics[position]),
            PlotKind::Difference => {
                let baseline = plan.baseline.as_ref().map_or("", |baseline| &baseline.name);
                let doc = format!("Less its value at {baseline}, paired by replication.");
                differences.pages(position, &Metric { name: format!("difference in {name}"), doc })
            }
            PlotKind::Curve => bands::of_curve(report, position),
            PlotKind::Histogram => bands::of_histogram(report, position),
        };
        files
            .into_iter()
            .zip(pages)
            .try_for_each(|(file, svg)| save(Plot { kind, name, file, svg }))?;
    }
    Ok(())
}

/// The paths of all of a plan's plots, within the folder of plots.
pub(crate) fn file_names(plan: &Plan) -> impl Iterator<Item = String> {
    subjects(plan).into_iter().flat_map(|subject| subject.files)
}

/// A thing that is plotted, in one file or several.
struct Subject<'a> {
    kind: PlotKind,
    name: &'a str,
    /// Its position among the plan's metrics, curves or histograms.
    position: usize,
    files: Vec<String>,
}

fn subjects(plan: &Plan) -> Vec<Subject<'_>> {
    let across = Layout::of(&plan.points).series().len().div_ceil(SERIES_PER_PLOT);
    let by_point = plan.points.len().div_ceil(SERIES_PER_PLOT).min(PLOTS_PER_METRIC);
    let metrics: Vec<&str> = plan.metrics.iter().map(|metric| &*metric.name).collect();
    let compared = if plan.baseline.is_some() { metrics.clone() } else { Vec::new() };
    let curves = plan.curves.iter().map(|curve| &*curve.name).collect();
    let histograms = plan.histograms.iter().map(|histogram| &*histogram.name).collect();
    let mut subjects = Vec::new();
    for (kind, folder, names, pages) in [
        (PlotKind::Metric, "", metrics, across),
        (PlotKind::Difference, "differences/", compared, across),
        (PlotKind::Curve, "curves/", curves, by_point),
        (PlotKind::Histogram, "histograms/", histograms, by_point),
    ] {
        let mut taken = HashSet::new();
        for (position, name) in names.into_iter().enumerate() {
            let files = (0..pages).map(|_| folder.to_owned() + &file_name(name, &mut taken));
            subjects.push(Subject { kind, name, position, files: files.collect() });
        }
    }
    subjects
}
