//! Changes jobs on their way, where that needs the time or a draw.

use std::marker::PhantomData;
use std::sync::Arc;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use super::Job;
use super::unsaved::Unsaved;

/// Says what a job becomes in an [`Assign`]. A closure will do as well, but the block can only be
/// saved with a type that implements this.
pub trait Assignment<T, U = T> {
    /// The job to send on in place of this one.
    fn apply(&self, job: T, cx: &mut Context) -> U;
}

type Code<T, U> = Arc<dyn Fn(T, &mut Context) -> U + Send + Sync>;

/// The [`Assignment`] of a block that was given a closure.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent, bound = ""))]
pub struct AssignmentFn<T, U>(Unsaved<Code<T, U>>);

impl<T, U> Assignment<T, U> for AssignmentFn<T, U> {
    #[inline]
    fn apply(&self, job: T, cx: &mut Context) -> U {
        (self.0.code)(job, cx)
    }
}

/// Turns each job of type `T` into one of type `U`, and sends that on after time 0.
///
/// Unlike a coupling it can read the time and draw random numbers. So it can restart a job's age,
/// give it a size, or change its class by chance.
///
/// ```
/// use devs_models::prelude::*;
///
/// #[coupled(couplings(parts.job -> oven.job, oven.done -> scales.job, scales.job -> shelf.job))]
/// struct Bakery {
///     parts: Arrivals,
///     oven: Station,
///     scales: Assign<Job, Job<f64>>,
///     shelf: Recorder<Job<f64>>,
/// }
///
/// let scales = Assign::new(|_, cx| Job::new(cx.now()).with_data(cx.uniform(0.9, 1.1)));
/// let (parts, oven) = (Arrivals::at_start(1), Station::new(40.0));
/// let mut sim = Simulation::builder(Bakery { parts, oven, scales, shelf: Recorder::new() }).build()?;
/// sim.run()?;
/// let (_, loaf) = sim.model().shelf.records()[0];
/// assert!(loaf.created() == 40.0 && (0.9..1.1).contains(&loaf.data));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(inputs(job: T), outputs(job: U))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Assign<
    T: 'static = Job,
    U: Clone + 'static = T,
    A: Assignment<T, U> = AssignmentFn<T, U>,
> {
    assignment: A,
    leaving: Vec<U>,
    #[cfg_attr(feature = "serde", serde(skip))]
    input: PhantomData<fn(T)>,
}

impl<T: 'static, U: Clone + 'static> Assign<T, U> {
    /// A block that applies this closure to each job.
    pub fn new(change: impl Fn(T, &mut Context) -> U + Send + Sync + 'static) -> Self {
        let advice =
            "the closure of an `Assign`; give `Assign::with_assignment` a type of your own";
        Self::with_assignment(AssignmentFn(Unsaved::<Code<T, U>>::new(Arc::new(change), advice)))
    }
}

impl<T: 'static, U: Clone + 'static, A: Assignment<T, U>> Assign<T, U, A> {
    /// A block that applies a type of your own. It can be saved if that can.
    pub fn with_assignment(assignment: A) -> Self {
        Self { assignment, leaving: Vec::new(), input: PhantomData }
    }
}

#[atomic]
impl<T: 'static, U: Clone + 'static, A: Assignment<T, U>> Atomic for Assign<T, U, A> {
    fn time_advance(&self) -> Time {
        if self.leaving.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.job.extend(self.leaving.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context) {
        self.leaving.clear();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for job in x.job {
            self.leaving.push(self.assignment.apply(job, cx));
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>().generic_list("leaving", &self.leaving);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("leaving", self.leaving.len());
        phase.debug::<Job>().messages("jobs", &self.leaving);
    }
}
