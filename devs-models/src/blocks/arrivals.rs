//! The source of jobs with classes and data.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};
use devs_runtime::{Phase, Warnings};

use super::any_source::{AnySource, checked};
use super::ports::warn_if_never_started;
use super::unsaved::Unsaved;
use super::{Durations, Job, SourcePorts};

/// A larger batch is taken for a mistake, as it would fill the memory.
const LARGEST_BATCH: f64 = 1e8;

/// Sends new [`Job`]s: one or a batch after each interval, of one class or a mix, up to a limit.
///
/// `stop` cancels the pending arrival, and `start` begins a fresh interval unless one is running.
/// If both come at once, `stop` wins.
///
/// ```
/// use devs_models::prelude::*;
///
/// let buses = Arrivals::new(15.0).first_at(0.0).batches(40.0).mix([0.9, 0.1]).limit(100);
/// let mut sim = Simulation::builder(buses).build()?;
/// sim.run()?;
/// assert_eq!((sim.model().generated(), sim.now()), (100, 30.0));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SourcePorts<Job<D>>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Arrivals<D: Clone + Debug + 'static = ()> {
    pattern: Pattern,
    data: Data<D>,
    /// Jobs that were drawn at this time, and leave in the next step.
    drawn: Vec<Job<D>>,
}

/// When jobs come, how many and of which class.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Pattern {
    intervals: AnySource,
    first: Option<Time>,
    class: usize,
    mix: Option<Vec<f64>>,
    batches: Option<AnySource>,
    /// How many jobs the limit still allows.
    left: Option<u64>,
    running: bool,
    /// Whether it has ever been running. If not, a loose `start` gets a warning.
    has_run: bool,
    next: Time,
    generated: u64,
}

type DrawData<D> = Arc<dyn Fn(&mut Context) -> D + Send + Sync>;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Data<D> {
    Same(D),
    /// A drawn number. This variant is used only where `D` is `f64`.
    Size(AnySource),
    Drawn(Unsaved<DrawData<D>>),
}

impl Arrivals {
    /// Jobs of class 0 at these intervals. The first comes one interval into the run.
    pub fn new(intervals: impl Durations) -> Self {
        let pattern = Pattern {
            intervals: AnySource::new(intervals),
            first: None,
            class: 0,
            mix: None,
            batches: None,
            left: None,
            running: true,
            has_run: false,
            next: NEVER,
            generated: 0,
        };
        Self { pattern, data: Data::Same(()), drawn: Vec::new() }
    }

    /// A Poisson stream of this rate.
    pub fn poisson(rate: f64) -> Self {
        Self::new(Exponential::new(rate))
    }

    /// This many jobs at the start of the run and none later, as a closed system needs.
    pub fn at_start(count: u64) -> Self {
        Self::new(0.0).batches(count as f64).limit(count)
    }

    /// Gives each job a number from this source as its data, such as its size.
    pub fn sizes(self, sizes: impl Durations) -> Arrivals<f64> {
        Arrivals {
            pattern: self.pattern,
            data: Data::Size(AnySource::new(sizes)),
            drawn: Vec::new(),
        }
    }

    /// Gives each job the data that this function draws when the job comes.
    pub fn data<D: Clone + Debug + 'static>(
        self,
        draw: impl Fn(&mut Context) -> D + Send + Sync + 'static,
    ) -> Arrivals<D> {
        let advice = "the closure of `data`; use `sizes`, or add the data in a coupling";
        let data = Data::Drawn(Unsaved::<DrawData<D>>::new(Arc::new(draw), advice));
        Arrivals { pattern: self.pattern, data, drawn: Vec::new() }
    }
}

#[atomic]
impl<D: Clone + Debug + 'static> Arrivals<D> {
    /// Puts the jobs in this class.
    pub fn class(mut self, class: usize) -> Self {
        (self.pattern.class, self.pattern.mix) = (class, None);
        self
    }

    /// Puts each job in class 0, 1 and so on with a chance in proportion to that class's weight.
    pub fn mix(mut self, weights: impl IntoIterator<Item = f64>) -> Self {
        self.pattern.mix = Some(weights.into_iter().collect());
        self
    }

    /// Sends jobs in batches, whose sizes are whole numbers from this source.
    pub fn batches(mut self, sizes: impl Durations) -> Self {
        self.pattern.batches = Some(AnySource::new(sizes));
        self
    }

    /// Ends after this many jobs, those of a warm-up included. The last batch is cut to fit.
    pub fn limit(mut self, count: u64) -> Self {
        self.pattern.left = Some(count);
        self
    }

    /// Makes the first arrival come at this time.
    pub fn first_at(mut self, time: Time) -> Self {
        self.pattern.first = Some(time);
        self
    }

    /// Makes it wait for `start`.
    pub fn stopped(mut self) -> Self {
        self.pattern.running = false;
        self
    }

    /// The jobs sent.
    #[must_use]
    pub fn generated(&self) -> u64 {
        self.pattern.generated
    }

    /// The data of the next job, if nothing about that job is left to chance. Such a job leaves in
    /// the step that ends its interval. Others are drawn in that step, and leave in the next.
    fn certain_data(&self) -> Option<&D> {
        match (&self.data, &self.pattern) {
            (Data::Same(data), Pattern { mix: None, batches: None, .. }) => Some(data),
            _ => None,
        }
    }

    #[inline(never)]
    fn draw_jobs(&mut self, cx: &mut Context) {
        for _ in 0..self.pattern.draw_count(cx) {
            let class = self.pattern.mix.as_ref().map_or(self.pattern.class, |mix| cx.choose(mix));
            let data = match &mut self.data {
                Data::Same(data) => Some(data.clone()),
                Data::Size(sizes) => (&sizes.draw(cx) as &dyn Any).downcast_ref().cloned(),
                Data::Drawn(draw) => Some((draw.code)(cx)),
            };
            let job = Job::new(cx.now()).with_class(class);
            self.drawn.extend(data.map(|data| job.with_data(data)));
        }
    }
}

impl Pattern {
    fn check(&self, cx: &mut Context) -> Result<(), String> {
        let now = cx.now();
        self.intervals.check_parameters(cx);
        if let Some(batches) = &self.batches {
            batches.check_parameters(cx);
            if let AnySource::Constant(size) = *batches {
                batch_size(size)?;
            }
        }
        if let Some(mix) = &self.mix
            && !(mix.iter().all(|weight| (0.0..NEVER).contains(weight))
                && mix.iter().any(|&weight| weight > 0.0))
        {
            return Err(format!(
                "`mix` needs finite weights of 0 or more, with one above 0, but got {mix:?}"
            ));
        }
        match self.first {
            Some(_) if !self.running => Err("`first_at` and `stopped` exclude each other".into()),
            Some(first) if first < now || first.is_nan() => {
                Err(format!("`first_at` is {first}, but the run starts at {now}"))
            }
            _ => Ok(()),
        }
    }

    fn draw_count(&mut self, cx: &mut Context) -> u64 {
        let size = self.batches.as_mut().map_or(Ok(1), |sizes| batch_size(sizes.draw(cx)));
        size.map_err(|cause| cx.fail(cause)).unwrap_or(0).min(self.left.unwrap_or(u64::MAX))
    }

    #[inline(always)]
    fn count_sent(&mut self, count: u64) {
        self.generated += count;
        if let Some(left) = &mut self.left {
            *left -= count;
        }
    }

    #[inline(always)]
    fn begin_interval(&mut self, cx: &mut Context) {
        self.next = NEVER;
        if self.running && self.left != Some(0) {
            let interval = checked(self.intervals.draw(cx), "an interval", cx);
            self.next = cx.round_time(self.intervals.ends_at().unwrap_or(cx.now() + interval));
        }
    }
}

fn batch_size(size: f64) -> Result<u64, String> {
    if (0.0..=LARGEST_BATCH).contains(&size) && size.fract() == 0.0 {
        return Ok(size as u64);
    }
    Err(format!("the size of a batch must be a whole number up to {LARGEST_BATCH}, but is {size}"))
}

#[atomic]
impl<D: Clone + Debug + 'static> Atomic for Arrivals<D> {
    fn init(&mut self, cx: &mut Context) {
        if let Data::Size(sizes) = &self.data {
            sizes.check_parameters(cx);
        }
        let pattern = &mut self.pattern;
        pattern.has_run = pattern.running;
        match (pattern.check(cx), pattern.first) {
            (Err(cause), _) => cx.fail(cause),
            (_, Some(first)) if pattern.left != Some(0) => pattern.next = cx.round_time(first),
            _ => pattern.begin_interval(cx),
        }
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.pattern.next)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(data) = self.certain_data() {
            let job = Job::new(self.pattern.next).with_class(self.pattern.class);
            y.job.send(job.with_data(data.clone()));
        } else {
            y.job.extend(self.drawn.iter().cloned());
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        if self.certain_data().is_some() {
            self.pattern.count_sent(1);
        } else if self.drawn.is_empty() {
            cx.with_copy(|cx| self.draw_jobs(cx));
            if !self.drawn.is_empty() {
                self.pattern.next = cx.now();
                return;
            }
        } else {
            self.pattern.count_sent(self.drawn.len() as u64);
            self.drawn.clear();
        }
        self.pattern.begin_interval(cx);
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        let running = x.stop.is_empty();
        self.pattern.has_run |= running;
        if std::mem::replace(&mut self.pattern.running, running) != running && self.drawn.is_empty()
        {
            self.pattern.begin_interval(cx);
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.pattern.generated = 0;
    }

    fn warnings(&self, warnings: &mut Warnings) {
        if !self.pattern.has_run {
            warn_if_never_started(warnings);
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job<D>>();
        state.field("running", self.pattern.running).field("generated", self.generated());
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("running", self.pattern.running);
        if let Some(left) = self.pattern.left {
            phase.add("left", left);
        }
        if !self.drawn.is_empty() {
            phase.add(
                "drawn",
                Vec::from_iter(self.drawn.iter().map(|job| (job.class(), &job.data))),
            );
        }
    }
}
