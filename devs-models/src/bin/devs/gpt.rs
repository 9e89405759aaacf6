//! The studies `gpt` and `gpt-classic`.

use devs_lab::{Parameters, Run, Study};
use devs_models::gpt::{ClassicGpt, Gpt, Report};
use devs_runtime::{Model, NEVER, Time};

use crate::effort::check_events;

#[derive(Parameters)]
pub struct GptParameters {
    /// Time from one job to the next.
    #[param(default = 1.0, above = 0)]
    period: Time,
    /// Time for which a job keeps the processor busy.
    #[param(default = 3.0, min = 0)]
    processing_time: Time,
    /// Time at which the transducer reports and stops the generator.
    #[param(default = 100.5, above = 0)]
    observation: Time,
}

/// The two kinds of DEVS differ at ties. In Classic DEVS a job that comes as another ends is lost,
/// and the report includes its own instant.
#[derive(Clone, Copy, PartialEq)]
enum Ties {
    Parallel,
    Classic,
}

impl GptParameters {
    /// How many positive multiples of `step` come before `span`, or `None` if that depends on how
    /// the clock rounds.
    fn multiples(&self, step: Time, span: Time, ties: Ties) -> Option<f64> {
        let times = [self.period, self.processing_time, self.observation];
        let sums_are_exact =
            times.iter().all(|time| (time * 1024.0).fract() == 0.0 && *time < 1e12);
        // Each tick of the clock may add a rounding error.
        let ticks = 1.0 + self.observation / self.period;
        let drift = ticks * f64::EPSILON * (self.observation + self.processing_time);
        let quotient = span / step;
        let near_tie = quotient > 0.5 && (quotient - quotient.round()).abs() * step <= drift;
        let count = if ties == Ties::Classic { quotient.floor() } else { quotient.ceil() - 1.0 };
        (sums_are_exact || !near_tie).then_some(count.max(0.0))
    }

    fn arrived(&self, ties: Ties) -> Option<f64> {
        self.multiples(self.period, self.observation, ties)
    }

    /// Jobs end one `cycle` apart, from `period + processing_time` on.
    fn solved(&self, ties: Ties) -> Option<f64> {
        let ignored = self.multiples(self.period, self.processing_time, ties)?;
        let cycle = (ignored + 1.0) * self.period;
        self.multiples(cycle, self.observation - self.period - self.processing_time + cycle, ties)
    }
}

pub fn parallel() -> Study<GptParameters, Gpt> {
    let build = |p: &GptParameters| Gpt::new(p.period, p.processing_time, p.observation);
    let study = Study::new("gpt", NEVER, build)
        .about("Generator, processor and transducer, in Parallel DEVS.")
        .inject(|_, x| x.start.send(()));
    measured(study, Gpt::report, Ties::Parallel)
}

pub fn classic() -> Study<GptParameters, ClassicGpt> {
    let build = |p: &GptParameters| ClassicGpt::new(p.period, p.processing_time, p.observation);
    let study = Study::new("gpt-classic", NEVER, build)
        .about("The atomic models of gpt in Classic DEVS, with the generator selected first.")
        .inject(|_, x| x.start.send(()));
    measured(study, ClassicGpt::report, Ties::Classic)
}

fn measured<M: Model + 'static>(
    study: Study<GptParameters, M>,
    report: fn(&M) -> Report,
    ties: Ties,
) -> Study<GptParameters, M> {
    study
        .check(|p| {
            check_events(p.observation / p.period, "jobs", "lower `observation` or raise `period`")
        })
        .metric("arrived", "Jobs generated.", move |run| report(run.model()).arrived as f64)
        .metric("solved", "Jobs finished.", move |run| report(run.model()).solved as f64)
        .metric("turnaround", "Their mean time from arrival to finish.", move |run| {
            report(run.model()).turnaround
        })
        .metric("throughput", "Jobs finished per unit of time observed.", move |run| {
            report(run.model()).solved as f64 / time_observed(run)
        })
        .exact("arrived", move |p| p.arrived(ties))
        .exact("solved", move |p| p.solved(ties))
        .exact("turnaround", move |p| (p.solved(ties) != Some(0.0)).then_some(p.processing_time))
        .exact("throughput", move |p| Some(p.solved(ties)? / p.observation))
}

/// A run may end before the report, and goes on after it until the last job is done.
fn time_observed<M>(run: &Run<'_, GptParameters, M>) -> Time {
    let warmup = run.now() - run.duration();
    (run.now().min(run.parameters().observation) - warmup).max(0.0)
}
