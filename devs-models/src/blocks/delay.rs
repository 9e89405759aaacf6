//! A server for every job.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};

use super::{Job, ServerPorts};
use crate::statistics::TimeAverage;

/// Holds each job for a time of its own, then sends it on `done`. Jobs may overtake each other;
/// those due together leave in order of arrival, one step each.
///
/// Behind a [`Buffer`](super::Buffer) with c [`servers`](super::Buffer::servers), it is a pool of
/// c servers.
///
/// ```
/// use devs_models::blocks::Delay;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Delay::new(3.0)).build()?;
/// sim.inject(|x| x.job.extend(["a", "b"]))?;
/// sim.run_until(4.0)?;
/// assert_eq!((sim.model().served(), sim.model().mean_held(sim.now())), (2, 1.5));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = ServerPorts<T>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay<T: Clone + 'static = Job, S: TimeSource = Exponential> {
    delays: S,
    held: BinaryHeap<Held<T>>,
    /// The time left for the first job. Its `due` decides when it leaves.
    timer: Timer,
    arrivals: u64,
    served: u64,
    population: TimeAverage,
}

/// A job inside. The order is reversed, so that the top of the heap is the next to leave.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Held<T> {
    pub due: Time,
    pub number: u64,
    pub job: T,
}

impl<T> Ord for Held<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.due.total_cmp(&self.due).then(other.number.cmp(&self.number))
    }
}

impl<T> PartialOrd for Held<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Held<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Held<T> {}

impl<T: Clone + 'static, S: TimeSource> Delay<T, S> {
    /// An empty delay with these holding times.
    #[must_use]
    pub fn new(delays: S) -> Self {
        Self {
            delays,
            held: BinaryHeap::new(),
            timer: Timer::default(),
            arrivals: 0,
            served: 0,
            population: TimeAverage::default(),
        }
    }

    /// The jobs inside.
    #[must_use]
    pub fn held(&self) -> usize {
        self.held.len()
    }

    /// The jobs that have left.
    #[must_use]
    pub fn served(&self) -> u64 {
        self.served
    }

    /// The time average of [`held`](Self::held), up to `now`.
    #[must_use]
    pub fn mean_held(&self, now: Time) -> f64 {
        self.population.mean(now)
    }

    /// The jobs inside, in the order in which they will leave.
    fn in_order(&self) -> impl Iterator<Item = &Held<T>> {
        let mut held = Vec::from_iter(&self.held);
        held.sort_unstable();
        held.into_iter().rev()
    }
}

#[atomic]
impl<T: Clone + 'static, S: TimeSource> Atomic for Delay<T, S> {
    fn init(&mut self, cx: &mut Context) {
        self.reset_statistics(cx.now());
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.held.peek().map_or(NEVER, |first| first.due.max(self.population.changed())))
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(first) = self.held.peek() {
            y.done.send(first.job.clone());
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.held.pop();
        self.timer.hold(self.held.peek().map_or(NEVER, |next| (next.due - cx.now()).max(0.0)));
        self.served += 1;
        self.population.set(cx.now(), self.held.len() as f64);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        for job in x.job {
            let delay = self.delays.draw(cx);
            if delay < 0.0 || delay.is_nan() {
                return cx.fail(format_args!("a delay must be 0 or more, but is {delay}"));
            }
            let due = cx.round_time(self.delays.ends_at().unwrap_or(cx.now() + delay));
            if self.held.peek().is_none_or(|first| due < first.due) {
                self.timer.hold(delay);
            }
            self.held.push(Held { due, number: self.arrivals, job });
            self.arrivals += 1;
        }
        self.population.set(cx.now(), self.held.len() as f64);
    }

    fn reset_statistics(&mut self, now: Time) {
        self.served = 0;
        self.population.reset(now);
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state
            .generic_list("held", self.in_order().map(|held| &held.job))
            .field("served", self.served);
    }

    fn phase(&self, phase: &mut Phase) {
        let now = self.population.changed();
        let remaining = |held: &Held<T>| (held.due - now).max(0.0);
        phase.add("held", self.held.len());
        if !phase.keeps_messages() || size_of::<T>() == 0 {
            phase.like_timers(self.held.iter().map(remaining));
            return;
        }
        phase.debug::<Job>().messages("jobs", self.in_order().map(|held| &held.job));
        self.in_order().for_each(|held| _ = phase.timer(remaining(held)));
    }
}
