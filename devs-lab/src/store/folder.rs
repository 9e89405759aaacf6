//! A folder of results.
//!
//! The manifest is written before any work, the journal during it, and all else at the end from
//! those two. Every file but the journal appears whole or not at all, by a rename. So a folder can
//! be resumed whenever its process was stopped.

mod journal;
mod manifest;
mod solutions;

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::journal::JournalReader;
use self::journal::JournalWriter;
pub(crate) use self::manifest::Manifest;
pub(crate) use self::solutions::SolutionFolder;
use crate::design::plan::Plan;
use crate::design::shard::{Shard, Task};
use crate::design::theory::Theory;
use crate::estimate::batch::Outcome;
use crate::output::plot;
use crate::output::report::{self, Failure};
use crate::{Error, Format, Report};

const EXACT: &str = "exact.json";
const FAILURES: &str = "failures.json";
const REPLICATIONS: &str = "replications.csv";
const PLOTS: &str = "plots";
const REPORTS: [(&str, Format); 3] =
    [("results.txt", Format::Table), ("results.csv", Format::Csv), ("results.json", Format::Json)];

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
        replace(&self.path.join(REPLICATIONS), |out| {
            report::csv::replications(report, &mut saved, out)
        })?;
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

/// The system releases it however the process ends.
struct Lock(File);

impl Lock {
    fn take(folder: &Path) -> Result<Self, Error> {
        let file = fs::create_dir_all(folder).and_then(|()| File::create(folder.join(".lock")));
        let file = file.map_err(|cause| unwritable(folder, &cause))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                Err(Error::wrong_call(format!("another process is writing {}", folder.display())))
            }
            // Some cluster file systems have no locks, which is no reason to refuse them.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self(file)),
        }
    }
}

impl Drop for Lock {
    /// Closing is not enough while a child that another thread is starting shares the file.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let draft = path.with_file_name(".draft");
    let written = File::create(&draft).and_then(|file| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&draft, path)
    });
    written.map_err(|cause| {
        let _ = fs::remove_file(&draft);
        unwritable(path, &cause)
    })
}

fn write_json(value: impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, &value)?;
    writeln!(out)
}

pub(crate) fn theory(folder: &Path) -> Result<Theory, Error> {
    read_if_there(&folder.join(EXACT))
}

pub(crate) fn causes(folder: &Path) -> Result<HashMap<Task, String>, Error> {
    let failures: Vec<Failure> = read_if_there(&folder.join(FAILURES))?;
    Ok(failures.iter().map(|failure| (failure.task(), failure.cause().to_owned())).collect())
}

fn read_if_there<T: DeserializeOwned + Default>(path: &Path) -> Result<T, Error> {
    match fs::read(path) {
        Ok(text) => serde_json::from_slice(&text).map_err(|cause| unreadable(path, cause)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(T::default()),
        Err(cause) => Err(unreadable(path, cause)),
    }
}

fn unreadable(path: &Path, cause: impl Display) -> Error {
    Error::wrong_call(format!("cannot read {}: {cause}", path.display()))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    Error::failed(format!(
        "cannot write {}: {cause}. What was saved is kept, and the same command goes on from there.",
        path.display()
    ))
}
