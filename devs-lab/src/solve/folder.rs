//! A folder of results from `solve`: the reports, the plots, and a note of what was asked.

use std::fs;
use std::path::Path;

use devs_runtime::Time;
use serde::{Deserialize, Serialize};

use super::solutions::Solutions;
use crate::base::error::Error;
use crate::design::points::Points;
use crate::output::plot;
use crate::store::files::{Lock, PLOTS, REPORTS, read_if_there, replace, unwritable};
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
                [manifest::NAME, PLOTS].into_iter().chain(REPORTS.map(|(name, _)| name));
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

    pub(crate) fn save(&self, solutions: &Solutions<'_>) -> Result<(), Error> {
        replace(&self.path.join(REQUEST), |out| {
            Ok(serde_json::to_writer_pretty(out, &self.request)?)
        })?;
        for (name, format) in REPORTS {
            replace(&self.path.join(name), |out| solutions.write(format, out))?;
        }
        let plots = self.path.join(PLOTS);
        fs::create_dir_all(&plots).map_err(|cause| unwritable(&plots, &cause))?;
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
        let save =
            |name: &str, svg: &str| replace(&plots.join(name), |out| out.write_all(svg.as_bytes()));
        if times.is_empty() {
            return results.plot(metrics, save);
        }
        let estimate = |point, time, metric| solutions.estimate(point, time, metric);
        results.plot_over_time(times, &estimate, metrics, save)
    }
}
