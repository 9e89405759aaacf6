//! `--warmup auto`: pilot runs that find when a model has settled.

use std::collections::HashMap;

use devs_runtime::Time;
use rayon::ThreadPool;
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::numbers::tidy;
use crate::base::panics;
use crate::design::plan::{Pilot, Plan};
use crate::design::task::Task;
use crate::estimate::mser::{self, Verdict, WINDOWS};
use crate::study::any_study::AnyStudy;
use crate::study::replication::{Engine, Replication};

/// The pilot runs of each point. Their values are averaged window by window.
pub(super) const RUNS: u64 = 5;

/// Gives the plan its warm-ups. Points that the `earlier` plan has too need no new pilot runs.
pub(super) fn find_warmups(
    study: &dyn AnyStudy,
    plan: &mut Plan,
    earlier: Option<&Plan>,
    engine: Engine,
    pool: &ThreadPool,
) -> Result<(), Error> {
    let mut known = vec![None; plan.points.len()];
    if let Some(earlier) = earlier {
        for (pilot, same) in earlier.pilots.iter().flatten().zip(earlier.points_in(plan)) {
            same.into_iter().for_each(|point| known[point] = Some(pilot.clone()));
        }
    }
    let at_point = |(point, known): (usize, Option<Pilot>)| {
        known.map_or_else(|| pilot(study, plan, point, engine), Ok)
    };
    let pilots: Vec<_> = pool.install(|| known.into_par_iter().enumerate().map(at_point).collect());
    let mut pilots: Vec<Pilot> = pilots.into_iter().collect::<Result<_, _>>()?;

    // Runs of one length share the longest of their warm-ups, so that their totals compare. A point
    // that never settles counts only where no other does.
    let mut longest = HashMap::<u64, (bool, Time)>::new();
    for (point, pilot) in pilots.iter().enumerate() {
        let own = (pilot.unsettled.is_empty(), pilot.needed);
        let common = longest.entry(plan.until(point).to_bits()).or_insert(own);
        *common = if own > *common { own } else { *common };
    }
    for (point, pilot) in pilots.iter_mut().enumerate() {
        pilot.warmup = longest[&plan.until(point).to_bits()].1;
    }
    plan.warmup = pilots.iter().map(|pilot| pilot.warmup).filter(|&t| t != 0.0).reduce(Time::max);
    plan.pilots = Some(pilots);
    Ok(())
}

fn pilot(study: &dyn AnyStudy, plan: &Plan, point: usize, engine: Engine) -> Result<Pilot, Error> {
    let values = plan.points.values(point);
    // Another seed keeps the pilots' draws apart from those of every replication.
    let usual = Replication {
        seed: !plan.seed,
        ..plan.replication(Task { point, replication: 0 }, engine)
    };
    let run = |nth: u64| {
        let replication = Replication { number: u64::MAX - nth, ..usual };
        panics::caught(|| study.measure_in_windows(&values, replication, WINDOWS))
    };
    let runs: Vec<_> = (0..RUNS).into_par_iter().map(run).collect();
    let runs = runs.into_iter().collect::<Result<Vec<_>, _>>().map_err(|cause| {
        let at = match plan.points.describe(point).as_str() {
            "" => String::new(),
            point => format!(" at {point}"),
        };
        Error::failed(format!("a pilot run for the warm-up failed{at}: {cause}"))
    })?;

    let mut verdicts = Vec::new();
    for (position, metric) in plan.metrics.iter().enumerate() {
        if !study.outline().at_end.contains(&position) {
            let series =
                runs.iter().map(|run| run.iter().map(|(_, values)| values[position]).collect());
            verdicts.push((&metric.name, mser::judge(&series.collect::<Vec<_>>())));
        }
    }
    let is_unknown = verdicts.iter().all(|(_, verdict)| *verdict == Verdict::TooFewValues);
    let unsettled =
        verdicts.iter().filter(|(_, verdict)| is_unknown || *verdict == Verdict::Unsettled);
    let unsettled: Vec<String> = unsettled.map(|(name, _)| (*name).clone()).collect();
    let windows = verdicts.iter().map(|(_, verdict)| match verdict {
        _ if !unsettled.is_empty() => WINDOWS as usize / 2,
        Verdict::SettlesAt(window) => *window,
        _ => 0,
    });
    let needed = windows.max().filter(|&window| window > 0).map_or(0.0, |w| tidy(runs[0][w].0));
    Ok(Pilot { needed, unsettled, warmup: needed })
}
