//! The steps of `run`, in their order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use devs_runtime::NEVER;

use crate::base::error::Error;
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::estimate::remarks::Remarks;
use crate::estimate::rounds;
use crate::output::plot::add_exact_lines;
use crate::output::report::Report;
use crate::page::report::ModelDescription;
use crate::run::options::{Options, Sharding};
use crate::run::progress::Progress;
use crate::run::recheck::recheck;
use crate::run::runner::{self, Observer, Runner, Worker};
use crate::run::{job_array, pilots, planning};
use crate::store::build;
use crate::store::claim::Claim;
use crate::store::folder::Folder;
use crate::store::manifest::Manifest;
use crate::study::any_study::AnyStudy;

/// How long the first run with no end may take before the user hears of it.
const PATIENCE: Duration = Duration::from_secs(5);

pub(super) fn execute(
    study: &dyn AnyStudy,
    options: &Options,
    observer: Observer<'_>,
) -> Result<Report, Error> {
    let mut plan = planning::plan(study, options)?;
    let shard = match options.shard {
        None => Ok(Shard::WHOLE),
        Some(Sharding::Given(shard)) => Ok(shard),
        Some(Sharding::Slurm) => job_array::shard(&plan, options.out.as_deref()),
    };
    let shard = shard.and_then(|shard| shard.check().map(|()| shard)).map_err(Error::wrong_call)?;
    let pool = runner::pool(planning::threads(options, &plan).map_err(Error::wrong_call)?)?;
    let claim = options.out.as_deref().map(|path| Claim::new(path, &plan, shard)).transpose()?;

    let held = claim.as_ref().and_then(|claim| Some((claim.path, claim.held.as_ref()?)));
    let rechecked = held.map(|held| recheck(study, held, &plan, options, &pool));
    let rechecked = rechecked.transpose()?.flatten();
    if plan.pilots.is_some() {
        // Earlier pilot runs are trusted only where the model has shown that it is the same.
        let earlier = held.filter(|_| rechecked.is_some()).map(|(_, held)| &held.experiment);
        pilots::find_warmups(study, &mut plan, earlier, options.engine, &pool)?;
        if earlier
            .is_some_and(|earlier| earlier.pilots.is_some() && has_other_warmup(earlier, &plan))
        {
            options.warn("the new points change the warm-up, so saved replications are run again");
        }
    }

    let mut theory = Theory::of_runs(study, &plan, options.until);
    if claim.is_some() {
        add_exact_lines(&mut theory, study, &plan.points);
    }
    let manifest = claim.as_ref().map(|_| Manifest::new(&plan, shard));
    let folder = claim
        .zip(manifest.as_ref())
        .map(|(claim, new)| Folder::open(claim, new, &theory, &build::running()));
    let folder = folder.transpose()?;
    let mut remarks = folder.as_ref().map_or(Ok(Remarks::default()), Folder::remarks)?;
    // A folder of format 1 has no remarks of its own.
    remarks.extend(rechecked.iter().flat_map(Remarks::iter));

    let has_ended = AtomicBool::new(false);
    let worker = Worker {
        study,
        plan: &plan,
        engine: options.engine,
        folder: folder.as_ref(),
        progress: options.progress.then(Progress::on_terminal).flatten(),
        remarks: Mutex::new(remarks),
        has_ended: &has_ended,
    };
    let saved = folder.as_ref().map(Folder::saved).transpose()?;
    let mut runner = Runner { worker, pool, saved, observer: &mut *observer, resumed: 0 };
    let totals =
        watched(study, options, &plan, &has_ended, || rounds::gather(&plan, shard, &mut runner))?;

    let resumed = runner.resumed;
    let mut report = Report::new(&plan, shard, totals, &theory, runner.worker.into_remarks());
    report.resumed = resumed;
    if let Some(folder) = &folder {
        folder.finish(&report, &theory, &ModelDescription::new(study, &plan.points))?;
    }
    report.into_result()
}

fn has_other_warmup(earlier: &Plan, plan: &Plan) -> bool {
    let mut points = earlier.points_in(plan).into_iter().enumerate();
    points.any(|(point, same)| {
        same.iter().any(|&same| plan.warmup_at(same) != earlier.warmup_at(point))
    })
}

/// Does the work, and says so if it may never end: at once if the study's own runs have an end, and
/// else when none has ended for a while.
fn watched<T>(
    study: &dyn AnyStudy,
    options: &Options,
    plan: &Plan,
    has_ended: &AtomicBool,
    work: impl FnOnce() -> T,
) -> T {
    const ENDLESS: &str = "a run ends only when the model is passive, which may never happen: give \
                           --until T to end it at a time";
    let mut endless = (0..plan.points.len()).filter(|&point| plan.until(point) == NEVER);
    if options.warn.is_none() || endless.clone().next().is_none() {
        return work();
    }
    if endless.any(|point| study.horizon(&plan.points.values(point)) != NEVER) {
        options.warn(ENDLESS);
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                if !has_ended.swap(false, Ordering::Relaxed) {
                    return options.warn(&format!("still running; {ENDLESS}"));
                }
            }
        });
        // Dropping the sender, also in a panic, ends the thread.
        let _working = working;
        work()
    })
}
