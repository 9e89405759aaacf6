//! Checks a user's options, and makes a plan of them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufReader, Read};
use std::num::NonZero;
use std::path::Path;

use devs_runtime::{NEVER, Simulation, Time};

use crate::base::error::Error;
use crate::base::numbers::Full;
use crate::base::{checksum, limits, names, panics};
use crate::design::baseline::Baseline;
use crate::design::plan::{Plan, Precision};
use crate::design::points::Points;
use crate::input::value::Value;
use crate::run::options::{Options, Warmup};
use crate::run::pilots;
use crate::study::any_study::AnyStudy;
use crate::study::outline::Metric;

/// With `--warmup auto`, the plan still lacks its warm-ups.
pub(super) fn plan(study: &dyn AnyStudy, options: &Options) -> Result<Plan, Error> {
    let outline = study.outline();
    let points = Points::new(study, &options.points)?;
    let replications = match options {
        Options { only_replication: Some(_), .. } => 1,
        Options { replications: Some(count), .. } => *count,
        _ if options.precision.is_empty() => outline.replications,
        _ => outline.replications.max(10).min(options.max_replications.unwrap_or(u64::MAX)),
    };
    let precision = targets(&outline.metrics, options, replications, points.len());
    let baseline = options.baseline.as_ref().map(|text| Baseline::new(&points, text));
    let warmup = match options.warmup.unwrap_or(Warmup::Until(outline.warmup)) {
        Warmup::Until(time) => Some(time),
        Warmup::Auto => None,
    };
    // Only curves need the start, and it takes a model to learn it.
    let start = || panics::caught(|| Ok(study.start_time(&points.values(0)))).ok()?;
    let plan = Plan {
        model: outline.name.clone(),
        revision: outline.revision,
        seed: options.seed,
        precision: precision.map_err(Error::wrong_call)?,
        until: ends(study, options.until, warmup, &points)?,
        warmup: warmup.filter(|&time| time != 0.0),
        declines_warmup: warmup == Some(0.0) && outline.warmup != 0.0,
        pilots: warmup.is_none().then(Vec::new),
        resolution: options.resolution,
        first_replication: options.only_replication.unwrap_or(0),
        replications,
        confidence: options.confidence.unwrap_or(0.95),
        baseline: baseline.transpose().map_err(Error::wrong_call)?,
        metrics: outline.metrics.clone(),
        start: outline.curves.first().and_then(|_| start()).filter(|&time| time != 0.0),
        curves: outline.curves.clone(),
        histograms: outline.histograms.clone(),
        files: if options.out.is_some() { named_files(&points) } else { BTreeMap::new() },
        points,
    };
    plan.check().map_err(Error::wrong_call)?;
    if let Some(resolution) = plan.resolution {
        let latest =
            plan.until.iter().chain([&plan.warmup]).flatten().copied().fold(0.0, Time::max);
        check_resolution(resolution, latest)
            .map_err(|error| Error::wrong_call(error.to_string()))?;
    }
    if plan.pilots.is_some() {
        let has_no_length = |&point: &usize| [0.0, NEVER].contains(&plan.until(point));
        if let Some(point) = (0..plan.points.len()).find(has_no_length) {
            let cause = "--warmup auto needs runs that end at a time above 0: give --until";
            return Err(plan.points.refusal(point, cause));
        }
        if (0..plan.metrics.len()).all(|metric| outline.at_end.contains(&metric)) {
            let cause = "--warmup auto needs a metric that is a statistic, and the study has none";
            return Err(Error::wrong_call(cause));
        }
    }
    Ok(plan)
}

/// Asks the runtime whether a run can reach this time, with a model that does nothing.
fn check_resolution(resolution: Time, time: Time) -> Result<(), devs_runtime::Error> {
    #[devs_runtime::coupled]
    struct Nothing {}

    Simulation::builder(Nothing {}).resolution(resolution).build()?.run_until(time)
}

/// The checksum of each file that a parameter of text names, as the model may read it.
fn named_files(points: &Points) -> BTreeMap<String, String> {
    let texts = points.all_values().filter_map(|value| match value {
        Value::Text(text) => Some(text),
        _ => None,
    });
    let names = texts.collect::<BTreeSet<_>>().into_iter().filter(|name| Path::new(name).is_file());
    let with_checksum = |name: &String| {
        let bytes = BufReader::new(File::open(name).ok()?).bytes().map_while(Result::ok);
        Some((name.clone(), format!("{:016x}", checksum::of_bytes(bytes))))
    };
    names.filter_map(with_checksum).collect()
}

/// The end of each point's runs, or one for all.
fn ends(
    study: &dyn AnyStudy,
    until: Option<Time>,
    warmup: Option<Time>,
    points: &Points,
) -> Result<Vec<Option<Time>>, Error> {
    for (name, time) in [("end of a run", until), ("warm-up", warmup)] {
        if let Some(time) = time.filter(|time| !(0.0..=NEVER).contains(time)).map(Full) {
            let cause = format!("the {name} must be a time of 0 or more, but is {time}");
            return Err(Error::wrong_call(cause));
        }
    }
    let mut ends: Vec<Time> = match until {
        Some(end) => vec![end],
        None => (0..points.len()).map(|i| study.horizon(&points.values(i))).collect(),
    };
    if ends.iter().all(|&end| end == ends[0]) {
        ends.truncate(1);
    }
    for (point, &end) in ends.iter().enumerate() {
        let cause = match warmup {
            _ if end.is_nan() => "the study's end of a run is not a number".to_owned(),
            Some(warmup) if warmup > 0.0 && warmup >= end => {
                let (warmup, end) = (Full(warmup), Full(end));
                format!(
                    "the warm-up of {warmup} must end before the run does, at {end}: see --warmup"
                )
            }
            _ => continue,
        };
        let is_general = ends.len() == 1;
        return Err(if is_general {
            Error::wrong_call(cause)
        } else {
            points.refusal(point, &cause)
        });
    }
    for (point, &end) in (0..points.len()).zip(ends.iter().cycle()) {
        let verdict = study.check_end(&points.values(point), end);
        verdict.map_err(|cause| points.refusal(point, &cause))?;
    }
    Ok(ends.into_iter().map(|end| (end != NEVER).then_some(end)).collect())
}

fn targets(
    metrics: &[Metric],
    options: &Options,
    least: u64,
    points: usize,
) -> Result<Option<Precision>, String> {
    if options.precision.is_empty() && options.max_replications.is_some() {
        return Err("a maximum of replications needs a precision to aim for".to_owned());
    }
    if options.precision.is_empty() || options.only_replication.is_some() {
        return Ok(None);
    }
    if least < 2 {
        return Err("a precision needs 2 replications or more to start from".to_owned());
    }
    let (mut targets, mut general) = (vec![None; metrics.len()], None);
    for &(ref metric, share) in &options.precision {
        if !(share > 0.0 && share < 1.0) {
            return Err(format!(
                "the precision is a share above 0 and below 1, such as 0.01 for 1%, but is {}",
                Full(share)
            ));
        }
        let known = metrics.iter().map(|metric| metric.name.as_str());
        match metric {
            Some(metric) => targets[names::find("metric", metric, known)?] = Some(share),
            None => general = Some(share),
        }
    }
    let usual = (limits::REPLICATIONS / points as u64).min(100_000).max(least);
    Ok(Some(Precision {
        targets: targets.into_iter().map(|target| target.or(general)).collect(),
        max_replications: options.max_replications.unwrap_or(usual),
    }))
}

pub(super) fn threads(options: &Options, plan: &Plan) -> Result<usize, String> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let threads = options.threads.unwrap_or_else(cores);
    if !(1..=limits::THREADS).contains(&threads) {
        let limit = limits::THREADS;
        return Err(format!("the number of threads must be from 1 to {limit}, but is {threads}"));
    }
    let runs = plan.most_replications().max(if plan.pilots.is_some() { pilots::RUNS } else { 0 });
    Ok(threads.min(runs as usize * plan.points.len()))
}
