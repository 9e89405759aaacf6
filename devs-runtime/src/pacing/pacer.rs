//! The paced run loop.
//!
//! One anchor ties a simulated time to a moment of the wall clock. Every deadline is computed from
//! it, and never from the previous event, so a late wake-up is made good and does not add up.

use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::remote::{Fill, Link};
use super::wall_clock::SystemClock;
use super::{Remote, WallClock};
use crate::kernel::error::Brief;
use crate::{Attached, Error, ErrorKind, Model, NEVER, Simulation, Time};

/// Ties a simulation to the wall clock, for [`Simulation::run_paced`].
///
/// The tie holds from one run to the next, so a program can run frame by frame without drift. It
/// is made anew after a stop, a [`restart`](Self::restart), or a run that this pacer did not pace.
pub struct Pacer<M: Model> {
    link: Arc<Link<M>>,
    speed: f64,
    /// With the simulated time at which the last run ended.
    tie: Option<(Anchor, Time)>,
}

/// How well a paced run kept up. A step's lag is how long after its moment it began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PaceReport {
    /// The root's internal transitions.
    pub steps: u64,
    /// The bags of input from remotes.
    pub inputs: u64,
    /// The greatest lag of a step or an input.
    pub max_lag: Duration,
    /// The mean lag of the steps and inputs.
    pub mean_lag: Duration,
    /// How far behind the clock the run was when it ended.
    pub final_lag: Duration,
    /// Whether a remote or an observer ended the run.
    pub stopped: bool,
}

#[derive(Clone, Copy)]
struct Anchor {
    time: Time,
    wall: Duration,
    speed: f64,
}

impl Anchor {
    /// When `time` is due. It is `Duration::MAX` if that is never, or too far off to tell.
    fn moment_of(self, time: Time) -> Duration {
        Duration::try_from_secs_f64((time - self.time) / self.speed)
            .map_or(Duration::MAX, |wait| self.wall.saturating_add(wait))
    }

    fn time_at(self, wall: Duration) -> Time {
        (self.time + wall.saturating_sub(self.wall).as_secs_f64() * self.speed).min(Time::MAX)
    }
}

/// What the loop does next. Each but the wait comes with its lag.
enum Action<M: Model> {
    Input(Time, Fill<M>, Duration),
    Step(Duration),
    Wait(Duration),
    Arrive(Time, Duration),
    Stop(Duration),
}

impl<M: Model> Pacer<M> {
    /// A pacer on the system's clock, at `speed` units of simulated time a second. A run refuses a
    /// speed that is not positive and finite.
    #[must_use]
    pub fn new(speed: f64) -> Self {
        Self::with_clock(speed, SystemClock(Instant::now()))
    }

    /// A pacer on a clock of your own.
    #[must_use]
    pub fn with_clock(speed: f64, clock: impl WallClock + 'static) -> Self {
        Self { link: Link::new(Box::new(clock)), speed, tie: None }
    }

    /// A handle for another thread.
    #[must_use]
    pub fn remote(&self) -> Remote<M> {
        Remote::new(&self.link)
    }

    /// Changes the speed, and [restarts](Self::restart).
    pub fn set_speed(&mut self, speed: f64) {
        self.speed = speed;
        self.restart();
    }

    /// Lets the next run start from the moment when it is called. After a pause, this keeps the
    /// run from hurrying to make up for it.
    pub fn restart(&mut self) {
        self.tie = None;
    }

    fn run(&mut self, run: &mut Attached<'_, M>, end: Time) -> Result<PaceReport, Error> {
        let end = run.check_end(end)?;
        let speed = self.speed;
        if !(speed > 0.0 && speed.is_finite()) {
            let cause = format!("the speed must be positive and finite, but is {}", Brief(speed));
            return Err(Error::new(ErrorKind::WrongCall, run.now(), cause));
        }
        let anchor = match self.tie.take() {
            Some((anchor, left_at)) if left_at == run.now() => anchor,
            _ => Anchor { time: run.now(), wall: self.link.clock.now(), speed },
        };
        self.link.lock().runner = Some(thread::current());
        let report = self.keep_step(run, anchor, end);
        self.link.lock().runner = None;
        let report = report?;
        self.tie = (!report.stopped).then_some((anchor, run.now()));
        Ok(report)
    }

    fn keep_step(
        &self,
        run: &mut Attached<'_, M>,
        anchor: Anchor,
        end: Time,
    ) -> Result<PaceReport, Error> {
        let mut report = PaceReport::default();
        let mut total_lag = Duration::ZERO;
        report.final_lag = loop {
            let lag = match self.choose(run, anchor, end) {
                Action::Wait(timeout) => {
                    self.link.clock.wait(timeout);
                    continue;
                }
                Action::Step(lag) => {
                    report.steps += u64::from(run.step()?.is_some());
                    lag
                }
                Action::Input(time, fill, lag) => {
                    run.run_before(time)?;
                    run.inject(fill)?;
                    report.inputs += 1;
                    lag
                }
                Action::Arrive(time, lag) => {
                    run.run_before(time)?;
                    break lag;
                }
                Action::Stop(lag) => {
                    report.stopped = true;
                    let reached = anchor.time_at(self.link.clock.now().saturating_sub(lag));
                    if lag.is_zero() && !run.is_finished() {
                        run.run_before(reached.min(run.next_event()).min(end).max(run.now()))?;
                    }
                    break lag;
                }
            };
            report.max_lag = report.max_lag.max(lag);
            total_lag = total_lag.saturating_add(lag);
        };
        let mean = total_lag.as_nanos() / u128::from((report.steps + report.inputs).max(1));
        report.mean_lag = Duration::from_nanos(mean.try_into().unwrap_or(u64::MAX));
        Ok(report)
    }

    fn choose(&self, run: &Attached<'_, M>, anchor: Anchor, end: Time) -> Action<M> {
        let mut inbox = self.link.lock();
        let wall = self.link.clock.now();
        let next = run.next_event();
        let target = next.min(end);
        let lag = wall.saturating_sub(anchor.moment_of(target));
        if run.is_finished() {
            return Action::Stop(lag);
        }
        if let Some(&(sent, _)) = inbox.inputs.front()
            && let time = anchor.time_at(sent).max(run.now())
            && time <= target
            && let Some((_, fill)) = inbox.inputs.pop_front()
        {
            return Action::Input(time, fill, wall.saturating_sub(sent.max(anchor.wall)));
        }
        if std::mem::take(&mut inbox.stop) {
            return Action::Stop(lag);
        }
        if target == NEVER && inbox.remotes == 0 {
            return Action::Arrive(NEVER, wall.saturating_sub(anchor.moment_of(run.now())));
        }
        match anchor.moment_of(target).saturating_sub(wall) {
            Duration::ZERO if next <= end => Action::Step(lag),
            Duration::ZERO => Action::Arrive(end, lag),
            // Far enough for any clock to add, and the loop comes back for more.
            timeout => Action::Wait(timeout.min(Duration::from_secs(86_400))),
        }
    }
}

impl<M: Model> Simulation<M> {
    /// As [`run_until`](Self::run_until), but each event waits for its moment on the wall clock,
    /// and the pacer's remotes can send input. See [`pacing`](crate::pacing).
    ///
    /// A run that falls behind skips nothing: it goes at full speed until it has caught up. With
    /// an `end` of [`NEVER`], a passive model waits for input for as long as a remote exists.
    ///
    /// # Errors
    /// As for `run_until`. A speed that is not positive and finite is a wrong call.
    pub fn run_paced(&mut self, pacer: &mut Pacer<M>, end: Time) -> Result<PaceReport, Error> {
        Attached::new(self).run_paced(pacer, end)
    }
}

impl<M: Model> Attached<'_, M> {
    /// As [`Simulation::run_paced`].
    ///
    /// # Errors
    /// As for that call.
    pub fn run_paced(&mut self, pacer: &mut Pacer<M>, end: Time) -> Result<PaceReport, Error> {
        pacer.run(self, end)
    }
}

impl<M: Model> Drop for Pacer<M> {
    fn drop(&mut self) {
        let mut inbox = self.link.lock();
        inbox.pacer_exists = false;
        let undelivered = std::mem::take(&mut inbox.inputs);
        // An input may own a remote, whose drop takes the lock.
        drop(inbox);
        drop(undelivered);
    }
}

impl<M: Model> fmt::Debug for Pacer<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pacer").field("speed", &self.speed).finish_non_exhaustive()
    }
}
