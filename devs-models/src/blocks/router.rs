//! A switch, and the rules that it can follow.

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use super::{Classed, Job};

/// A job and the position of its destination, for a coupling such as
/// `router.job(r) -> servers[r.to].job(r.job)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Routed<T> {
    /// The destination, counted from 0.
    pub to: usize,
    /// The job as it came.
    pub job: T,
}

/// How a [`Router`] picks destinations. Any `FnMut(&T) -> usize` is a policy.
pub trait Policy<T> {
    /// The destination of this job.
    fn route(&mut self, job: &T, cx: &mut Context) -> usize;

    /// Gives the state that decides later destinations, if there is any, for Markov analysis.
    #[allow(unused_variables)]
    fn phase(&self, phase: &mut Phase) {}
}

impl<T, F: FnMut(&T) -> usize> Policy<T> for F {
    #[inline]
    fn route(&mut self, job: &T, _: &mut Context) -> usize {
        self(job)
    }
}

/// Destination 0 with a given probability, and otherwise 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Split {
    probability: f64,
}

impl Split {
    /// A split that picks destination 0 with this probability.
    #[must_use]
    pub const fn new(probability: f64) -> Self {
        Self { probability }
    }
}

impl<T> Policy<T> for Split {
    #[inline(always)]
    fn route(&mut self, _: &T, cx: &mut Context) -> usize {
        usize::from(!cx.bernoulli(self.probability))
    }
}

/// Each destination with a chance in proportion to its weight.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Weighted {
    weights: Vec<f64>,
}

impl Weighted {
    /// One weight for each destination.
    #[must_use]
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        Self { weights: weights.into_iter().collect() }
    }
}

impl<T> Policy<T> for Weighted {
    #[inline(always)]
    fn route(&mut self, _: &T, cx: &mut Context) -> usize {
        cx.choose(&self.weights)
    }
}

/// Each destination in turn, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoundRobin {
    destinations: usize,
    next: usize,
}

impl RoundRobin {
    /// Turns over this many destinations.
    #[must_use]
    pub const fn new(destinations: usize) -> Self {
        Self { destinations, next: 0 }
    }
}

impl<T> Policy<T> for RoundRobin {
    #[inline(always)]
    fn route(&mut self, _: &T, cx: &mut Context) -> usize {
        if self.destinations == 0 {
            cx.fail("a round robin needs at least one destination");
        }
        let turn = self.next;
        self.next = if turn + 1 < self.destinations { turn + 1 } else { 0 };
        turn
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("turn", self.next);
    }
}

/// The destination whose number is the job's class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ByClass;

impl<T: Classed> Policy<T> for ByClass {
    #[inline(always)]
    fn route(&mut self, job: &T, _: &mut Context) -> usize {
        job.class()
    }
}

/// Sends each job on after time 0, labelled with the destination that its [`Policy`] picks.
///
/// ```
/// use devs_models::blocks::{Recorder, RoundRobin, Router};
/// use devs_runtime::prelude::*;
///
/// #[coupled(
///     inputs(card: char),
///     couplings(card -> dealer.job, dealer.job(r) -> hands[r.to].job(r.job)),
/// )]
/// struct Table {
///     dealer: Router<char, RoundRobin>,
///     hands: [Recorder<char>; 2],
/// }
///
/// let table = Table { dealer: Router::new(RoundRobin::new(2)), hands: Default::default() };
/// let mut sim = Simulation::builder(table).build()?;
/// sim.inject(|x| x.card.extend(['a', 'b', 'c']))?;
/// sim.run()?;
/// assert_eq!(sim.model().hands[0].records(), [(0.0, 'a'), (0.0, 'c')]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(inputs(job: T), outputs(job: Routed<T>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Router<T: Clone + 'static = Job, P: Policy<T> = Weighted> {
    policy: P,
    leaving: Vec<Routed<T>>,
    routed: u64,
}

impl<T: Clone + 'static, P: Policy<T>> Router<T, P> {
    /// A router that follows this policy.
    #[must_use]
    pub fn new(policy: P) -> Self {
        Self { policy, leaving: Vec::new(), routed: 0 }
    }

    /// The jobs sent on.
    #[must_use]
    pub fn routed(&self) -> u64 {
        self.routed
    }

    fn destinations(&self) -> Vec<usize> {
        self.leaving.iter().map(|routed| routed.to).collect()
    }
}

#[atomic]
impl<T: Clone + 'static, P: Policy<T>> Atomic for Router<T, P> {
    fn time_advance(&self) -> Time {
        if self.leaving.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.job.extend(self.leaving.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context) {
        self.routed += self.leaving.len() as u64;
        self.leaving.clear();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for job in x.job {
            self.leaving.push(Routed { to: self.policy.route(&job, cx), job });
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.routed = 0;
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        state.message::<Routed<T>>(|routed, view| {
            view.field("to", routed.to).generic("job", &routed.job);
        });
        state
            .generic_list("leaving", self.leaving.iter().map(|routed| &routed.job))
            .field("to", self.destinations())
            .field("routed", self.routed);
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("to", self.destinations());
        phase.debug::<Job>().messages("jobs", self.leaving.iter().map(|routed| &routed.job));
        self.policy.phase(phase);
    }
}
