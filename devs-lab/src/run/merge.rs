//! Joins the folders of an experiment's shards.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use crate::base::error::Error;
use crate::base::wording::{counted, some_of};
use crate::design::baseline::Baseline;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::design::task::Task;
use crate::estimate::batch::{Batch, Outcome};
use crate::estimate::remarks::Remarks;
use crate::estimate::rounds::{self, Source};
use crate::output::report::Report;
use crate::store::claim::Claim;
use crate::store::folder::{self, Folder};
use crate::store::journal::JournalReader;
use crate::store::manifest::Manifest;
use crate::store::{build, growth};

/// Joins the folders of [shards](crate::Experiment::shard) into the report that one process would
/// have made, byte for byte. It needs no study. Given the folder of a whole experiment, it reads
/// that back.
///
/// ```no_run
/// let report = devs_lab::Merge::new(["shards/0", "shards/1"]).out("results").run()?;
/// println!("{report}");
/// # Ok::<(), devs_lab::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Merge {
    folders: Vec<PathBuf>,
    out: Option<PathBuf>,
    partial: bool,
    baseline: Option<String>,
}

impl Merge {
    /// Each folder is a shard's, or has shards' folders in it. Their order does not matter.
    pub fn new(folders: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self {
            folders: folders.into_iter().map(Into::into).collect(),
            out: None,
            partial: false,
            baseline: None,
        }
    }

    /// Also writes the folder of the whole experiment, with its plots.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Whether to report on the replications that there are, although some are missing. Such a
    /// merge writes no folder.
    pub fn partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }

    /// Compares the points as [`Experiment::baseline`](crate::Experiment::baseline) does. Without
    /// it, the shards' own baseline holds.
    pub fn baseline(self, baseline: &str) -> Self {
        Self { baseline: Some(baseline.to_owned()), ..self }
    }

    /// Reads the folders.
    ///
    /// # Errors
    /// Names all that is missing, doubled or from another experiment. Otherwise as for
    /// [`Experiment::run`](crate::Experiment::run).
    pub fn run(&self) -> Result<Report, Error> {
        if self.partial && self.out.is_some() {
            return Err(Error::wrong_call("a partial merge writes no folder"));
        }
        let Classified { manifest, shards, mut problems } = self.classify()?;
        let mut folders = Folders::open(&manifest.experiment, manifest.shard.count, &shards)?;
        let plan = self.compared(&manifest.experiment).map_err(Error::wrong_call)?;
        let totals = rounds::gather(&plan, Shard::WHOLE, &mut folders)?;
        let gaps = folders.missing();
        if !self.partial {
            problems.extend_from_slice(&gaps);
        }
        if !problems.is_empty() {
            return Err(Error::wrong_call(format!("cannot merge:\n  {}", problems.join("\n  "))));
        }

        let theory = folder::theory(&shards.values().next().expect("the plan is a shard's").path)?;
        let mut remarks = Remarks::default();
        for stored in shards.values() {
            remarks.extend(folder::read_remarks(&stored.path, &plan)?.iter());
        }
        let mut report = Report::new(&plan, Shard::WHOLE, totals, &theory, remarks);
        let (build, mixture) = builds(&shards);
        report.merge_warnings = gaps.into_iter().chain(mixture).collect();
        if let Some(path) = &self.out {
            let model = shards.values().find_map(|stored| folder::model(&stored.path));
            let whole = Manifest::new(&plan, Shard::WHOLE);
            let out =
                Folder::open(Claim::new(path, &plan, Shard::WHOLE)?, &whole, &theory, &build)?;
            let is_out =
                |stored: &Stored| stored.path.canonicalize().ok() == path.canonicalize().ok();
            // A folder that is merged onto itself has its replications already.
            if !shards.values().any(is_out) {
                rounds::gather(&plan, Shard::WHOLE, &mut Copying { from: folders, to: &out })?;
            }
            out.finish(&report, &theory, &model.unwrap_or_default())?;
        }
        report.into_result()
    }

    /// The shards' plan with this merge's baseline.
    fn compared(&self, plan: &Plan) -> Result<Plan, String> {
        let Some(text) = &self.baseline else { return Ok(plan.clone()) };
        let baseline = Some(Baseline::new(&plan.points, text)?);
        if plan.precision.is_some() && baseline != plan.baseline {
            let cause = "with a precision, the baseline decides how many replications a point gets";
            return Err(format!("{cause}: give it to `run`, which adds those that are missing"));
        }
        Ok(Plan { baseline, ..plan.clone() })
    }

    /// The folders to read. An earlier merge into `out` is no shard, even if it lies among them.
    fn sources(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> = self.folders.iter().flat_map(|path| result_folders(path)).collect();
        let holds_whole = |out: &PathBuf| {
            Manifest::read(out).is_ok_and(|read| read.is_some_and(|own| own.shard == Shard::WHOLE))
        };
        let out = self.out.as_ref().and_then(|out| out.canonicalize().ok()).filter(holds_whole);
        let is_other = |path: &PathBuf| path.canonicalize().ok() != out;
        if out.is_some() && paths.iter().any(is_other) {
            paths.retain(is_other);
        }
        paths
    }

    fn classify(&self) -> Result<Classified, Error> {
        let mut experiments: Vec<(Manifest, Vec<(u64, Stored)>)> = Vec::new();
        let mut problems = Vec::new();
        for path in self.sources() {
            if growth::is_interrupted(&path) {
                problems.push(format!(
                    "{} was stopped as it grew; run its command again",
                    path.display()
                ));
                continue;
            }
            let manifest = match Manifest::read(&path) {
                Ok(Some(manifest)) => manifest,
                other => {
                    let none = || format!("{} holds no experiment", path.display());
                    problems.push(other.err().map_or_else(none, |error| error.to_string()));
                    continue;
                }
            };
            let member = (manifest.shard.index, Stored { path, key: manifest.key() });
            match experiments.iter_mut().find(|(known, _)| difference(&manifest, known).is_none()) {
                Some((_, members)) => members.push(member),
                None => experiments.push((manifest, vec![member])),
            }
        }

        experiments.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
        let mut experiments = experiments.into_iter();
        let Some((manifest, members)) = experiments.next() else {
            let cause =
                if problems.is_empty() { "no folder".into() } else { problems.join("\n  ") };
            return Err(Error::wrong_call(format!("nothing to merge:\n  {cause}")));
        };
        for (other, foreign) in experiments {
            let paths = some_of(foreign.iter().map(|(_, stored)| stored.path.display()));
            let cause = difference(&other, &manifest).unwrap_or_default();
            problems.push(format!("foreign: {paths} {cause}"));
        }
        let mut shards = BTreeMap::<u64, Stored>::new();
        for (index, stored) in members {
            let Some(first) = shards.get(&index) else {
                shards.insert(index, stored);
                continue;
            };
            let (shard, first, path) =
                (Shard { index, ..manifest.shard }, first.path.display(), stored.path.display());
            problems.push(format!("doubled: shard {shard} is in both {first} and {path}"));
        }
        Ok(Classified { manifest, shards, problems })
    }
}

/// A shard's folder, and the key of its journal.
struct Stored {
    path: PathBuf,
    key: u64,
}

struct Classified {
    /// The manifest that most folders agree on.
    manifest: Manifest,
    /// The folder of each of its shards.
    shards: BTreeMap<u64, Stored>,
    /// What is wrong with the other folders.
    problems: Vec<String>,
}

/// The build that made the shards, and a warning if several did.
fn builds(shards: &BTreeMap<u64, Stored>) -> (String, Option<String>) {
    let mut known =
        shards.values().filter_map(|stored| Some((build::of_folder(&stored.path)?, &stored.path)));
    let Some((build, first)) = known.next() else { return (build::running(), None) };
    let warning = known.find(|(other, _)| *other != build).map(|(_, other)| {
        format!(
            "{} and {} were made by different builds of the program, whose results may differ: \
             give each shard's command again with one build, which checks what it has saved",
            first.display(),
            other.display()
        )
    });
    (build, warning)
}

fn difference(own: &Manifest, other: &Manifest) -> Option<String> {
    if let Some(cause) = own.experiment.difference(&other.experiment) {
        return Some(format!("holds a different experiment: {cause}"));
    }
    let (own, others) = (own.shard.count, other.shard.count);
    (own != others).then(|| {
        let own = counted(own, "shard");
        format!("is of a split into {own}, not {others}, so its replications would be doubled")
    })
}

/// The folder itself, unless it holds no experiment and folders in it do.
fn result_folders(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let mut inner: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    inner.retain(|path| Manifest::is_in(path));
    inner.sort();
    if Manifest::is_in(path) || inner.is_empty() { vec![path.to_owned()] } else { inner }
}

/// The shards' replications, read back.
struct Folders<'a> {
    plan: &'a Plan,
    count: u64,
    shards: BTreeMap<u64, Member<'a>>,
}

struct Member<'a> {
    path: &'a Path,
    journal: JournalReader<'a>,
    causes: HashMap<Task, String>,
    /// The first replication that it lacks, and how many it does.
    lacks: Option<(Task, u64)>,
}

impl<'a> Folders<'a> {
    fn open(plan: &'a Plan, count: u64, paths: &'a BTreeMap<u64, Stored>) -> Result<Self, Error> {
        let member = |(&index, Stored { path, key }): (&u64, &'a Stored)| {
            let journal = JournalReader::of_shard(path, plan, Shard { index, count }, *key)?;
            Ok((index, Member { path, journal, causes: folder::causes(path)?, lacks: None }))
        };
        Ok(Self { plan, count, shards: paths.iter().map(member).collect::<Result<_, Error>>()? })
    }

    fn missing(&self) -> Vec<String> {
        let shard = |index| Shard { index, count: self.count };
        let absent: Vec<u64> = (0..self.count).filter(|i| !self.shards.contains_key(i)).collect();
        let noun = if absent.len() == 1 { "shard" } else { "shards" };
        let absent = (!absent.is_empty())
            .then(|| format!("missing: {noun} {}", some_of(absent.into_iter().map(shard))));
        let unfinished = self.shards.iter().filter_map(|(&index, member)| {
            let (first, count) = member.lacks?;
            Some(format!(
                "missing: {} of shard {} in {}, from {}; run its command again to finish it",
                counted(count, "replication"),
                shard(index),
                member.path.display(),
                self.plan.describe(first.point, first.replication)
            ))
        });
        absent.into_iter().chain(unfinished).collect()
    }
}

impl Source for Folders<'_> {
    fn fill(&mut self, batch: &mut Batch) -> Result<(), Error> {
        for (task, outcome, values) in batch.entries() {
            let owner = Shard::owner(self.count, self.plan, task);
            let Some(member) = self.shards.get_mut(&owner) else { continue };
            *outcome = member.journal.read(task, values)?;
            match outcome {
                Outcome::Done => {}
                Outcome::Missing => member.lacks.get_or_insert((task, 0)).1 += 1,
                Outcome::Failed(cause) => {
                    let unsaved = "its shard was stopped before it saved the cause";
                    cause.push_str(member.causes.get(&task).map_or(unsaved, String::as_str));
                }
            }
        }
        Ok(())
    }
}

/// Saves what it reads in the merged folder.
struct Copying<'a> {
    from: Folders<'a>,
    to: &'a Folder<'a>,
}

impl Source for Copying<'_> {
    fn fill(&mut self, batch: &mut Batch) -> Result<(), Error> {
        self.from.fill(batch)?;
        batch.entries().try_for_each(|(task, outcome, values)| self.to.save(task, outcome, values))
    }
}
