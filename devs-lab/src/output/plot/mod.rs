//! An SVG plot of each metric: means, intervals and exact curves.

mod axis;
mod chart;
mod exact_lines;
mod layout;
mod svg;

use std::collections::HashSet;

use self::chart::{Chart, Series};
pub(crate) use self::exact_lines::add_exact_lines;
use self::layout::{Layout, SERIES_PER_PLOT};
use crate::base::error::Error;
use crate::base::numbers::percent;
use crate::design::exact::Theory;
use crate::design::points::Points;
use crate::estimate::interval::Estimate;
use crate::output::report::Report;
use crate::output::table;
use crate::study::outline::Metric;

/// What is plotted.
pub(crate) struct Results<'a> {
    pub model: &'a str,
    pub points: &'a Points,
    pub theory: &'a Theory,
    pub conditions: String,
    pub level: String,
    pub marks: &'a str,
    /// By point, and the position of the metric.
    pub estimate: &'a dyn Fn(usize, usize) -> Estimate,
}

/// Gives `save` the file name and the text of each plot.
pub(crate) fn each(
    report: &Report,
    theory: &Theory,
    save: impl FnMut(&str, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    let plan = &report.plan;
    let results = Results {
        model: &plan.model,
        points: &plan.points,
        theory,
        conditions: table::conditions(report),
        level: percent(plan.confidence),
        marks: "simulated",
        estimate: &|point, metric| report.estimates_at(point)[metric],
    };
    results.plot(plan.metrics.iter().enumerate(), save)
}

impl Results<'_> {
    /// Gives `save` the file name and the text of each plot of these metrics.
    pub(crate) fn plot<'m>(
        &self,
        metrics: impl Iterator<Item = (usize, &'m Metric)>,
        mut save: impl FnMut(&str, &str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let layout = Layout::of(self.points);
        let all_series: Vec<usize> = layout.series().collect();
        let mut names = HashSet::new();
        for (position, metric) in metrics {
            for page in all_series.chunks(SERIES_PER_PLOT) {
                let chart = Chart {
                    title: format!("{}: {}", self.model, metric.name),
                    notes: [
                        metric.doc.clone(),
                        self.conditions.clone(),
                        self.points.fixed().join(", "),
                    ],
                    x: &layout.axis,
                    x_title: &layout.title,
                    y_title: &metric.name,
                    is_continuous: layout.numeric_axis().is_some(),
                    level: self.level.clone(),
                    marks: self.marks,
                    series: page.iter().map(|&i| self.series(&layout, i, position)).collect(),
                };
                save(&file_name(&metric.name, &mut names), &chart.svg())?;
            }
        }
        Ok(())
    }

    fn series(&self, layout: &Layout<'_>, series: usize, metric: usize) -> Series {
        let estimate = |along| (self.estimate)(layout.point(series, along), metric);
        let places = layout.places().iter().enumerate();
        let mut estimates: Vec<_> = places.map(|(along, &x)| (x, estimate(along))).collect();
        estimates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let at_points = || estimates.iter().map(|(x, estimate)| (*x, estimate.exact)).collect();
        let exact = self.theory.line(series, metric).unwrap_or_else(at_points);
        Series { legend: layout.legend(series), estimates, exact }
    }
}

/// A name that is safe on any file system, and not yet `taken` in any letter case.
fn file_name(metric: &str, taken: &mut HashSet<String>) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let stem: String = metric.chars().take(60).map(safe).collect();
    let numbered = (2..).map(|number| format!("{stem}-{number}.svg"));
    let mut names = std::iter::once(format!("{stem}.svg")).chain(numbered);
    names.find(|name| taken.insert(name.to_lowercase())).expect("the numbers do not end")
}
