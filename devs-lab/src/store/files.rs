//! The names of a folder's files, and how they are locked, read and written.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::base::error::Error;
use crate::output::format::Format;

pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const JOURNAL: &str = "journal.bin";
pub(crate) const BUILD: &str = "build.txt";
pub(crate) const REMARKS: &str = "remarks.jsonl";
pub(crate) const WARNINGS: &str = "warnings.txt";
pub(crate) const CURVES: &str = "curves.csv";
pub(crate) const HISTOGRAMS: &str = "histograms.csv";
pub(crate) const EXACT: &str = "exact.json";
pub(crate) const FAILURES: &str = "failures.json";
pub(crate) const REPLICATIONS: &str = "replications.csv";
pub(crate) const DIAGRAM: &str = "diagram.json";
pub(crate) const PAGE: &str = "report.html";
pub(crate) const PLOTS: &str = "plots";
pub(crate) const REPORTS: [(&str, Format); 3] =
    [("results.txt", Format::Table), ("results.csv", Format::Csv), ("results.json", Format::Json)];

/// The files that are written from the others when an experiment ends.
pub(crate) const DERIVED: [&str; 10] = [
    DIAGRAM,
    PAGE,
    FAILURES,
    WARNINGS,
    CURVES,
    HISTOGRAMS,
    REPLICATIONS,
    REPORTS[0].0,
    REPORTS[1].0,
    REPORTS[2].0,
];

/// Keeps other processes from writing a folder. The system releases it however the process ends.
pub(crate) struct Lock(File);

impl Lock {
    pub(crate) fn take(folder: &Path) -> Result<Self, Error> {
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

/// Writes a file under another name and renames it, so that it appears whole or not at all.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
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

/// Removes a file, if it is there.
pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(unwritable(path, &cause)),
        _ => Ok(()),
    }
}

pub(crate) fn write_json(value: impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, &value)?;
    writeln!(out)
}

pub(crate) fn read_if_there<T: DeserializeOwned + Default>(path: &Path) -> Result<T, Error> {
    match fs::read(path) {
        Ok(text) => serde_json::from_slice(&text).map_err(|cause| unreadable(path, cause)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(T::default()),
        Err(cause) => Err(unreadable(path, cause)),
    }
}

pub(crate) fn unreadable(path: &Path, cause: impl Display) -> Error {
    Error::wrong_call(format!("cannot read {}: {cause}", path.display()))
}

pub(crate) fn unwritable(path: &Path, cause: &io::Error) -> Error {
    Error::failed(format!(
        "cannot write {}: {cause}. What was saved is kept, and the same command goes on from there.",
        path.display()
    ))
}
