//! Plots of curves and histograms: a line for each point, with its interval as a band.

use std::ops::Range;

use super::axis::Axis;
use super::chart::{Chart, Series, Style};
use super::layout::{PLOTS_PER_METRIC, SERIES_PER_PLOT};
use crate::base::numbers::{Full, percent, rounded};
use crate::estimate::interval::Estimate;
use crate::output::report::Report;
use crate::output::table;
use crate::study::curve::CurveKind;

/// The SVG of each plot of a curve.
pub(super) fn of_curve(report: &Report, position: usize) -> Vec<String> {
    let curve = &report.plan.curves[position];
    let line = |point| {
        let windows = report.windows_at(point, position);
        match curve.kind {
            CurveKind::Sample => windows.map(|(window, estimate)| (window.end, estimate)).collect(),
            CurveKind::Mean | CurveKind::Rate => steps(windows),
        }
    };
    pages(report, [&curve.name, &curve.doc], ["time", &curve.name], Style::Band, &line)
}

/// The SVG of each plot of a histogram.
pub(super) fn of_histogram(report: &Report, position: usize) -> Vec<String> {
    let histogram = &report.plan.histograms[position];
    let is_inside =
        |(bin, _): &(Range<f64>, Estimate)| bin.start.is_finite() && bin.end.is_finite();
    let outside = |point| {
        let bins = report.bins_at(point, position).filter(|bin| !is_inside(bin));
        bins.map(|(_, estimate)| estimate.mean).sum::<f64>()
    };
    let outside = (0..report.points()).map(outside).fold(0.0, f64::max);
    let mut x_title = histogram.name.clone();
    if outside > 0.0 {
        let (from, to) = (Full(histogram.from), Full(histogram.to));
        x_title += &format!(" (up to {}% outside {from} to {to})", rounded(100.0 * outside, 2));
    }
    let line = |point| steps(report.bins_at(point, position).filter(is_inside));
    pages(
        report,
        [&histogram.name, &histogram.doc],
        [&x_title, "share"],
        Style::BandFromZero,
        &line,
    )
}

/// A level line across each range.
fn steps(ranges: impl Iterator<Item = (Range<f64>, Estimate)>) -> Vec<(f64, Estimate)> {
    ranges.flat_map(|(range, estimate)| [(range.start, estimate), (range.end, estimate)]).collect()
}

fn pages(
    report: &Report,
    [name, doc]: [&str; 2],
    [x_title, y_title]: [&str; 2],
    style: Style,
    line: &dyn Fn(usize) -> Vec<(f64, Estimate)>,
) -> Vec<String> {
    let plan = &report.plan;
    let points: Vec<usize> = (0..report.points().min(SERIES_PER_PLOT * PLOTS_PER_METRIC)).collect();
    let page = |points: &[usize]| {
        let series = points.iter().map(|&point| Series {
            legend: plan.points.describe(point).split_terminator(", ").map(str::to_owned).collect(),
            estimates: line(point),
            exact: Vec::new(),
        });
        let series: Vec<Series> = series.collect();
        let places = series.iter().flat_map(|series| &series.estimates).map(|&(x, _)| x);
        let chart = Chart {
            title: format!("{}: {name}", plan.model),
            notes: [doc.to_owned(), table::conditions(report), plan.points.fixed().join(", ")],
            x: &Axis::linear(places, false),
            x_title,
            y_title,
            style,
            level: percent(plan.confidence),
            marks: "simulated",
            series,
        };
        chart.svg()
    };
    points.chunks(SERIES_PER_PLOT).map(page).collect()
}
