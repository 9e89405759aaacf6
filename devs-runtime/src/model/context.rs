//! What a transition may ask of the simulation: the time, chance, and a way to fail.

use std::fmt::{self, Display};

use rand::RngExt;
use rand_distr::{Distribution, StandardNormal};

use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::hint::rarely;
use crate::kernel::resolution::{Resolution, rounded};
use crate::random::ziggurat;
use crate::{ErrorKind, NEVER, Stream, Time};

/// Answers a model's draws in place of its stream, so that a tool can visit each outcome.
/// Parameters are checked before they get here.
pub trait Probe {
    /// An exponential draw of a positive rate.
    fn exponential(&mut self, rate: f64) -> Time;
    /// A draw that is true with this probability.
    fn bernoulli(&mut self, probability: f64) -> bool;
    /// A draw of one position.
    fn choose(&mut self, weights: &[f64]) -> usize;
    /// A draw from 0 up to 1, for `uniform`.
    fn unit_uniform(&mut self) -> f64;
    /// A draw of mean 0 and deviation 1, for `normal`.
    fn standard_normal(&mut self) -> f64;
    /// A duration from a distribution, which `sample` draws from any stream.
    fn duration(&mut self, sample: &dyn Fn(&mut Stream) -> Time) -> Time;
    /// Notice of a draw, by the named method, that goes to the stream.
    fn opaque(&mut self, method: &'static str);
}

/// The time and the component's random stream, given to each transition.
///
/// A draw with a bad parameter returns a harmless value, and the run fails when the transition
/// ends.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[atomic]
/// struct Bulb {
///     life: Time,
/// }
///
/// impl Atomic for Bulb {
///     fn init(&mut self, cx: &mut Context) {
///         self.life = if cx.bernoulli(0.01) { 0.0 } else { cx.exponential(1e-3) };
///     }
///     fn time_advance(&self) -> Time {
///         self.life
///     }
///     fn internal(&mut self, cx: &mut Context) {
///         cx.fail("burnt out");
///     }
/// }
///
/// let error = Simulation::builder(Bulb { life: NEVER }).build()?.run().unwrap_err();
/// assert_eq!(error.cause(), "burnt out");
/// # Ok::<(), devs_runtime::Error>(())
/// ```
pub struct Context<'a> {
    now: Time,
    stream: &'a mut Stream,
    /// A constant `None` in composed code, where every test of it folds away.
    probe: Option<&'a mut dyn Probe>,
    resolution: Option<&'a Resolution>,
    fault: Option<Fault>,
    input_ignored: bool,
}

impl<'a> Context<'a> {
    /// The context of a transition in a simulation.
    #[inline(always)]
    pub(crate) fn new(
        now: Time,
        stream: &'a mut Stream,
        resolution: Option<&'a Resolution>,
    ) -> Self {
        Self { now, stream, probe: None, resolution, fault: None, input_ignored: false }
    }

    /// The same context, with a probe to answer its draws.
    #[inline(always)]
    pub(crate) fn with_probe(self, probe: Option<&'a mut dyn Probe>) -> Self {
        Self { probe, ..self }
    }

    /// The first fault that the transition raised.
    #[inline(always)]
    pub(crate) fn finish(self) -> Outcome {
        match self.fault {
            None => Ok(()),
            Some(fault) => Err(fault),
        }
    }

    /// Whether the default `external` ran.
    #[inline(always)]
    pub(crate) fn input_ignored(&self) -> bool {
        self.input_ignored
    }

    #[inline(always)]
    pub(crate) fn ignore_input(&mut self) {
        self.input_ignored = true;
    }

    /// The time of this transition.
    #[inline(always)]
    #[must_use]
    pub fn now(&self) -> Time {
        self.now
    }

    /// When an event that is planned for `time` will happen: at the nearest multiple of the run's
    /// resolution, or at `time` itself if the run has none.
    #[inline(always)]
    #[must_use]
    pub fn round_time(&self, time: Time) -> Time {
        rounded(time, self.resolution)
    }

    /// An exponential duration of mean `1 / rate`. Rate 0 gives [`NEVER`] and draws nothing.
    #[inline(always)]
    pub fn exponential(&mut self, rate: f64) -> Time {
        if rate > 0.0 {
            return match &mut self.probe {
                // The division need not wait for the draw.
                None => ziggurat::exponential(self.stream) * (1.0 / rate),
                Some(probe) => probe.exponential(rate),
            };
        }
        rarely();
        if rate != 0.0 {
            self.raise(bad_draw("exponential", "a rate of 0 or more", [rate]));
        }
        NEVER
    }

    /// A number from `low` up to `high`, which it equals only if `low` does.
    #[inline(always)]
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        let width = high - low;
        if !(0.0..f64::INFINITY).contains(&width) {
            self.raise(bad_draw("uniform", "finite bounds with low <= high", [low, high]));
            return 0.0;
        }
        let unit = match &mut self.probe {
            None => self.stream.random::<f64>(),
            Some(probe) => probe.unit_uniform(),
        };
        let value = low + width * unit;
        // Rounding can reach the open end.
        if value < high { value } else { high.next_down().max(low) }
    }

    /// A Gaussian number with this mean and standard deviation.
    #[inline(always)]
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        if !(mean.is_finite() && (0.0..f64::INFINITY).contains(&deviation)) {
            let need = "a finite mean and a finite deviation of 0 or more";
            self.raise(bad_draw("normal", need, [mean, deviation]));
            return 0.0;
        }
        let standard = match &mut self.probe {
            None => self.stream.sample::<f64, _>(StandardNormal),
            Some(probe) => probe.standard_normal(),
        };
        mean + deviation * standard
    }

    /// True with this probability.
    #[inline(always)]
    pub fn bernoulli(&mut self, probability: f64) -> bool {
        if !(0.0..=1.0).contains(&probability) {
            self.raise(bad_draw("bernoulli", "a probability from 0 to 1", [probability]));
            return false;
        }
        match &mut self.probe {
            None => self.stream.random::<f64>() < probability,
            Some(probe) => probe.bernoulli(probability),
        }
    }

    /// A position in `weights`, with a chance in proportion to its weight.
    #[inline(always)]
    pub fn choose(&mut self, weights: &[f64]) -> usize {
        let total: f64 = weights.iter().sum();
        if !(total > 0.0 && total.is_finite() && weights.iter().all(|&weight| weight >= 0.0)) {
            let need = "finite weights of 0 or more, with one above 0";
            self.raise(bad_draw("choose", need, weights));
            return 0;
        }
        match &mut self.probe {
            None => position_of(self.stream.random::<f64>() * total, weights),
            Some(probe) => probe.choose(weights),
        }
    }

    /// A value from any distribution of [`rand`] or [`rand_distr`].
    #[inline(always)]
    pub fn sample<T>(&mut self, distribution: impl Distribution<T>) -> T {
        distribution.sample(self.opaque("sample"))
    }

    /// As `sample`, for a value that is known to be a duration and so has a mean.
    #[inline(always)]
    pub(crate) fn duration(&mut self, distribution: &impl Distribution<Time>) -> Time {
        match &mut self.probe {
            None => distribution.sample(self.stream),
            Some(probe) => probe.duration(&|stream| distribution.sample(stream)),
        }
    }

    /// The component's stream itself.
    #[inline(always)]
    pub fn rng(&mut self) -> &mut Stream {
        self.opaque("rng")
    }

    /// Runs `call` with a copy of this context, to the same effect. It is only for speed: a context
    /// that is handed to a function that is not inlined must live in memory on all paths, so a
    /// model can hand a copy to its rare ones.
    #[inline(always)]
    pub fn with_copy<R>(&mut self, call: impl FnOnce(&mut Context) -> R) -> R {
        let probe = self.probe.as_deref_mut().map(|probe| probe as &mut dyn Probe);
        let mut copy = Context::new(self.now, self.stream, self.resolution).with_probe(probe);
        let result = call(&mut copy);
        if let Err(fault) = copy.finish() {
            self.raise(fault);
        }
        result
    }

    /// Fails the run when this transition ends. The error names the component and the time.
    #[inline(always)]
    pub fn fail(&mut self, cause: impl Display) {
        self.raise(Fault::new(ErrorKind::Model, cause));
    }

    /// Fails the run because the distribution `name` was given bad parameters.
    #[inline(always)]
    pub(crate) fn refuse_draw(&mut self, name: &str, need: &str, given: &[f64]) {
        self.raise(bad_draw(name, need, given));
    }

    #[inline(always)]
    fn raise(&mut self, fault: Fault) {
        self.fault = Some(Fault::first(self.fault.take(), fault));
    }

    #[inline(always)]
    fn opaque(&mut self, method: &'static str) -> &mut Stream {
        if let Some(probe) = &mut self.probe {
            probe.opaque(method);
        }
        self.stream
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("now", &self.now).finish_non_exhaustive()
    }
}

#[inline]
fn position_of(point: f64, weights: &[f64]) -> usize {
    let mut reached = 0.0;
    let inside = weights.iter().position(|weight| {
        reached += weight;
        point < reached
    });
    // Rounding can put the point on the far edge.
    inside.or_else(|| weights.iter().rposition(|&weight| weight > 0.0)).unwrap_or(0)
}

#[cold]
#[inline(never)]
fn bad_draw(method: &str, need: &str, given: impl AsRef<[f64]>) -> Fault {
    const SHOWN: usize = 12;
    let given = given.as_ref();
    let mut list: Vec<String> =
        given.iter().take(SHOWN).map(|value| format!("{value:?}")).collect();
    if given.len() > SHOWN {
        list.push("..".to_owned());
    }
    let list = if list.is_empty() { "none".to_owned() } else { list.join(", ") };
    Fault::new(ErrorKind::Distribution, format_args!("`{method}` needs {need}, but got {list}"))
}
