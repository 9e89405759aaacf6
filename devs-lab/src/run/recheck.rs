//! Runs a few of a folder's replications again, to see whether the model still gives them.
//!
//! A manifest cannot know the model's code, or what else that code reads. A replication can.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::numbers::Full;
use crate::base::panics;
use crate::base::wording::counted;
use crate::design::plan::Plan;
use crate::design::task::Task;
use crate::estimate::remarks::Remarks;
use crate::run::options::Options;
use crate::store::build;
use crate::store::journal::JournalReader;
use crate::store::manifest::Manifest;
use crate::study::any_study::AnyStudy;

/// The most points that are checked in a folder of the same build, where only input can differ.
const MOST_POINTS: usize = 16;
/// The most replications that are checked in a folder of another build, besides one of each point.
const MOST_FURTHER: usize = 100;
/// Another build of the same model may round its sums differently.
const TOLERANCE: f64 = 1e-9;

/// Refuses the folder if a value differs. Gives the remarks of the runs by the points of `plan`, or
/// `None` if the folder has no replication.
pub(super) fn recheck(
    study: &dyn AnyStudy,
    (folder, held): (&Path, &Manifest),
    plan: &Plan,
    options: &Options,
    pool: &ThreadPool,
) -> Result<Option<Remarks>, Error> {
    let (old, mut journal) = (&held.experiment, JournalReader::open(folder, held)?);
    let is_other_build = build::of_folder(folder).is_some_and(|build| build != build::running());
    let tasks = choose(&mut journal, is_other_build)?;

    let (same, length) = (old.points_in(plan), old.values_per_run());
    let runs: Vec<_> = pool.install(|| {
        let runs = tasks.par_iter().map(|&task| {
            // Only the new plan has the numbers of input files.
            let (point, mut values) = (plan.points.values(same[task.point][0]), vec![0.0; length]);
            let replication = old.replication(task, options.engine);
            let remarks =
                panics::caught(|| study.replicate(&point, replication, None, &mut values));
            remarks.map(|remarks| (values, remarks))
        });
        runs.collect()
    });

    let (mut all, mut stored) = (Remarks::default(), vec![0.0; length]);
    for (&task, run) in tasks.iter().zip(runs) {
        let refusal = |change: String| {
            Error::wrong_call(format!(
                "{} was made with other code or other input, or the model does not repeat itself: \
                 {} {change}. Name another folder.",
                folder.display(),
                old.describe(task.point, task.replication)
            ))
        };
        let (values, remarks) = run.map_err(|cause| refusal(format!("now fails: {cause}")))?;
        journal.read(task, &mut stored)?;
        if let Some(place) = (0..length).find(|&place| !agree(stored[place], values[place])) {
            let name = old
                .metrics
                .get(place)
                .map_or("a curve or histogram".into(), |m| format!("`{}`", m.name));
            let (then, now) = (Full(stored[place]), Full(values[place]));
            return Err(refusal(format!("gave {then} for {name}, and now gives {now}")));
        }
        let same = same[task.point].iter().filter(|&&same| {
            plan.pilots.is_none() && plan.warmup_at(same) == old.warmup_at(task.point)
        });
        all.extend(same.flat_map(|&same| remarks.iter().map(move |remark| (same, remark))));
    }
    if is_other_build && !tasks.is_empty() {
        options.warn(&format!(
            "{} was made by another build of the program. {} ran again with the same results, so \
             the others are kept: if the model has changed, name another folder",
            folder.display(),
            counted(tasks.len() as u64, "saved replication")
        ));
    }
    Ok((!tasks.is_empty()).then_some(all))
}

/// The replications to run again. With the same build they are one in ten of the saved, each of
/// another point. With another build they are one of every point, and at least one in ten.
fn choose(journal: &mut JournalReader<'_>, is_other_build: bool) -> Result<Vec<Task>, Error> {
    let (mut firsts, mut further, mut saved) = (BTreeMap::new(), BTreeSet::new(), 0);
    journal.each_done(|task, _| {
        saved += 1;
        if *firsts.entry(task.point).or_insert(task) != task {
            // The lowest numbers are kept, which spreads them over the points.
            further.insert((task.replication, task.point));
            if further.len() > MOST_FURTHER {
                further.pop_last();
            }
        }
        Ok(())
    })?;
    let firsts: Vec<Task> = firsts.into_values().collect();
    if is_other_build {
        let further = further.into_iter().map(|(replication, point)| Task { point, replication });
        let count = (saved / 10).max(firsts.len());
        return Ok(firsts.into_iter().chain(further).take(count).collect());
    }
    let count = (saved / 10).clamp(1, MOST_POINTS).min(firsts.len());
    // The last point is among them, as a sweep often starts where a parameter has no effect.
    Ok((1..=count).map(|nth| firsts[nth * firsts.len() / count - 1]).collect())
}

fn agree(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan() || (a - b).abs() <= TOLERANCE * a.abs().min(b.abs())
}
