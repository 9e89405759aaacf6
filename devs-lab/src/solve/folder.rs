//! A folder of results from `solve`: the reports, the plots, and a note of what was asked.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::error::Error;
use crate::design::points::Points;
use crate::output::plot;
use crate::solve::Solutions;
use crate::store::files::{Lock, PLOTS, REPORTS, read_if_there, replace, unwritable};
use crate::store::manifest;
use crate::study::solver::Approach;

const REQUEST: &str = "solve.json";
const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize, PartialEq)]
struct Request {
    format_version: u32,
    model: String,
    #[serde(flatten)]
    approach: Approach,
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
        approach: Approach,
        points: &Points,
    ) -> Result<Self, Error> {
        if path.as_os_str().is_empty() {
            return Err(Error::wrong_call("the name of the result folder is empty"));
        }
        let request = Request {
            format_version: FORMAT_VERSION,
            model: model.to_owned(),
            approach,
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
            estimate: &|point, metric| solutions.estimate(point, metric),
        };
        results.plot(solutions.metrics.iter().copied(), |name, svg| {
            replace(&plots.join(name), |out| out.write_all(svg.as_bytes()))
        })
    }
}
