//! An experiment as the user asks for it, and the checks that make it a [`Plan`].

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use devs_runtime::{Model, NEVER, Time};

use crate::base::error::Error;
use crate::base::numbers::Full;
use crate::base::{limits, names};
use crate::design::exact::Theory;
use crate::design::plan::{Plan, Precision};
use crate::design::points::{Points, Request, Swept};
use crate::design::shard::Shard;
use crate::estimate::rounds::Totals;
use crate::input::parameter::Parameters;
use crate::output::plot::add_exact_lines;
use crate::output::report::Report;
use crate::run::progress::Progress;
use crate::run::runner::{self, Runner, Worker};
use crate::store::folder::Folder;
use crate::study::any_study::AnyStudy;
use crate::study::declaration::Study;
use crate::study::replication::Engine;

/// Replications of a [`Study`] at one point or many. Each method is an option of the command
/// `run`, and nothing is checked before [`run`](Self::run). The [crate's front page](crate) has an
/// example.
///
/// Replication `r` has the same random streams at every point, so that differences between points
/// come from the parameters rather than from chance.
#[derive(Clone)]
#[must_use]
pub struct Experiment {
    study: Arc<dyn AnyStudy>,
    options: Options,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub points: Request,
    pub until: Option<Time>,
    pub warmup: Option<Time>,
    pub replications: Option<u64>,
    pub alone: Option<u64>,
    /// Each for one metric, or for all.
    pub precision: Vec<(Option<String>, f64)>,
    pub max_replications: Option<u64>,
    pub confidence: Option<f64>,
    pub seed: u64,
    pub threads: Option<usize>,
    pub engine: Engine,
    pub out: Option<PathBuf>,
    pub shard: Option<Shard>,
    pub progress: bool,
}

impl Experiment {
    /// An experiment with the study's defaults and seed 0.
    pub fn new<P: Parameters, M: Model + 'static>(study: Study<P, M>) -> Self {
        Self::with(Arc::new(study), Options::default())
    }

    pub(crate) fn with(study: Arc<dyn AnyStudy>, options: Options) -> Self {
        Self { study, options }
    }

    /// Sets a parameter at all points. The value is read as on the command line.
    pub fn set(mut self, parameter: &str, value: impl ToString) -> Self {
        self.options.points.set.push((parameter.to_owned(), value.to_string()));
        self
    }

    /// Varies a parameter over a list. Several sweeps make a grid, in which the last changes
    /// fastest.
    pub fn sweep(mut self, parameter: &str, values: impl IntoIterator<Item: ToString>) -> Self {
        let values = values.into_iter().take(limits::POINTS as usize + 1);
        let values = values.map(|value| value.to_string()).collect();
        self.options.points.sweeps.push((parameter.to_owned(), Swept::List(values)));
        self
    }

    /// Varies a parameter over a range that includes both ends.
    pub fn sweep_range(mut self, parameter: &str, from: f64, to: f64, step: f64) -> Self {
        self.options.points.sweeps.push((parameter.to_owned(), Swept::Range(from, to, step)));
        self
    }

    /// Takes a point from each row of a CSV file, whose header names parameters.
    pub fn scenarios(mut self, file: impl Into<PathBuf>) -> Self {
        self.options.points.scenarios = Some(file.into());
        self
    }

    /// The time at which each run ends. With [`NEVER`], it ends when the model is passive.
    pub fn until(mut self, time: Time) -> Self {
        self.options.until = Some(time);
        self
    }

    /// Resets the model's statistics at this time, after its events. 0 is no warm-up.
    pub fn warmup(mut self, time: Time) -> Self {
        self.options.warmup = Some(time);
        self
    }

    /// How many runs each point gets. With a precision, the fewest.
    pub fn replications(mut self, count: u64) -> Self {
        self.options.replications = Some(count);
        self
    }

    /// Runs only the replication of this number, with the draws that it has among the others. This
    /// overrides the number of replications and the precision.
    pub fn only_replication(mut self, number: u64) -> Self {
        self.options.alone = Some(number);
        self
    }

    /// Replicates each point until every metric's interval is within this share of its mean: 0.01
    /// is ±1%. A point starts with at least 10 replications, unless their number is given.
    pub fn precision(mut self, share: f64) -> Self {
        self.options.precision.push((None, share));
        self
    }

    /// As [`precision`](Self::precision), for one metric.
    pub fn precision_of(mut self, metric: &str, share: f64) -> Self {
        self.options.precision.push((Some(metric.to_owned()), share));
        self
    }

    /// Where a point stops although it is not [precise](Report::is_precise). The default is 100,000,
    /// or as many as the limit on replications leaves for each point.
    pub fn max_replications(mut self, count: u64) -> Self {
        self.options.max_replications = Some(count);
        self
    }

    /// The intervals' level. The default is 0.95.
    pub fn confidence(mut self, level: f64) -> Self {
        self.options.confidence = Some(level);
        self
    }

    /// The seed of all random streams.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// How many replications run at a time. The default is one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.options.threads = Some(count);
        self
    }

    /// Which engine runs the model.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = engine;
        self
    }

    /// Saves each replication in a folder as it ends, and then the reports and plots. If the folder
    /// has part of this experiment, only the rest is run. If it has another, it is refused.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.options.out = Some(folder.into());
        self
    }

    /// Runs share `index`, from 0, of `count`. A [`Merge`](crate::Merge) joins the shares' folders.
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        self.options.shard = Some(Shard { index, count });
        self
    }

    /// Whether to show a progress bar if standard error is a terminal. The default is not to.
    pub fn progress(mut self, show: bool) -> Self {
        self.options.progress = show;
        self
    }

    /// Runs the replications.
    ///
    /// # Errors
    /// Before any work, if an option, a file or the folder is wrong. Later, if the folder cannot be
    /// written. If replications fail or panic, the others still run, and the error has their
    /// [report](Error::report).
    pub fn run(&self) -> Result<Report, Error> {
        self.run_with(|_, _, _| {})
    }

    /// As [`run`](Self::run), and gives `observe` the point, the number and the metrics' values of
    /// each successful replication. It is called on this thread, in the same order in every run.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_with(&self, mut observe: impl FnMut(usize, u64, &[f64])) -> Result<Report, Error> {
        self.execute(&mut observe)
    }

    fn execute(&self, observer: runner::Observer<'_>) -> Result<Report, Error> {
        let (study, options) = (self.study.as_ref(), &self.options);
        let shard = options.shard.unwrap_or(Shard::WHOLE);
        shard.check().map_err(Error::wrong_call)?;
        let plan = self.plan()?;
        let pool = runner::pool(self.thread_count(&plan).map_err(Error::wrong_call)?)?;

        let mut theory = Theory::at_points(study, &plan.points);
        if options.out.is_some() {
            add_exact_lines(&mut theory, study, &plan.points);
        }
        let open = |path| Folder::open(path, &plan, shard, &theory);
        let folder = options.out.as_deref().map(open).transpose()?;
        let progress = options.progress.then(Progress::on_terminal).flatten();
        let worker = Worker {
            study,
            plan: &plan,
            engine: options.engine,
            folder: folder.as_ref(),
            progress,
        };
        let saved = folder.as_ref().map(Folder::saved).transpose()?;
        let mut runner = Runner { worker, pool, saved, observer: &mut *observer, resumed: 0 };
        let totals = Totals::gather(&plan, shard, &mut runner)?;

        let report = Report::new(&plan, shard, totals, &theory, runner.resumed);
        folder.iter().try_for_each(|folder| folder.finish(&report, &theory))?;
        report.into_result()
    }

    fn plan(&self) -> Result<Plan, Error> {
        let (outline, options) = (self.study.outline(), &self.options);
        let points = Points::new(self.study.as_ref(), &options.points)?;
        let replications = match options {
            Options { alone: Some(_), .. } => 1,
            Options { replications: Some(count), .. } => *count,
            _ if options.precision.is_empty() => outline.replications,
            _ => outline.replications.max(10).min(options.max_replications.unwrap_or(u64::MAX)),
        };
        let precision = self.targets(replications, points.len()).map_err(Error::wrong_call)?;
        let plan = Plan {
            model: outline.name.clone(),
            revision: outline.revision,
            seed: options.seed,
            until: self.ends(&points)?,
            warmup: options.warmup.or(Some(outline.warmup)).filter(|&time| time != 0.0),
            first_replication: options.alone.unwrap_or(0),
            replications,
            confidence: options.confidence.unwrap_or(0.95),
            precision,
            metrics: outline.metrics.clone(),
            points,
        };
        plan.check().map_err(Error::wrong_call)?;
        Ok(plan)
    }

    fn ends(&self, points: &Points) -> Result<Vec<Option<Time>>, Error> {
        let Options { until, warmup, .. } = self.options;
        let warmup = warmup.or(Some(self.study.outline().warmup));
        for (name, time) in [("end of a run", until), ("warm-up", warmup)] {
            if let Some(time) = time.filter(|time| !(0.0..=NEVER).contains(time)).map(Full) {
                let cause = format!("the {name} must be a time of 0 or more, but is {time}");
                return Err(Error::wrong_call(cause));
            }
        }
        let mut ends: Vec<Time> = match until {
            Some(end) => vec![end],
            None => (0..points.len()).map(|i| self.study.horizon(&points.values(i))).collect(),
        };
        if ends.iter().all(|&end| end == ends[0]) {
            ends.truncate(1);
        }
        for (point, &end) in ends.iter().enumerate() {
            let cause = match warmup {
                _ if end.is_nan() => "the study's end of a run is not a number".to_owned(),
                Some(warmup) if warmup > 0.0 && warmup >= end => {
                    let (warmup, end) = (Full(warmup), Full(end));
                    format!("the warm-up of {warmup} must end before the run does, at {end}")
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
            let verdict = self.study.check_end(&points.values(point), end);
            verdict.map_err(|cause| points.refusal(point, &cause))?;
        }
        Ok(ends.into_iter().map(|end| (end != NEVER).then_some(end)).collect())
    }

    fn targets(&self, least: u64, points: usize) -> Result<Option<Precision>, String> {
        let (metrics, options) = (&self.study.outline().metrics, &self.options);
        if options.precision.is_empty() && options.max_replications.is_some() {
            return Err("a maximum of replications needs a precision to aim for".to_owned());
        }
        if options.precision.is_empty() || options.alone.is_some() {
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

    fn thread_count(&self, plan: &Plan) -> Result<usize, String> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = self.options.threads.unwrap_or_else(cores);
        if !(1..=limits::THREADS).contains(&threads) {
            let limit = limits::THREADS;
            return Err(format!(
                "the number of threads must be from 1 to {limit}, but is {threads}"
            ));
        }
        Ok(threads.min(plan.most_replications() as usize * plan.points.len()))
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Experiment").field(&self.study.outline().name).field(&self.options).finish()
    }
}
