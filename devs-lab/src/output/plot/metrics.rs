//! Plots of a metric across the points of an experiment.

use std::collections::HashSet;

use super::chart::{Chart, Series, Style};
use super::file_name::file_name;
use super::layout::{Layout, SERIES_PER_PLOT};
use crate::base::error::Error;
use crate::design::exact::Theory;
use crate::design::points::Points;
use crate::estimate::interval::Estimate;
use crate::study::outline::Metric;

/// What is plotted.
pub(crate) struct Results<'a> {
    pub model: &'a str,
    pub points: &'a Points,
    pub theory: &'a Theory,
    pub conditions: String,
    pub level: String,
    pub marks: &'a str,
    /// Gives the estimate for a point and a metric's position.
    pub estimate: &'a dyn Fn(usize, usize) -> Estimate,
}

impl Results<'_> {
    /// Gives `save` the metric's name, the file name and the text of each plot of these metrics.
    pub(crate) fn plot<'m>(
        &self,
        metrics: impl Iterator<Item = (usize, &'m Metric)>,
        mut save: impl FnMut(&str, &str, &str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut names = HashSet::new();
        for (position, metric) in metrics {
            for svg in self.pages(position, metric) {
                save(&metric.name, &file_name(&metric.name, &mut names), &svg)?;
            }
        }
        Ok(())
    }

    /// The SVG of each plot of a metric.
    pub(super) fn pages(&self, position: usize, metric: &Metric) -> Vec<String> {
        let layout = Layout::of(self.points);
        let all_series: Vec<usize> = layout.series().collect();
        let page = |page: &[usize]| {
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
                style: if layout.numeric_axis().is_some() { Style::Numbers } else { Style::Names },
                level: self.level.clone(),
                marks: self.marks,
                series: page.iter().map(|&i| self.series(&layout, i, position)).collect(),
            };
            chart.svg()
        };
        all_series.chunks(SERIES_PER_PLOT).map(page).collect()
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
