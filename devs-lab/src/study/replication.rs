//! Makes one run of a study and measures it.

use devs_runtime::{Builder, Model, NEVER, Simulation, Time};

use crate::base::numbers::{Full, tidy};
use crate::input::parameter::Parameters;
use crate::study::curve::Recorder;
use crate::study::declaration::Study;
use crate::study::finished_run::Run;
use crate::study::remark::Remark;
use crate::study::reset_check::{self, ResetCheck};

/// Which engine runs the model. Both give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The model as composed at compile time.
    #[default]
    Composed,
    /// The hierarchical interpreter.
    Interpreted,
}

/// What decides one run, besides the parameters.
#[derive(Clone, Copy)]
pub(crate) struct Replication {
    pub seed: u64,
    pub number: u64,
    pub until: Time,
    pub warmup: Option<Time>,
    pub resolution: Option<Time>,
    /// Where the first window of a curve starts.
    pub curves_from: Time,
    /// Whether to look for statistics that ignore the warm-up.
    pub checks_reset: bool,
    pub engine: Engine,
}

/// In how many parts a run is made while a progress bar follows it. Split runs equal one run.
pub(crate) const SLICES: u32 = 256;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A run in progress.
struct Running<'a, P, M: Model> {
    parameters: &'a P,
    sim: Simulation<M>,
    start: Time,
    until: Time,
    /// When the statistics were last reset.
    since: Time,
    /// Hears of each slice of the run's time as it is done.
    advance: Option<&'a dyn Fn()>,
    slices_done: u32,
}

impl<P, M: Model> Running<'_, P, M> {
    /// The end of so many equal parts of the run.
    fn time_at(&self, done: u32, parts: u32) -> Time {
        self.start + (self.until - self.start) * f64::from(done) / f64::from(parts)
    }

    fn run_until(&mut self, stop: Time) -> Result<(), devs_runtime::Error> {
        while let Some(advance) = self.advance.filter(|_| self.slices_done + 1 < SLICES) {
            let time = self.time_at(self.slices_done + 1, SLICES);
            if time >= stop {
                break;
            }
            self.sim.run_until(time.max(self.sim.now()))?;
            self.slices_done += 1;
            advance();
        }
        self.sim.run_until(stop)
    }

    fn reset_statistics(&mut self) -> Result<(), devs_runtime::Error> {
        self.since = self.sim.now();
        self.sim.reset_statistics()
    }

    fn so_far(&self) -> Run<'_, P, M> {
        let (model, now) = (self.sim.model(), self.sim.now());
        Run { parameters: self.parameters, model, since: self.since, now }
    }
}

impl<P: Parameters, M: Model + 'static> Study<P, M> {
    /// A new model with the study's own options, over which the user's resolution prevails.
    pub(crate) fn builder(
        &self,
        parameters: &P,
        seed: u64,
        replication: u64,
        resolution: Option<Time>,
    ) -> Builder<M> {
        let builder = Simulation::builder((self.build)(parameters));
        let builder = (self.configure)(parameters, builder).seed(seed).replication(replication);
        resolution.into_iter().fold(builder, Builder::resolution)
    }

    /// Builds the model and gives it the study's first input.
    fn start<'a>(
        &self,
        parameters: &'a P,
        replication: Replication,
        advance: Option<&'a dyn Fn()>,
    ) -> Outcome<Running<'a, P, M>> {
        let builder =
            self.builder(parameters, replication.seed, replication.number, replication.resolution);
        let mut sim = match replication.engine {
            Engine::Composed => builder.build()?,
            Engine::Interpreted => builder.build_interpreted()?,
        };
        if let Some(fill) = &self.inject {
            sim.inject(|x| fill(parameters, x))?;
        }
        let (start, until) = (sim.now(), replication.until);
        let advance = advance.filter(|_| until != NEVER);
        Ok(Running { parameters, sim, start, until, since: start, advance, slices_done: 0 })
    }

    /// Stores the metrics, then each histogram's bins, and then each curve's windows in `values`.
    pub(crate) fn measure(
        &self,
        parameters: &P,
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Outcome<Vec<Remark>> {
        let mut running = self.start(parameters, replication, advance)?;
        let mut check = None;
        if let Some(warmup) = replication.warmup {
            check = self.warm_up(&mut running, warmup, replication.checks_reset)?;
        }
        let (metrics, rest) = values.split_at_mut(self.measures.len());
        let bins = self.outline.histograms.iter().map(|histogram| histogram.len()).sum();
        let (mut bins, windows) = rest.split_at_mut(bins);
        self.record_curves(&mut running, replication.curves_from, windows)?;
        running.run_until(replication.until)?;

        let run = running.so_far();
        metrics.iter_mut().zip(&self.measures).for_each(|(value, measure)| *value = measure(&run));
        for (histogram, measure) in self.outline.histograms.iter().zip(&self.histogram_measures) {
            let weights = bins.split_off_mut(..histogram.len()).expect("each bin has a place");
            histogram.fill(|limit| measure(&run, limit), weights);
        }
        let mut remarks = check.map_or_else(Vec::new, |check| self.judge_reset(&check, &run));
        remarks.extend(running.sim.warnings().iter().map(|text| Remark::Warning(text.to_string())));
        Ok(remarks)
    }

    fn warm_up(
        &self,
        running: &mut Running<'_, P, M>,
        warmup: Time,
        checks_reset: bool,
    ) -> Outcome<Option<ResetCheck>> {
        let read =
            |running: &Running<'_, P, M>| checks_reset.then(|| self.readings(&running.so_far()));
        let at_start = read(running);
        running.run_until(warmup)?;
        if running.until == NEVER && running.sim.next_event() == NEVER {
            Err(format!("the run ended within its warm-up of {}", Full(warmup)))?;
        }
        let before = read(running);
        running.reset_statistics()?;
        let (run, length) = (running.so_far(), running.since - running.start);
        Ok(at_start.zip(before).map(|earlier| self.reset_check(earlier.into(), &run, length)))
    }

    /// Runs to the end of the last window, with a stop at the end of each.
    fn record_curves(
        &self,
        running: &mut Running<'_, P, M>,
        from: Time,
        mut values: &mut [f64],
    ) -> Outcome<()> {
        values.fill(f64::NAN);
        let mut recorders = Vec::new();
        for (curve, measure) in self.outline.curves.iter().zip(&self.curve_measures) {
            let windows = curve.windows(from, running.until);
            let own = values.split_off_mut(..windows.count).expect("each window has a place");
            let read = || measure(&running.so_far());
            recorders.push(Recorder::new(curve.kind, windows, own, running.since, read));
        }
        while let Some(stop) = recorders.iter().filter_map(Recorder::next_stop).reduce(Time::min) {
            running.run_until(stop.max(running.sim.now()))?;
            let run = running.so_far();
            for (recorder, measure) in recorders.iter_mut().zip(&self.curve_measures) {
                if recorder.next_stop() == Some(stop) {
                    recorder.record(run.now, measure(&run));
                }
            }
        }
        Ok(())
    }

    /// Cuts a run into equal windows, and gives the start of each with the metrics over it alone.
    pub(crate) fn run_in_windows(
        &self,
        parameters: &P,
        replication: Replication,
        windows: u32,
    ) -> Outcome<Vec<(Time, Vec<f64>)>> {
        let mut running = self.start(parameters, replication, None)?;
        let measure_next = |window: u32| {
            running.reset_statistics()?;
            running.run_until(tidy(running.time_at(window + 1, windows)).max(running.since))?;
            let run = running.so_far();
            let values = self.measures.iter().map(|measure| reset_check::read(measure, &run));
            Ok((run.since, values.collect()))
        };
        (0..windows).map(measure_next).collect()
    }
}
