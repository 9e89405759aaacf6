//! Checks that a folder may take an experiment's results, and locks it.

use std::path::Path;

use crate::base::error::Error;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::store::files::{BUILD, DERIVED, EXACT, JOURNAL, Lock, PLOTS, REMARKS};
use crate::store::growth;
use crate::store::journal::JournalReader;
use crate::store::manifest::Manifest;

/// A folder that is locked, and otherwise still as it was.
pub(crate) struct Claim<'a> {
    pub path: &'a Path,
    /// The manifest of a folder that was begun before.
    pub held: Option<Manifest>,
    pub(super) lock: Lock,
}

impl<'a> Claim<'a> {
    /// Refuses a folder unless it is new, or holds part of this shard of this experiment.
    pub(crate) fn new(path: &'a Path, plan: &Plan, shard: Shard) -> Result<Self, Error> {
        if path.as_os_str().is_empty() {
            return Err(Error::wrong_call("the name of the result folder is empty"));
        }
        // Once before the lock, whose file would change a refused folder, and once under it.
        if !growth::is_interrupted(path) {
            check(path, Manifest::read(path)?.as_ref(), plan, shard)?;
        }
        let lock = Lock::take(path)?;
        if growth::is_interrupted(path) {
            growth::complete(path)?;
        }
        let held = Manifest::read(path)?;
        check(path, held.as_ref(), plan, shard)?;
        Ok(Self { path, held, lock })
    }
}

pub(super) fn check(
    path: &Path,
    held: Option<&Manifest>,
    plan: &Plan,
    shard: Shard,
) -> Result<(), Error> {
    let refused = |cause: String| {
        Err(Error::wrong_call(format!("{} {cause}. Name another folder.", path.display())))
    };
    let Some(held) = held else {
        let mut names = [JOURNAL, BUILD, EXACT, REMARKS, PLOTS].into_iter().chain(DERIVED);
        return names.find(|name| path.join(name).exists()).map_or(Ok(()), |name| {
            refused(format!("has no manifest, and its `{name}` would be overwritten"))
        });
    };
    if let Some(cause) = held.experiment.obstacle_to(plan) {
        return refused(format!("holds a different experiment: {cause}"));
    }
    if held.shard != shard {
        return refused(format!("holds shard {}, not {shard}", held.shard));
    }
    let (mut journal, mut most) = (JournalReader::open(path, held)?, 0);
    // Only the journal knows how many replications a precision took.
    if held.experiment.most_replications() > plan.most_replications() {
        journal.each_done(|task, _| {
            most = most.max(task.replication - plan.first_replication + 1);
            Ok(())
        })?;
    }
    if most > plan.most_replications() {
        return refused(format!(
            "holds a different experiment: its precision took {most} replications, not {}, and a \
             folder only grows",
            plan.most_replications()
        ));
    }
    Ok(())
}
