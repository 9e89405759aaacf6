//! The station as an atomic model.

use std::collections::VecDeque;

use devs_runtime::prelude::*;
use devs_runtime::{Bag, Phase, Warnings};

use super::common::{Common, Exit, Limit, run_lengths};
use super::general::General;
use super::parts::measures::MeasuresByClass;
use super::parts::timing::{Service, Timing};
use super::plain::Plain;
use crate::blocks::{Classed, Job};

/// The ports of a [`Station`]. Most models couple only `job` and `done`.
#[ports(
    inputs(
        /// Jobs to serve.
        job: T,
        /// Puts one server back to work, after `breakdowns_repaired_elsewhere`.
        repaired: (),
    ),
    outputs(
        /// Jobs that were served.
        done: T,
        /// Jobs that found the station full.
        lost: T,
        /// Jobs that chose not to join.
        balked: T,
        /// Jobs that gave up waiting.
        reneged: T,
        /// A new job for each breakdown of a server, to send to a repair crew.
        broken: Job,
    ),
)]
pub struct StationPorts<T = Job>;

/// Servers with their waiting line. Without options it has one server and unlimited room, and
/// serves jobs in order of arrival.
///
/// ```
/// use devs_models::prelude::*;
///
/// #[coupled(couplings(calls.job -> desk.job))]
/// struct Helpline {
///     calls: Arrivals,
///     desk: Station,
/// }
///
/// let desk = Station::new(Exponential::new(1.0)).servers(2).patience(Exponential::new(1.0));
/// let mut sim = Simulation::builder(Helpline { calls: Arrivals::poisson(3.0), desk }).build()?;
/// sim.run_until(10_000.0)?;
/// // Callers leave at rate 1 whether they wait or are served, so 3 are there on average.
/// assert!((sim.model().desk.total().present().mean(sim.now()) - 3.0).abs() < 0.1);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
///
/// At one time, services end first. Then shifts, breakdowns and repairs take effect, waiting jobs
/// start, and those whose patience has run out leave. Jobs that come at that time come after all
/// this, in Classic DEVS too, and those of one bag compete for the free servers together.
///
/// Options that are wrong, or that contradict one another, fail the run at its start.
#[atomic(ports = StationPorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Station<T: Classed = Job, S: Service<T> = Timing<T>> {
    pub(super) common: Common<T, S>,
    /// The jobs of a station without options. It stays empty if there is a `general`.
    pub(super) plain: Plain<T>,
    /// The options and the jobs of any other station.
    pub(super) general: Option<Box<General<T>>>,
    step: Step,
    /// When that step is due.
    next: Time,
}

/// The kind of a station's next step.
///
/// The first job that is done leaves in the step that ends its service. All else that leaves is
/// known only after a transition, and so takes a further step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Step {
    /// The end of a service at a station with one server and no options.
    SingleServer,
    /// An event of any other station.
    Other,
    /// It sends the jobs that have left and the breakdowns, in zero time.
    Send,
}

#[atomic]
impl<T: Classed, S: Service<T>> Station<T, S> {
    /// A station whose service times come from a type of your own. It can be saved if that can.
    pub fn with_service(service: S) -> Self {
        let (limit, by_class) = (Limit::Capacity(usize::MAX), MeasuresByClass::default());
        let common = Common { service, servers: 1, limit, by_class, leaving: VecDeque::new() };
        Self { common, plain: Plain::new(), general: None, step: Step::SingleServer, next: NEVER }
    }

    /// The general station, which is created here if the station has had no option so far.
    pub(super) fn as_general(&mut self) -> (&mut General<T>, &mut Common<T, S>) {
        if self.general.is_none() {
            self.general = Some(General::boxed());
        }
        (self.general.as_mut().expect("it has just been set"), &mut self.common)
    }

    /// Checks the options and starts the run.
    #[inline(never)]
    pub(super) fn start(&mut self, cx: &mut Context) -> Result<(), String> {
        if self.common.servers == 0 {
            return Err("a station needs at least one server".to_owned());
        }
        self.general.iter().try_for_each(|general| general.check(self.common.servers))?;
        self.common.service.check(cx);
        self.reset_statistics(cx.now());
        match &mut self.general {
            Some(general) => general.start(&mut self.common, cx),
            None => self.plain.start(&self.common),
        }
        Ok(())
    }

    /// The job that leaves at the next event, if that is the end of a service.
    fn next_done(&self) -> Option<&T> {
        self.general
            .as_ref()
            .map_or_else(|| self.plain.first_to_end(), |general| general.next_done())
    }

    /// Sets the kind and the time of the next step.
    fn plan(&mut self, now: Time) {
        (self.step, self.next) = match &self.general {
            _ if !self.common.leaving.is_empty() => (Step::Send, now),
            Some(general) if general.unsent_breakdowns > 0 => (Step::Send, now),
            Some(general) => (Step::Other, general.next),
            None if self.common.servers == 1 => (Step::SingleServer, self.plain.next_end),
            None => (Step::Other, self.plain.next_end),
        };
    }

    /// The internal transition of any station, of which `internal` inlines the simplest case.
    #[cold]
    #[inline(never)]
    fn full_internal(&mut self, cx: &mut Context) {
        match (self.step, &mut self.general) {
            (Step::Send, general) => {
                self.common.leaving.clear();
                general.iter_mut().for_each(|general| general.unsent_breakdowns = 0);
            }
            (_, Some(general)) => {
                general.advance(general.next_done().is_some(), &mut self.common, cx)
            }
            (_, None) => _ = self.plain.finish_first::<false, S>(&mut self.common, cx),
        }
        self.plan(cx.now());
    }

    /// The external transition of any station. Events that are due come before the new jobs.
    #[cold]
    #[inline(never)]
    fn full_external(&mut self, jobs: Bag<T>, repaired: usize, cx: &mut Context) {
        let Self { common, plain, general, .. } = self;
        if let Some(general) = general {
            if general.next <= cx.now() {
                general.advance(false, common, cx);
            }
            general.breakdowns.iter_mut().for_each(|breakdowns| breakdowns.repaired(repaired));
            jobs.into_iter().for_each(|job| general.arrive(job, common, cx));
            general.settle(common, cx);
        } else {
            plain.finish_all(common, cx);
            jobs.into_iter().for_each(|job| _ = plain.arrive::<false, S>(job, common, cx));
        }
        self.plan(cx.now());
    }
}

/// The transitions of a single server without options are inlined, and all others are calls.
#[atomic]
impl<T: Classed, S: Service<T>> Atomic for Station<T, S> {
    fn init(&mut self, cx: &mut Context) {
        self.start(cx).unwrap_or_else(|cause| cx.fail(cause));
        self.plan(cx.now());
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.next)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        let done = match self.step {
            Step::SingleServer => self.plain.only_job(),
            Step::Other => self.next_done(),
            Step::Send => {
                for (exit, job) in &self.common.leaving {
                    match exit {
                        Exit::Done => y.done.send(job.clone()),
                        Exit::Lost => y.lost.send(job.clone()),
                        Exit::Balked => y.balked.send(job.clone()),
                        Exit::Reneged => y.reneged.send(job.clone()),
                    }
                }
                for _ in 0..self.general.as_ref().map_or(0, |general| general.unsent_breakdowns) {
                    y.broken.send(Job::new(self.next));
                }
                return;
            }
        };
        if let Some(job) = done {
            y.done.send(job.clone());
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        // Here and below the next event is one value with one store. The scheduler waits for it, and
        // would wait longer if it had to come back from memory.
        self.next = if self.step == Step::SingleServer {
            self.plain.finish_first::<true, S>(&mut self.common, cx).map_or(NEVER, |(_, next)| next)
        } else {
            cx.with_copy(|cx| self.full_internal(cx));
            self.next
        };
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.next = if self.step == Step::SingleServer && self.next > cx.now() {
            let mut next = self.next;
            for job in x.job {
                next = self.plain.arrive::<true, S>(job, &mut self.common, cx).unwrap_or(next);
            }
            if !self.common.leaving.is_empty() {
                (self.step, next) = (Step::Send, cx.now());
            }
            next
        } else {
            let (jobs, repaired) = (x.job, x.repaired.len());
            cx.with_copy(|cx| self.full_external(jobs, repaired, cx));
            self.next
        };
    }

    fn reset_statistics(&mut self, now: Time) {
        self.common.by_class.reset(now);
        self.general.iter_mut().for_each(|general| general.reset_statistics(now));
    }

    #[inline(never)]
    fn describe(&self, state: &mut StateView) {
        let total = self.common.by_class.total();
        state
            .debug::<Job>()
            .debug::<Job<usize>>()
            .debug::<Job<f64>>()
            .field("waiting", total.waiting.value() as usize);
        match &self.general {
            Some(general) => state.generic_list("serving", general.serving()),
            None => state.generic_list("serving", self.plain.serving().map(|(_, job)| job)),
        };
        state.field("servers", self.common.servers).field("served", total.served());
        state.field("lost", total.lost);
        let Some(general) = &self.general else { return };
        state.field("balked", total.balked).field("reneged", total.reneged);
        if let Some(breakdowns) = &general.breakdowns {
            state.field("broken", breakdowns.broken);
        }
        if let Some(outages) = &general.outages {
            state.field("down", outages.is_down);
        }
    }

    #[inline(never)]
    fn phase(&self, phase: &mut Phase) {
        phase.debug::<Job>();
        match &self.general {
            Some(general) => general.phase(phase),
            None => self.plain.phase(phase),
        }
        if self.step == Step::Send {
            let leaving = &self.common.leaving;
            phase
                .add("leaving", run_lengths(leaving.iter().map(|(exit, job)| (exit, job.class()))));
            phase.add(
                "breakdowns to send",
                self.general.as_ref().map(|general| general.unsent_breakdowns),
            );
            phase.messages("leaving", leaving.iter().map(|(_, job)| job));
        }
    }

    #[inline(never)]
    fn warnings(&self, warnings: &mut Warnings) {
        self.general.iter().for_each(|general| general.warnings(warnings));
    }
}
