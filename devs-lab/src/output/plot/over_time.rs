//! Plots of solved metrics at given times: a line for each point.

use std::collections::HashSet;

use super::axis::Axis;
use super::chart::{Chart, Series, Style};
use super::file_name::file_name;
use super::layout::{PLOTS_PER_METRIC, SERIES_PER_PLOT};
use super::metrics::Results;
use crate::base::error::Error;
use crate::estimate::interval::Estimate;
use crate::study::outline::Metric;

impl Results<'_> {
    /// As [`plot`](Self::plot), with time along x. `estimate` takes the positions of the point, the
    /// time and the metric. One time alone is plotted across the points.
    pub(crate) fn plot_over_time<'m>(
        &self,
        times: &[f64],
        estimate: &dyn Fn(usize, usize, usize) -> Estimate,
        metrics: impl Iterator<Item = (usize, &'m Metric)>,
        mut save: impl FnMut(&str, &str, &str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let [time] = times {
            let conditions = format!("{}, at time {time}", self.conditions);
            return Results { conditions, level: String::new(), ..*self }.plot(metrics, save);
        }
        let mut in_order = Vec::from_iter(0..times.len());
        in_order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let points = Vec::from_iter(0..self.points.len().min(SERIES_PER_PLOT * PLOTS_PER_METRIC));
        let (x, mut names) = (Axis::of_sweep(times, false), HashSet::new());
        for (position, Metric { name, doc }) in metrics {
            let line = |&point: &usize| Series {
                legend: self
                    .points
                    .describe(point)
                    .split_terminator(", ")
                    .map(Into::into)
                    .collect(),
                estimates: Vec::from_iter(
                    in_order.iter().map(|&time| (times[time], estimate(point, time, position))),
                ),
                exact: Vec::new(),
            };
            for page in points.chunks(SERIES_PER_PLOT) {
                let chart = Chart {
                    title: format!("{}: {name}", self.model),
                    notes: [doc.clone(), self.conditions.clone(), self.points.fixed().join(", ")],
                    x: &x,
                    x_title: "time",
                    y_title: name,
                    style: Style::Numbers,
                    level: String::new(),
                    marks: self.marks,
                    series: page.iter().map(line).collect(),
                };
                save(name, &file_name(name, &mut names), &chart.svg())?;
            }
        }
        Ok(())
    }
}
