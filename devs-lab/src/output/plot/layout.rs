//! Which of an experiment's dimensions runs along the x axis. The others make the series.

use std::ops::Range;

use super::axis::Axis;
use crate::base::wording::shortened;
use crate::design::points::Points;
use crate::input::value::Value;

pub(super) const SERIES_PER_PLOT: usize = 8;
pub(super) const PLOTS_PER_METRIC: usize = 16;

pub(crate) struct Layout<'a> {
    points: &'a Points,
    /// The sweep along x, or `None` for the scenarios.
    sweep: Option<usize>,
    /// How far apart the numbers of two points are that are neighbours along x.
    stride: usize,
    /// The parameter along x, if it is a number.
    parameter: Option<usize>,
    places: Vec<f64>,
    pub(super) axis: Axis,
    pub(super) title: String,
}

impl<'a> Layout<'a> {
    /// Takes the longest sweep of numbers, else the longest sweep, else the scenarios.
    pub(crate) fn of(points: &'a Points) -> Self {
        let numbers =
            |values: &[Value]| values.iter().map(Value::as_number).collect::<Option<Vec<_>>>();
        let sweeps = points.sweeps.iter().enumerate().rev().filter(|(_, s)| s.values.len() > 1);
        let sweep = sweeps.max_by_key(|(_, s)| (numbers(&s.values).is_some(), s.values.len()));
        let sweep = sweep.map(|(position, _)| position);
        let faster = points.sweeps.iter().skip(sweep.map_or(0, |position| position + 1));
        let stride = faster.map(|sweep| sweep.values.len()).product();

        let (title, values): (&str, Vec<Value>) = match (sweep, &points.scenarios) {
            (Some(i), _) => (&points.sweeps[i].name, points.sweeps[i].values.clone()),
            (None, Some(table)) if !table.labels.is_empty() => {
                ("scenario", table.labels.iter().cloned().map(Value::Text).collect())
            }
            (None, Some(table)) if table.names.len() == 1 => {
                (&table.names[0], table.rows.iter().map(|row| row[0].clone()).collect())
            }
            (None, Some(table)) => {
                ("scenario", (1..=table.rows.len()).map(|n| Value::Text(n.to_string())).collect())
            }
            (None, None) => ("", vec![Value::Text(points.describe(0))]),
        };
        let (parameter, axis, places) = match numbers(&values).filter(|all| all.len() > 1) {
            Some(places) => {
                let is_whole = matches!(values[0], Value::Whole(_));
                (points.position(title), Axis::of_sweep(&places, is_whole), places)
            }
            None => {
                let axis = Axis::of_names(values.len(), |i| shortened(&values[i].to_string(), 24));
                (None, axis, (0..values.len()).map(|i| i as f64).collect())
            }
        };
        Self { points, sweep, stride, parameter, places, axis, title: title.to_owned() }
    }

    /// The position of the parameter along x, and its axis, if it is a number that varies.
    pub(crate) fn numeric_axis(&self) -> Option<(usize, &Axis)> {
        let varies = self.places.iter().any(|&place| place != self.places[0]);
        self.parameter.filter(|_| varies).map(|parameter| (parameter, &self.axis))
    }

    /// How many points a series has.
    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    /// Where each point of a series stands along x.
    pub(crate) fn places(&self) -> &[f64] {
        &self.places
    }

    /// The series that are drawn.
    pub(crate) fn series(&self) -> Range<usize> {
        0..(self.points.len() / self.len()).min(SERIES_PER_PLOT * PLOTS_PER_METRIC)
    }

    pub(crate) fn point(&self, series: usize, along: usize) -> usize {
        (series / self.stride * self.len() + along) * self.stride + series % self.stride
    }

    /// What sets a series apart, a line for each thing.
    pub(super) fn legend(&self, series: usize) -> Vec<String> {
        let (points, point) = (self.points, self.point(series, 0));
        let Some(along) = self.sweep else { return Vec::new() };
        let values = points.values(point);
        let mut lines: Vec<String> = points.label(point).map(str::to_owned).into_iter().collect();
        let columns = points.scenarios.iter().filter(|_| lines.is_empty()).flat_map(|s| &s.names);
        let sweeps = points.sweeps.iter().enumerate().filter(|&(i, _)| i != along);
        let names: Vec<&String> = columns.chain(sweeps.map(|(_, sweep)| &sweep.name)).collect();
        let setting = |name: &String| Some(format!("{name}={}", values[points.position(name)?]));
        lines.extend(names.into_iter().filter_map(setting));
        lines
    }
}
