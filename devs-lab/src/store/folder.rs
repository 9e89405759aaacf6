//! Begins, resumes and finishes the folder of an experiment.

use std::collections::HashMap;
use std::path::Path;
use std::{fs, io};

use crate::base::error::Error;
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::shard::{Shard, Task};
use crate::estimate::batch::Outcome;
use crate::estimate::failure::Failure;
use crate::output::plot;
use crate::output::report::Report;
use crate::store::files::{
    EXACT, FAILURES, Lock, PLOTS, REPLICATIONS, REPORTS, read_if_there, replace, unwritable,
    write_json,
};
use crate::store::journal::{self, JournalReader, JournalWriter};
use crate::store::manifest::{self, Manifest};
use crate::store::replications;

/// A folder that this process alone is writing.
pub(crate) struct Folder<'a> {
    path: &'a Path,
    plan: &'a Plan,
    shard: Shard,
    journal: JournalWriter<'a>,
    _lock: Lock,
}

impl<'a> Folder<'a> {
    /// Begins a folder, or goes on with one that holds this shard of this experiment.
    pub(crate) fn open(
        path: &'a Path,
        plan: &'a Plan,
        shard: Shard,
        theory: &Theory,
    ) -> Result<Self, Error> {
        // Once before the lock, whose file would change a refused folder, and once under it.
        is_begun(path, plan, shard)?;
        let lock = Lock::take(path)?;
        if !is_begun(path, plan, shard)? {
            replace(&path.join(manifest::NAME), |out| write_json(Manifest::new(plan, shard), out))?;
        }
        replace(&path.join(EXACT), |out| Ok(serde_json::to_writer(out, theory)?))?;
        let journal = JournalWriter::open(path, plan, shard);
        let journal = journal.map_err(|cause| unwritable(&path.join(journal::NAME), &cause))?;
        Ok(Self { path, plan, shard, journal, _lock: lock })
    }

    /// The replications saved so far.
    pub(crate) fn saved(&self) -> Result<JournalReader<'a>, Error> {
        JournalReader::open(self.path, self.plan, self.shard)
    }

    pub(crate) fn save(&self, task: Task, outcome: &Outcome, values: &[f64]) -> Result<(), Error> {
        self.journal.write(task, outcome, values).map_err(|cause| self.unsaved(&cause))
    }

    fn unsaved(&self, cause: &io::Error) -> Error {
        unwritable(&self.path.join(journal::NAME), cause)
    }

    pub(crate) fn finish(&self, report: &Report, theory: &Theory) -> Result<(), Error> {
        self.journal.sync().map_err(|cause| self.unsaved(&cause))?;
        let failures = self.path.join(FAILURES);
        if !report.failures().is_empty() {
            replace(&failures, |out| write_json(report.failures(), out))?;
        } else if failures.exists() {
            fs::remove_file(&failures).map_err(|cause| unwritable(&failures, &cause))?;
        }
        let mut saved = self.saved()?;
        replace(&self.path.join(REPLICATIONS), |out| replications::write(report, &mut saved, out))?;
        for (name, format) in REPORTS {
            replace(&self.path.join(name), |out| report.write(format, out))?;
        }
        if self.shard == Shard::WHOLE {
            let plots = self.path.join(PLOTS);
            fs::create_dir_all(&plots).map_err(|cause| unwritable(&plots, &cause))?;
            plot::each(report, theory, |name, svg| {
                replace(&plots.join(name), |out| out.write_all(svg.as_bytes()))
            })?;
        }
        Ok(())
    }
}

/// Whether the folder holds this work already. It is an error if it holds other results.
fn is_begun(path: &Path, plan: &Plan, shard: Shard) -> Result<bool, Error> {
    let refused = |cause: String| {
        Err(Error::wrong_call(format!("{} {cause}. Name another folder.", path.display())))
    };
    if path.as_os_str().is_empty() {
        return Err(Error::wrong_call("the name of the result folder is empty"));
    }
    let Some(held) = Manifest::read(path)? else {
        let names = [journal::NAME, EXACT, FAILURES, REPLICATIONS, PLOTS].into_iter();
        let mut names = names.chain(REPORTS.map(|(name, _)| name));
        return names.find(|name| path.join(name).exists()).map_or(Ok(false), |name| {
            refused(format!("has no manifest, and its `{name}` would be overwritten"))
        });
    };
    match held.experiment.difference(plan) {
        Some(cause) => refused(format!("holds a different experiment: {cause}")),
        None if held.shard != shard => refused(format!("holds shard {}, not {shard}", held.shard)),
        None => Ok(true),
    }
}

pub(crate) fn theory(folder: &Path) -> Result<Theory, Error> {
    read_if_there(&folder.join(EXACT))
}

pub(crate) fn causes(folder: &Path) -> Result<HashMap<Task, String>, Error> {
    let failures: Vec<Failure> = read_if_there(&folder.join(FAILURES))?;
    Ok(failures.iter().map(|failure| (failure.task(), failure.cause().to_owned())).collect())
}
