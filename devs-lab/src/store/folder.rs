//! Begins, resumes and finishes the folder of an experiment.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::base::error::Error;
use crate::design::exact::Theory;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::design::task::Task;
use crate::estimate::batch::Outcome;
use crate::estimate::failure::Failure;
use crate::estimate::remarks::Remarks;
use crate::output::csv;
use crate::output::plot::{self, Plot};
use crate::output::report::Report;
use crate::page::report::{self, Figures, ModelDescription};
use crate::store::claim::{self, Claim};
use crate::store::files::{
    CURVES, DIAGRAM, EXACT, FAILURES, HISTOGRAMS, JOURNAL, Lock, MANIFEST, PAGE, PLOTS, REMARKS,
    REPLICATIONS, REPORTS, WARNINGS, read_if_there, remove, replace, unwritable, write_json,
};
use crate::store::journal::{JournalReader, JournalWriter};
use crate::store::manifest::Manifest;
use crate::store::{build, growth, remarks, replications};
use crate::study::remark::Remark;

/// A folder that this process alone is writing.
pub(crate) struct Folder<'a> {
    path: &'a Path,
    manifest: &'a Manifest,
    journal: JournalWriter<'a>,
    _lock: Lock,
}

impl<'a> Folder<'a> {
    /// Gives the folder this manifest, and keeps the replications that it has.
    pub(crate) fn open(
        claim: Claim<'a>,
        manifest: &'a Manifest,
        theory: &Theory,
        build: &str,
    ) -> Result<Self, Error> {
        let Claim { path, held, lock } = claim;
        match held {
            None => replace(&path.join(MANIFEST), |out| write_json(manifest, out))?,
            Some(held) if held.key() == manifest.key() => {}
            Some(held) => {
                // The warm-up may not have been known when the folder was claimed.
                claim::check(path, Some(&held), &manifest.experiment, manifest.shard)?;
                growth::grow(path, &held, manifest)?;
            }
        }
        build::write(path, build)?;
        replace(&path.join(EXACT), |out| Ok(serde_json::to_writer(out, theory)?))?;
        // Nothing must be appended to a line that was cut short.
        remarks::write(&path.join(REMARKS), &read_remarks(path, &manifest.experiment)?)?;
        let journal = JournalWriter::open(&path.join(JOURNAL), manifest);
        let journal = journal.map_err(|cause| unwritable(&path.join(JOURNAL), &cause))?;
        Ok(Self { path, manifest, journal, _lock: lock })
    }

    /// The replications saved so far.
    pub(crate) fn saved(&self) -> Result<JournalReader<'a>, Error> {
        JournalReader::open(self.path, self.manifest)
    }

    pub(crate) fn remarks(&self) -> Result<Remarks, Error> {
        read_remarks(self.path, &self.manifest.experiment)
    }

    pub(crate) fn save(&self, task: Task, outcome: &Outcome, values: &[f64]) -> Result<(), Error> {
        self.journal.write(task, outcome, values).map_err(|cause| self.unsaved(&cause))
    }

    pub(crate) fn save_remark(&self, point: usize, remark: &Remark) -> Result<(), Error> {
        remarks::append(&self.path.join(REMARKS), point, remark)
    }

    fn unsaved(&self, cause: &io::Error) -> Error {
        unwritable(&self.path.join(JOURNAL), cause)
    }

    pub(crate) fn finish(
        &self,
        report: &Report,
        theory: &Theory,
        model: &ModelDescription,
    ) -> Result<(), Error> {
        self.journal.sync().map_err(|cause| self.unsaved(&cause))?;
        remarks::write(&self.path.join(REMARKS), &report.remarks)?;
        let (failures, warnings, plan) = (report.failures(), report.warnings(), &report.plan);
        self.write_if(!failures.is_empty(), FAILURES, |out| write_json(failures, out))?;
        self.write_if(!warnings.is_empty(), WARNINGS, |out| {
            writeln!(out, "{}", warnings.join("\n"))
        })?;
        self.write_if(!plan.curves.is_empty(), CURVES, |out| csv::curves(report, out))?;
        self.write_if(!plan.histograms.is_empty(), HISTOGRAMS, |out| csv::histograms(report, out))?;
        let mut saved = self.saved()?;
        replace(&self.path.join(REPLICATIONS), |out| replications::write(report, &mut saved, out))?;
        for (name, format) in REPORTS {
            replace(&self.path.join(name), |out| report.write(format, out))?;
        }
        let mut figures = Figures::default();
        if self.manifest.shard == Shard::WHOLE {
            plot::each(report, theory, |plot| save_plot(self.path, plot, &mut figures))?;
        }
        replace(&self.path.join(DIAGRAM), |out| Ok(serde_json::to_writer(out, model)?))?;
        let page = report::of_experiment(report, model, figures);
        replace(&self.path.join(PAGE), |out| out.write_all(page.as_bytes()))
    }

    /// Writes a file that only some experiments have, or removes an earlier one.
    fn write_if(
        &self,
        is_wanted: bool,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = self.path.join(name);
        if is_wanted { replace(&path, write) } else { remove(&path) }
    }
}

pub(crate) fn read_remarks(folder: &Path, plan: &Plan) -> Result<Remarks, Error> {
    remarks::read(&folder.join(REMARKS), plan.points.len())
}

/// Writes a plot's file, and keeps the plot for the folder's page.
pub(crate) fn save_plot(folder: &Path, plot: Plot<'_>, figures: &mut Figures) -> Result<(), Error> {
    let path = folder.join(PLOTS).join(&plot.file);
    let parent = path.parent().unwrap_or(folder);
    fs::create_dir_all(parent).map_err(|cause| unwritable(parent, &cause))?;
    replace(&path, |out| out.write_all(plot.svg.as_bytes()))?;
    figures.add(plot);
    Ok(())
}

/// What a folder knows of its model. Folders of format 1 know nothing, and a page can do without.
pub(crate) fn model(folder: &Path) -> Option<ModelDescription> {
    let model: Option<ModelDescription> = read_if_there(&folder.join(DIAGRAM)).ok()?;
    model.filter(ModelDescription::is_readable)
}

pub(crate) fn theory(folder: &Path) -> Result<Theory, Error> {
    read_if_there(&folder.join(EXACT))
}

pub(crate) fn causes(folder: &Path) -> Result<HashMap<Task, String>, Error> {
    let failures: Vec<Failure> = read_if_there(&folder.join(FAILURES))?;
    Ok(failures.iter().map(|failure| (failure.task(), failure.cause().to_owned())).collect())
}
