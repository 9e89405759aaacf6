//! How a modeller declares a study.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use devs_runtime::{Builder, Inputs, Model, Time};

use crate::base::numbers::Count;
use crate::base::{limits, names};
use crate::input::parameter::Parameters;
use crate::study::exact::Exact;
use crate::study::finished_run::Run;
use crate::study::outline::{Metric, Outline};
use crate::study::solver::{Method, Solver};

type OfParameters<P, T> = Box<dyn Fn(&P) -> T + Send + Sync>;
type Measure<P, M> = Box<dyn Fn(&Run<'_, P, M>) -> f64 + Send + Sync>;
type WeightUnder<P, M> = Box<dyn Fn(&Run<'_, P, M>, f64) -> f64 + Send + Sync>;
type CheckEnd<P> = Box<dyn Fn(&P, Time) -> Result<(), String> + Send + Sync>;
type Configure<P, M> = Box<dyn Fn(&P, Builder<M>) -> Builder<M> + Send + Sync>;
type Inject<P, M> = Box<dyn Fn(&P, &mut Inputs<M>) + Send + Sync>;

/// How to build model `M` from parameters `P`, and what to measure. The [crate's front
/// page](crate) has an example.
///
/// Each replication builds its own model on its own thread, so `M` need not be `Send` or `Clone`.
#[must_use]
pub struct Study<P, M: Model> {
    pub(crate) outline: Outline,
    pub(crate) build: OfParameters<P, M>,
    pub(crate) until: OfParameters<P, Time>,
    pub(crate) checks: Vec<OfParameters<P, Result<(), String>>>,
    pub(crate) end_checks: Vec<CheckEnd<P>>,
    pub(crate) configure: Configure<P, M>,
    pub(crate) inject: Option<Inject<P, M>>,
    /// The function of each metric of the outline.
    pub(crate) measures: Vec<Measure<P, M>>,
    /// The exact value of each metric.
    pub(crate) exact: Vec<Exact<P>>,
    /// The function of each curve of the outline.
    pub(crate) curve_measures: Vec<Measure<P, M>>,
    /// The function of each histogram of the outline.
    pub(crate) histogram_measures: Vec<WeightUnder<P, M>>,
    pub(crate) solver: Solver<P, M>,
}

impl<P: Parameters, M: Model + 'static> Study<P, M> {
    /// A study whose runs last `until` that time, unless the user says otherwise. With
    /// [`NEVER`](devs_runtime::NEVER) they last until the model is passive.
    ///
    /// # Panics
    /// If a parameter's default lies outside its own range.
    #[track_caller]
    pub fn new(name: &str, until: Time, build: impl Fn(&P) -> M + Send + Sync + 'static) -> Self {
        let parameters = P::__declare();
        for parameter in &parameters {
            let (name, allowed) = (parameter.name, parameter.allowed());
            assert!(
                parameter.allows(&parameter.default),
                "the default of `{name}` is not {allowed}"
            );
        }
        Self {
            outline: Outline {
                name: name.to_owned(),
                about: String::new(),
                revision: 0,
                replications: 1,
                warmup: 0.0,
                parameters,
                metrics: Vec::new(),
                at_end: Vec::new(),
                curves: Vec::new(),
                histograms: Vec::new(),
                solved: Vec::new(),
                method: Method::default(),
            },
            build: Box::new(build),
            until: Box::new(move |_| until),
            checks: Vec::new(),
            end_checks: Vec::new(),
            configure: Box::new(|_, builder| builder),
            inject: None,
            measures: Vec::new(),
            exact: Vec::new(),
            curve_measures: Vec::new(),
            histogram_measures: Vec::new(),
            solver: Solver::default(),
        }
    }

    /// A sentence on the model, for `list`.
    pub fn about(mut self, about: &str) -> Self {
        about.clone_into(&mut self.outline.about);
        self
    }

    /// Adds a number to read at the end of each run. A run in which it is NaN or infinite, such as
    /// the mean of no jobs, does not count towards that metric.
    ///
    /// # Panics
    /// If the study has a metric of this name already.
    #[track_caller]
    pub fn metric(
        mut self,
        name: &str,
        doc: &str,
        measure: impl Fn(&Run<'_, P, M>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let metrics = &mut self.outline.metrics;
        assert!(metrics.iter().all(|metric| metric.name != name), "two metrics are named `{name}`");
        metrics.push(Metric { name: name.to_owned(), doc: doc.to_owned() });
        self.measures.push(Box::new(measure));
        self.exact.push(Exact::Unknown);
        self
    }

    /// Adds several [metrics](Self::metric) that one function reads, such as one for each class.
    ///
    /// # Panics
    /// If the study has a metric of one of these names already.
    #[track_caller]
    pub fn metrics<const N: usize>(
        mut self,
        names: [&str; N],
        measure: impl Fn(&Run<'_, P, M>) -> [f64; N] + Send + Sync + 'static,
    ) -> Self {
        let measure = Arc::new(measure);
        for (position, name) in names.into_iter().enumerate() {
            let measure = Arc::clone(&measure);
            self = self.metric(name, "", move |run| measure(run)[position]);
        }
        self
    }

    /// Gives a metric's exact value, which tables and plots show beside the estimate. The function
    /// returns an `f64`, or an `Option` if theory covers only some parameters.
    ///
    /// If the study runs until its model is passive, this is the value of the whole run, and is not
    /// shown beside a part of one. Otherwise it is the value of the long run. For one that depends
    /// on the length of the run, use [`exact_over`](Self::exact_over).
    ///
    /// # Panics
    /// If the metric has not been added.
    #[track_caller]
    pub fn exact<V: Into<Option<f64>>>(
        mut self,
        metric: &str,
        value: impl Fn(&P) -> V + Send + Sync + 'static,
    ) -> Self {
        let position = self.metric_position(metric);
        self.exact[position] = Exact::Usual(Box::new(move |p| value(p).into()));
        self
    }

    /// As [`exact`](Self::exact), given the time that is measured: from the warm-up, or 0, to the
    /// end of the run.
    ///
    /// # Panics
    /// If the metric has not been added.
    #[track_caller]
    pub fn exact_over<V: Into<Option<f64>>>(
        mut self,
        metric: &str,
        value: impl Fn(&P, Range<Time>) -> V + Send + Sync + 'static,
    ) -> Self {
        let position = self.metric_position(metric);
        self.exact[position] = Exact::Over(Box::new(move |p, span| value(p, span).into()));
        self
    }

    /// Marks a metric as a state at the end of the run. Any other metric that a warm-up leaves
    /// unchanged gets a warning.
    ///
    /// # Panics
    /// If the metric has not been added.
    #[track_caller]
    pub fn at_end(mut self, metric: &str) -> Self {
        let position = self.metric_position(metric);
        self.outline.at_end.push(position);
        self
    }

    #[track_caller]
    pub(crate) fn metric_position(&self, metric: &str) -> usize {
        let known = self.outline.metrics.iter().map(|metric| metric.name.as_str());
        match names::find("metric", metric, known) {
            Ok(position) => position,
            Err(cause) => panic!("{cause}"),
        }
    }

    /// Adds a check across parameters. Every point must pass before any work starts; the `Err`
    /// says what is wrong. Checks run in the order in which they were added.
    pub fn check(
        mut self,
        check: impl Fn(&P) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.checks.push(Box::new(check));
        self
    }

    /// As [`check`](Self::check), with the time at which an experiment's runs end, which may be
    /// [`NEVER`](devs_runtime::NEVER). Use it where memory grows with the length of a run.
    pub fn check_end(
        mut self,
        check: impl Fn(&P, Time) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.end_checks.push(Box::new(check));
        self
    }

    /// Adds a check that refuses a model of more than 50 million components before it is built.
    /// The count is an `f64` so that its arithmetic cannot overflow.
    pub fn components(self, count: impl Fn(&P) -> f64 + Send + Sync + 'static) -> Self {
        self.check(move |p| match count(p) {
            count if count <= limits::COMPONENTS => Ok(()),
            count => Err(format!(
                "the model would have {} components, past the limit of {}",
                Count(count),
                limits::COMPONENTS
            )),
        })
    }

    /// Makes the default end of a run depend on the parameters.
    pub fn until(self, until: impl Fn(&P) -> Time + Send + Sync + 'static) -> Self {
        Self { until: Box::new(until), ..self }
    }

    /// The warm-up unless the user says otherwise. The default is none.
    pub fn warmup(mut self, time: Time) -> Self {
        self.outline.warmup = time;
        self
    }

    /// How many replications to run unless the user says otherwise. The default is 1.
    pub fn replications(mut self, replications: u64) -> Self {
        self.outline.replications = replications;
        self
    }

    /// Sets options of each run's [`Builder`], such as `zero_time_limit`. The experiment then sets
    /// the seed and the replication.
    pub fn configure(
        self,
        configure: impl Fn(&P, Builder<M>) -> Builder<M> + Send + Sync + 'static,
    ) -> Self {
        Self { configure: Box::new(configure), ..self }
    }

    /// Gives the model one bag of input at the start of each run.
    pub fn inject(self, fill: impl Fn(&P, &mut Inputs<M>) + Send + Sync + 'static) -> Self {
        Self { inject: Some(Box::new(fill)), ..self }
    }

    /// Numbers the model's code, from 0. Raise it when a change alters the results: folders made
    /// before are then refused, even if the few replications that a resumed folder runs again are
    /// not affected, and they cannot be merged with newer ones.
    pub fn revision(mut self, revision: u32) -> Self {
        self.outline.revision = revision;
        self
    }
}

impl<P, M: Model> fmt::Debug for Study<P, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study").field("name", &self.outline.name).finish_non_exhaustive()
    }
}
