//! A folder of results from `solve`: the reports, the plots, and a note of what was asked.

use std::path::Path;

use devs_runtime::Time;
use serde::{Deserialize, Serialize};

use super::page;
use super::solutions::Solutions;
use crate::base::error::Error;
use crate::design::points::Points;
use crate::output::plot::{self, Plot, PlotKind};
use crate::page::report::{Figures, ModelDescription};
use crate::store::files::{Lock, PAGE, PLOTS, REPORTS, read_if_there, replace};
use crate::store::folder::save_plot;
use crate::store::manifest;
use crate::study::solver::{Approach, Question};

const REQUEST: &str = "solve.json";

/// A request for the long run has version 1, and one with times version 2.
const FORMAT_VERSIONS: [u32; 2] = [1, 2];

#[derive(Serialize, Deserialize, PartialEq)]
struct Request {
    format_version: u32,
    model: String,
    #[serde(flatten)]
    approach: Approach,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    at: Vec<Time>,
    points: Points,
}

pub(crate) struct SolutionFolder<'a> {
    path: &'a Path,
    request: Request,
    _lock: Lock,
}

impl<'a> SolutionFolder<'a> {
    /// Refuses a folder that holds the results of anything else.
    pub(crate) fn open(
        path: &'a Path,
        model: &str,
        question: &Question,
        points: &Points,
    ) -> Result<Self, Error> {
        if path.as_os_str().is_empty() {
            return Err(Error::wrong_call("the name of the result folder is empty"));
        }
        let request = Request {
            format_version: FORMAT_VERSIONS[usize::from(!question.times.is_empty())],
            model: model.to_owned(),
            approach: question.approach,
            at: question.times.clone(),
            points: points.clone(),
        };
        let check = || {
            let mut names =
                [manifest::NAME, PAGE, PLOTS].into_iter().chain(REPORTS.map(|(name, _)| name));
            let is_free = match read_if_there::<Option<Request>>(&path.join(REQUEST))? {
                Some(held) => held == request,
                None => !names.any(|name| path.join(name).exists()),
            };
            let refusal = || {
                Error::wrong_call(format!(
                    "{} holds other results. Name another folder.",
                    path.display()
                ))
            };
            is_free.then_some(()).ok_or_else(refusal)
        };
        // Once before the lock, whose file would change a refused folder, and once under it.
        check()?;
        let lock = Lock::take(path)?;
        check()?;
        Ok(Self { path, _lock: lock, request })
    }

    pub(crate) fn save(
        &self,
        solutions: &Solutions<'_>,
        model: &ModelDescription,
    ) -> Result<(), Error> {
        replace(&self.path.join(REQUEST), |out| {
            Ok(serde_json::to_writer_pretty(out, &self.request)?)
        })?;
        for (name, format) in REPORTS {
            replace(&self.path.join(name), |out| solutions.write(format, out))?;
        }
        let results = plot::Results {
            model: solutions.model,
            points: solutions.points,
            theory: &solutions.theory,
            conditions: solutions.conditions(),
            level: String::new(),
            marks: "solved",
            estimate: &|point, metric| solutions.estimate(point, 0, metric),
        };
        let (metrics, times) = (solutions.metrics.iter().copied(), &solutions.question.times);
        let mut figures = Figures::default();
        let save = |name: &str, file: &str, svg: &str| {
            let (kind, file, svg) = (PlotKind::Metric, file.to_owned(), svg.to_owned());
            save_plot(self.path, Plot { kind, name, file, svg }, &mut figures)
        };
        if times.is_empty() {
            results.plot(metrics, save)?;
        } else {
            let estimate = |point, time, metric| solutions.estimate(point, time, metric);
            results.plot_over_time(times, &estimate, metrics, save)?;
        }
        let page = page::of_solutions(solutions, model, figures);
        replace(&self.path.join(PAGE), |out| out.write_all(page.as_bytes()))
    }
}
