//! Blocks that pass on one signal or another, and change over at the root of a polynomial.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use super::pile_up::PileUp;
use crate::hybrid::roots;
use crate::hybrid::signals::{Signal, SignalFilter, SignalOperator};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{Chatter, rounded};

/// Whether a signal is above 0 just after now, and how long that lasts. A root that the clock
/// rounds to now has been passed.
#[inline(always)]
fn is_positive(signal: Signal, cx: &Context) -> (bool, Time) {
    let [value, slope, bend] = signal.coefficients();
    let positive = [value, slope, bend] > [0.0; 3];
    let sign = if positive { -1.0 } else { 1.0 };
    let first = roots::climbs(value.abs(), sign * slope, sign * bend);
    if rounded(cx, first) > 0.0 {
        return (positive, first);
    }
    // The roots add up to -slope / bend.
    let second = if sign * bend < 0.0 { -slope / bend - first } else { NEVER };
    if rounded(cx, second) > 0.0 { (!positive, second) } else { (positive, NEVER) }
}

/// What the switching blocks share: their inputs, and when to send.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Selector<const N: usize> {
    #[cfg_attr(feature = "serde", serde(with = "crate::hybrid::support::arrays"))]
    inputs: [Signal; N],
    /// The time from which `inputs` and `output` count.
    since: Time,
    output: Signal,
    sending: bool,
    /// The time from `since` to the next change-over.
    lasts: Time,
    chatter: Chatter,
}

impl<const N: usize> Selector<N> {
    fn new() -> Self {
        Self {
            inputs: [Signal::ZERO; N],
            since: 0.0,
            output: Signal::ZERO,
            sending: false,
            lasts: NEVER,
            chatter: Chatter::default(),
        }
    }

    /// Moves on to the current time, and takes the last message of each input.
    #[inline(always)]
    fn receive(&mut self, messages: [Option<&Signal>; N], cx: &mut Context) {
        let elapsed = cx.now() - std::mem::replace(&mut self.since, cx.now());
        self.output = self.output.after(elapsed);
        for (input, message) in self.inputs.iter_mut().zip(messages) {
            *input = message.copied().unwrap_or(input.after(elapsed));
            if !input.is_finite() {
                cx.fail(format_args!("the input {input:?} is not finite"));
            }
        }
    }

    /// Sends `output`, unless the last message already says the same.
    #[inline(always)]
    fn choose(&mut self, (output, lasts): (Signal, Time), cx: &mut Context) {
        if output != self.output {
            self.chatter.note(cx);
            self.sending = true;
        }
        (self.output, self.lasts) = (output, lasts);
    }
}

/// Implements `Atomic` for a block with a `selector` and the methods `check` and `choice`. The field
/// after the ports, if there is one, gives the block's warnings.
macro_rules! switching_block {
    ($block:ty, $($port:ident),+ $(; $watch:ident)?) => {
        #[atomic]
        impl Atomic for $block {
            fn init(&mut self, cx: &mut Context) {
                self.check(cx);
                self.selector.since = cx.now();
                let choice = self.choice(cx);
                self.selector.choose(choice, cx);
            }

            fn time_advance(&self) -> Time {
                if self.selector.sending { 0.0 } else { self.selector.lasts }
            }

            fn output(&self, y: &mut Outputs<Self>) {
                if self.selector.sending {
                    y.output.send(self.selector.output);
                }
            }

            fn internal(&mut self, cx: &mut Context) {
                if !std::mem::take(&mut self.selector.sending) {
                    self.selector.receive(self.selector.inputs.map(|_| None), cx);
                    let choice = self.choice(cx);
                    self.selector.choose(choice, cx);
                }
            }

            fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
                self.selector.receive([$(x.$port.last()),+], cx);
                let choice = self.choice(cx);
                self.selector.choose(choice, cx);
            }

            $(fn warnings(&self, warnings: &mut Warnings) {
                self.$watch.pile_up.warn(warnings);
            })?

            fn describe(&self, state: &mut StateView) {
                state.field("inputs", self.selector.inputs).field("output", self.selector.output);
            }
        }
    };
}

/// Passes on one of two signals: `on` while `control` is above a level, and `off` otherwise.
#[atomic(inputs(#[required] control: Signal, on: Signal, off: Signal), outputs(output: Signal))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Switch {
    level: f64,
    selector: Selector<3>,
}

impl Switch {
    /// A switch that is on while its control is above `level`.
    #[must_use]
    pub fn new(level: f64) -> Self {
        Self { level, selector: Selector::new() }
    }

    fn check(&self, cx: &mut Context) {
        require::finite(cx, "level", self.level);
    }

    #[inline(always)]
    fn choice(&self, cx: &Context) -> (Signal, Time) {
        let [control, on, off] = self.selector.inputs;
        let (is_on, lasts) = is_positive(control - self.level, cx);
        (if is_on { on } else { off }, lasts)
    }
}

switching_block!(Switch, control, on, off);

/// Follows the sign of the difference of a comparator's inputs, for changes that pile up.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct SignWatch {
    pile_up: PileUp,
    /// The start of the run. The inputs come one by one then, so no change of sign counts.
    start: Option<Time>,
    /// The time from which `difference` and `lasts` count.
    since: Time,
    difference: Signal,
    is_positive: bool,
    lasts: Time,
}

impl SignWatch {
    /// Takes the current difference, its sign and how long that lasts. Returns the time to the
    /// block's next event, which is sooner if it is an alarm.
    #[inline(always)]
    fn follow(&mut self, difference: Signal, sign: (bool, Time), cx: &mut Context) -> Time {
        let ((is_positive, lasts), now) = (sign, cx.now());
        let depth = |signal: Signal, is_positive| if is_positive { signal } else { -signal };
        let (old, elapsed) = (depth(self.difference, self.is_positive), now - self.since);
        if *self.start.get_or_insert(now) == now {
            self.pile_up.start(now);
        } else {
            if elapsed >= self.lasts {
                self.pile_up.raise_alarm(cx);
            }
            self.pile_up.replace(old, elapsed, depth(difference, self.is_positive), now);
            if is_positive != self.is_positive {
                self.pile_up.cross(depth(difference, is_positive), 0.0, now);
            }
        }
        (self.since, self.difference, self.is_positive) = (now, difference, is_positive);
        self.lasts = self.pile_up.schedule(depth(difference, is_positive), lasts, cx);
        self.lasts
    }
}

/// Sends one constant while `left` is above `right`, and another otherwise.
///
/// If its changes pile up, the run fails as it does at a [`Threshold`](crate::hybrid::Threshold).
///
/// ```
/// use devs_models::hybrid::{Comparator, Signal};
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Comparator::new()).build()?;
/// sim.inject(|x| {
///     x.left.send(Signal::linear(0.0, 2.0));
///     x.right.send(Signal::constant(3.0));
/// })?;
/// assert_eq!(sim.next_event(), 1.5);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(ports = SignalOperator)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Comparator {
    off: f64,
    on: f64,
    selector: Selector<2>,
    watch: SignWatch,
}

impl Comparator {
    /// A comparator that sends 1 while `left` is above `right`, and 0 otherwise.
    #[must_use]
    pub fn new() -> Self {
        Self { off: 0.0, on: 1.0, selector: Selector::new(), watch: SignWatch::default() }
    }

    /// Sets the values that stand in place of 0 and 1.
    #[must_use]
    pub fn levels(self, off: f64, on: f64) -> Self {
        Self { off, on, ..self }
    }

    fn check(&self, cx: &mut Context) {
        require::finite(cx, "level", self.off);
        require::finite(cx, "level", self.on);
    }

    #[inline(always)]
    fn choice(&mut self, cx: &mut Context) -> (Signal, Time) {
        let [left, right] = self.selector.inputs;
        let (is_on, lasts) = is_positive(left - right, cx);
        let lasts = self.watch.follow(left - right, (is_on, lasts), cx);
        (Signal::constant(if is_on { self.on } else { self.off }), lasts)
    }
}

impl Default for Comparator {
    fn default() -> Self {
        Self::new()
    }
}

switching_block!(Comparator, left, right; watch);

/// Passes on its input while that is between two limits, and otherwise the nearer limit.
#[atomic(ports = SignalFilter)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Saturation {
    low: f64,
    high: f64,
    selector: Selector<1>,
}

impl Saturation {
    /// A block whose output stays from `low` to `high`, either of which may be infinite.
    #[must_use]
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, selector: Selector::new() }
    }

    fn check(&self, cx: &mut Context) {
        let Self { low, high, .. } = *self;
        if !(low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY) {
            cx.fail(format_args!(
                "the limits must be a low one and a high one, but are {low:?} and {high:?}"
            ));
        }
    }

    #[inline(always)]
    fn choice(&self, cx: &Context) -> (Signal, Time) {
        let [input] = self.selector.inputs;
        let passes = |limit: f64, excess| {
            if limit.is_finite() { is_positive(excess, cx) } else { (false, NEVER) }
        };
        match (passes(self.low, self.low - input), passes(self.high, input - self.high)) {
            ((true, lasts), _) => (self.low.into(), lasts),
            (_, (true, lasts)) => (self.high.into(), lasts),
            ((_, to_low), (_, to_high)) => (input, to_low.min(to_high)),
        }
    }
}

switching_block!(Saturation, input);
