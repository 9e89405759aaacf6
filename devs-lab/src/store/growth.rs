//! Carries a folder's replications over to a new manifest: that of a larger experiment, or of the
//! present format.
//!
//! The journal's layout and checksums follow the manifest, so the files must change together. Each
//! is first written under a name that ends in `.next`, the manifest last. Once that one is there,
//! whoever opens the folder completes the renaming; until then the old files stand.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::error::Error;
use crate::design::shard::Shard;
use crate::design::task::Task;
use crate::estimate::batch::Outcome;
use crate::estimate::remarks::Remarks;
use crate::output::plot;
use crate::store::files::{
    DERIVED, JOURNAL, MANIFEST, PLOTS, REMARKS, remove, replace, unwritable, write_json,
};
use crate::store::journal::{JournalReader, JournalWriter};
use crate::store::manifest::Manifest;
use crate::store::remarks;

fn next(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.next"))
}

/// Whether a process was stopped while it renamed the files.
pub(crate) fn is_interrupted(folder: &Path) -> bool {
    next(folder, MANIFEST).exists()
}

pub(super) fn grow(folder: &Path, held: &Manifest, grown: &Manifest) -> Result<(), Error> {
    let (old, new) = (&held.experiment, &grown.experiment);
    let mut same = old.points_in(new);
    for (point, same) in same.iter_mut().enumerate() {
        same.retain(|&same| new.warmup_at(same) == old.warmup_at(point));
    }

    let path = next(folder, JOURNAL);
    let unsaved = |cause| unwritable(&path, &cause);
    remove(&path)?;
    let journal = JournalWriter::open(&path, grown).map_err(unsaved)?;
    let (mut has_values, mut values) = (vec![false; new.points.len()], Vec::new());
    let length = new.values_per_run();
    JournalReader::open(folder, held)?.each_done(|task, saved| {
        // The room for curves follows the longest run, and what is not needed is at its end.
        saved.clone_into(&mut values);
        values.resize(length, f64::NAN);
        for task in same[task.point].iter().map(|&point| Task { point, ..task }) {
            let nth = task.replication - new.first_replication;
            if nth < new.most_replications()
                && Shard::owner(grown.shard.count, new, task) == grown.shard.index
            {
                journal.write(task, &Outcome::Done, &values).map_err(unsaved)?;
                has_values[task.point] = true;
            }
        }
        Ok(())
    })?;
    journal.sync().map_err(unsaved)?;

    let mut kept = Remarks::default();
    for (point, remark) in remarks::read(&folder.join(REMARKS), old.points.len())?.iter() {
        kept.extend(
            same[point].iter().filter(|&&same| has_values[same]).map(|&same| (same, remark)),
        );
    }
    replace(&next(folder, REMARKS), |out| remarks::write_lines(&kept, out))?;

    // Reports of the smaller experiment must not pass for those of the larger.
    DERIVED.iter().try_for_each(|name| remove(&folder.join(name)))?;
    for file in plot::file_names(old) {
        let path = folder.join(PLOTS).join(file);
        remove(&path)?;
        let _ = path.parent().map(fs::remove_dir);
    }
    replace(&next(folder, MANIFEST), |out| write_json(grown, out))?;
    complete(folder)
}

/// Puts the new files in place of the old.
pub(super) fn complete(folder: &Path) -> Result<(), Error> {
    for name in [JOURNAL, REMARKS, MANIFEST] {
        let (from, to) = (next(folder, name), folder.join(name));
        if from.exists() {
            fs::rename(from, &to).map_err(|cause| unwritable(&to, &cause))?;
        }
    }
    Ok(())
}
