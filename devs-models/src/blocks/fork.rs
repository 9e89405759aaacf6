//! A job that splits into parts which go their own ways, and is whole again when all are back.

use std::collections::BTreeMap;

use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::rand::Rng;

use super::job::age;
use super::{Classed, Job, Stamped};
use crate::statistics::Tally;

/// More parts of one job are taken for a mistake, as they would fill the memory.
const MOST_PARTS: usize = 100_000_000;

/// One of the parts that a [`Fork`] makes of a job. It has that job's class and age.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Part<T = Job> {
    /// A copy of the job.
    pub job: T,
    index: usize,
    count: usize,
    /// The same for all parts of one job, and for no other.
    job_id: u64,
}

impl<T> Part<T> {
    /// Which of its job's parts it is, counted from 0.
    #[must_use]
    pub fn index(&self) -> usize {
        self.index
    }
}

impl<T: Classed> Classed for Part<T> {
    fn class(&self) -> usize {
        self.job.class()
    }
}

impl<T: Stamped> Stamped for Part<T> {
    fn created(&self) -> Time {
        self.job.created()
    }
}

fn describe_parts<T: 'static>(state: &mut StateView) {
    state.debug::<Job>().message::<Part<T>>(|part, view| {
        view.field("index", part.index).generic("job", &part.job);
    });
}

/// Splits each job into [`Part`]s, for a [`Join`] to put together again.
///
/// Markov analysis refuses it, as the parts carry a number that never repeats.
///
/// ```
/// use devs_models::prelude::*;
///
/// #[coupled(couplings(
///     orders.job -> fork.job,
///     fork.part(part) -> teams[part.index()].job,
///     teams[..].done -> join.part,
///     join.job -> exit.job,
/// ))]
/// struct Project {
///     orders: Arrivals,
///     fork: Fork,
///     teams: [Delay<Part, Time>; 2],
///     join: Join,
///     exit: Transducer,
/// }
///
/// let (orders, teams) = (Arrivals::at_start(1), [Delay::new(5.0), Delay::new(3.0)]);
/// let (fork, join, exit) = (Fork::new(2), Join::new(), Transducer::new());
/// let mut sim = Simulation::builder(Project { orders, fork, teams, join, exit }).build()?;
/// sim.run()?;
/// assert_eq!(sim.model().exit.sojourn.mean(), 5.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(
    inputs(
        /// A job to split into the usual number of parts.
        job: T,
        /// A number of parts, and the job to split into that many.
        counted: (usize, T),
    ),
    outputs(part: Part<T>),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Fork<T: Clone + 'static = Job> {
    count: usize,
    next_job_id: u64,
    /// What leaves in the next step.
    parts: Vec<Part<T>>,
}

impl<T: Clone + 'static> Fork<T> {
    /// Makes this many parts of each job.
    pub fn new(parts: usize) -> Self {
        Self { count: parts, next_job_id: 0, parts: Vec::new() }
    }
}

fn check_count(count: usize, cx: &mut Context) -> bool {
    let is_valid = (1..=MOST_PARTS).contains(&count);
    if !is_valid {
        cx.fail(format_args!("a job needs from 1 to {MOST_PARTS} parts, but is to have {count}"));
    }
    is_valid
}

#[atomic]
impl<T: Clone + 'static> Atomic for Fork<T> {
    fn init(&mut self, cx: &mut Context) {
        check_count(self.count, cx);
        // Each fork counts from a random start, so that several can share one join.
        self.next_job_id = cx.rng().next_u64();
    }

    fn time_advance(&self) -> Time {
        if self.parts.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.part.extend(self.parts.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context) {
        self.parts.clear();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        let usual = self.count;
        for (count, job) in x.job.into_iter().map(|job| (usual, job)).chain(x.counted) {
            if !check_count(count, cx) {
                return;
            }
            let job_id = self.next_job_id;
            self.next_job_id = job_id.wrapping_add(1);
            let copies = std::iter::repeat_n(job, count).enumerate();
            self.parts.extend(copies.map(|(index, job)| Part { job, index, count, job_id }));
        }
    }

    fn describe(&self, state: &mut StateView) {
        describe_parts::<T>(state);
        state.field("parts", self.parts.len());
    }

    fn phase(&self, phase: &mut Phase) {
        phase.refuse("the parts of a fork carry a number that never repeats; simulate this model");
    }
}

/// Waits for all the parts that a [`Fork`] made of a job, in any order, and then sends on the job
/// of part 0. A job with a part that is lost on the way stays [`incomplete`](Self::incomplete).
#[atomic(inputs(part: Part<T>), outputs(job: T))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Join<T: Clone + 'static = Job> {
    incomplete: BTreeMap<u64, IncompleteJob<T>>,
    /// What leaves in the next step.
    whole: Vec<T>,
    wait: Tally,
}

/// The parts of one job that have come.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct IncompleteJob<T> {
    job: Option<T>,
    has_come: Vec<bool>,
    missing: usize,
    since: Time,
}

impl<T: Clone + 'static> Join<T> {
    /// It has no options.
    pub fn new() -> Self {
        Self { incomplete: BTreeMap::new(), whole: Vec::new(), wait: Tally::default() }
    }

    /// The jobs of which some parts have come, but not all.
    #[must_use]
    pub fn incomplete(&self) -> usize {
        self.incomplete.len()
    }

    /// The time from each job's first part to its last.
    #[must_use]
    pub fn wait(&self) -> &Tally {
        &self.wait
    }
}

impl<T: Clone + 'static> Default for Join<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic]
impl<T: Clone + 'static> Atomic for Join<T> {
    fn time_advance(&self) -> Time {
        if self.whole.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.job.extend(self.whole.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context) {
        self.whole.clear();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for Part { job, index, count, job_id } in x.part {
            let pending = self.incomplete.entry(job_id).or_insert_with(|| IncompleteJob {
                job: None,
                has_come: vec![false; count],
                missing: count,
                since: cx.now(),
            });
            if std::mem::replace(&mut pending.has_come[index], true) {
                return cx.fail(format_args!(
                    "part {index} of a job came twice; send each part one way, by its `index()`"
                ));
            }
            if index == 0 {
                pending.job = Some(job);
            }
            pending.missing -= 1;
            if pending.missing == 0 {
                self.wait.record(age(pending.since, cx));
                self.whole.extend(self.incomplete.remove(&job_id).and_then(|pending| pending.job));
            }
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.wait = Tally::default();
    }

    fn describe(&self, state: &mut StateView) {
        describe_parts::<T>(state);
        state.field("incomplete", self.incomplete.len());
    }
}
