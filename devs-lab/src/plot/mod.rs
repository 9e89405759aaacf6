//! An SVG plot of each metric: means, intervals and exact curves.

mod axis;
mod chart;
mod layout;
mod svg;

use std::collections::HashSet;

use self::chart::{Chart, Series};
pub(crate) use self::layout::Layout;
use self::layout::SERIES_PER_PLOT;
use crate::report::table;
use crate::theory::Theory;
use crate::{Error, Report};

/// Gives `save` the file name and the text of each plot.
pub(crate) fn each(
    report: &Report,
    theory: &Theory,
    mut save: impl FnMut(&str, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    let plan = &report.plan;
    let layout = Layout::of(&plan.points);
    let all_series: Vec<usize> = layout.series().collect();
    let mut names = HashSet::new();
    for (position, metric) in plan.metrics.iter().enumerate() {
        for page in all_series.chunks(SERIES_PER_PLOT) {
            let series = page.iter().map(|&i| series(report, theory, &layout, i, position));
            let chart = Chart {
                title: format!("{}: {}", plan.model, metric.name),
                notes: [
                    metric.doc.clone(),
                    table::conditions(report),
                    plan.points.fixed().join(", "),
                ],
                x: &layout.axis,
                x_title: &layout.title,
                y_title: &metric.name,
                is_continuous: layout.numeric_axis().is_some(),
                level: table::percent(plan.confidence),
                series: series.collect(),
            };
            save(&file_name(&metric.name, &mut names), &chart.svg())?;
        }
    }
    Ok(())
}

fn series(
    report: &Report,
    theory: &Theory,
    layout: &Layout<'_>,
    series: usize,
    metric: usize,
) -> Series {
    let estimate = |along| report.estimates_at(layout.point(series, along))[metric];
    let places = layout.places().iter().enumerate();
    let mut estimates: Vec<_> = places.map(|(along, &x)| (x, estimate(along))).collect();
    estimates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let at_points = || estimates.iter().map(|(x, estimate)| (*x, estimate.exact)).collect();
    let exact = theory.curve(series, metric).unwrap_or_else(at_points);
    Series { legend: layout.legend(series), estimates, exact }
}

/// A name that is safe on any file system, and not yet `taken` in any letter case.
fn file_name(metric: &str, taken: &mut HashSet<String>) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let stem: String = metric.chars().take(60).map(safe).collect();
    let numbered = (2..).map(|number| format!("{stem}-{number}.svg"));
    let mut names = std::iter::once(format!("{stem}.svg")).chain(numbered);
    names.find(|name| taken.insert(name.to_lowercase())).expect("the numbers do not end")
}
