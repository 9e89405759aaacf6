//! An experiment as a user asks for it from Rust.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use devs_runtime::{Model, Time};

use crate::base::error::Error;
use crate::base::limits;
use crate::design::points::Swept;
use crate::design::shard::Shard;
use crate::input::parameter::Parameters;
use crate::output::report::Report;
use crate::run::execute::execute;
use crate::run::options::{Options, Sharding, Warmup};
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

    /// The time at which each run ends. With [`NEVER`](devs_runtime::NEVER), it ends when the model is passive.
    pub fn until(mut self, time: Time) -> Self {
        self.options.until = Some(time);
        self
    }

    /// Resets the model's statistics at this time, after its events. 0 is no warm-up.
    pub fn warmup(mut self, time: Time) -> Self {
        self.options.warmup = Some(Warmup::Until(time));
        self
    }

    /// Finds the warm-up by MSER-5, from pilot runs that share no draws with the replications. The
    /// report has [what was found](Report::warmup), and a [warning](Report::warnings) if the model
    /// did not settle.
    pub fn auto_warmup(mut self) -> Self {
        self.options.warmup = Some(Warmup::Auto);
        self
    }

    /// Rounds every time of a run to a multiple of this, as
    /// [`Builder::resolution`](devs_runtime::Builder::resolution) does.
    pub fn resolution(mut self, resolution: Time) -> Self {
        self.options.resolution = Some(resolution);
        self
    }

    /// Compares each point with the one that differs from it only in having this `NAME=VALUE`, or
    /// in being this scenario. The report then has [differences](Report::difference).
    pub fn baseline(mut self, baseline: &str) -> Self {
        self.options.baseline = Some(baseline.to_owned());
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
        self.options.only_replication = Some(number);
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
    /// has part of this experiment, such as fewer points or replications, only the rest is run. If it
    /// has another, it is refused. A few saved replications are run again, to check that the model
    /// still gives them.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.options.out = Some(folder.into());
        self
    }

    /// Runs share `index`, from 0, of `count`. A [`Merge`](crate::Merge) joins the shares' folders.
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        self.options.shard = Some(Sharding::Given(Shard { index, count }));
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
        execute(self.study.as_ref(), &self.options, &mut observe)
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Experiment").field(&self.study.outline().name).field(&self.options).finish()
    }
}
