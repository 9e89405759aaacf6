//! An integrator's transitions, with the steps of Kofman's explicit QSS1, QSS2 and QSS3.
//!
//! The state `x` is the exact integral of the input, a cubic. The output `q` is the Taylor
//! polynomial of `x` at the last step, cut to as many terms as the order. The next step comes when
//! `x` and `q` are a quantum apart, or for QSS3 a little before.
//!
//! These steps are inlined into the composed model. The implicit methods and limits take their
//! steps in [`General`], behind a call, so they cost the explicit methods nothing.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use super::general::{Curves, General};
use super::integrator::{Integrator, Stepper};
use super::limits::derivative_of;
use super::stiffness::Stiffness;
use crate::hybrid::roots::{self, Cubic, quick};
use crate::hybrid::signals::Signal;
use crate::hybrid::support::hint::{out_of_line, rarely};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{rounded, tick};

/// How often the output may be corrected at the instant of a start or a reset. Around a feedback
/// loop the corrections need not converge.
const CORRECTIONS: u8 = 8;
/// Stands in place of the corrections left, at the instant of a step that is examined for stiffness.
const EXAMINING: u8 = u8::MAX;

#[atomic]
impl Atomic for Integrator {
    fn init(&mut self, cx: &mut Context) {
        self.quantum.check(cx);
        require::finite(cx, "initial state", self.state[0]);
        if let Some(general) = &self.general {
            general.check(self.state[0], cx);
        }
        self.since = cx.now();
        self.restart(cx.now());
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        let state = roots::shifted(self.state, self.timer.remaining());
        y.output.send(match (self.stepper, &self.general) {
            (Stepper::General, Some(general)) => {
                rarely();
                general.next_output
            }
            _ => self.quantise(state),
        });
    }

    fn internal(&mut self, cx: &mut Context) {
        self.steps += 1;
        self.since = cx.now();
        self.state = roots::shifted(self.state, self.timer.remaining());
        self.width = self.quantum.at(self.state[0]);
        if self.steps.is_multiple_of(Stiffness::INTERVAL) {
            rarely();
            self.examine();
        }
        // Each arm quantises, so that it knows the method.
        if self.stepper == Stepper::Qss3 {
            self.quantised = self.quantise(self.state);
            self.schedule(quick::cube_nears_edge(self.state[3], self.width), cx);
        } else if self.stepper == Stepper::Qss2 && self.state[3] == 0.0 {
            self.quantised = self.quantise(self.state);
            self.schedule(quick::square_meets_edge(self.state[2], self.width), cx);
        } else if let Some(general) = &mut self.general {
            rarely();
            general.check_chatter(cx);
            general_step(self);
            self.schedule(None, cx);
            prepare_output(self);
        } else {
            self.quantised = self.quantise(self.state);
            self.schedule(self.curves().exact_delay(), cx);
        }
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        let (derivative, reset) = (x.derivative.last().copied(), x.reset.last().copied());
        // Bags that outlived a call would have to be kept in memory.
        drop(x);
        self.since = cx.now();
        self.state = roots::shifted(self.state, elapsed);
        self.quantised = self.quantised.after(elapsed);
        if let Some(derivative) = derivative {
            self.state = roots::integral(self.state[0], derivative.coefficients());
        }
        let (drift, width) = (self.curves().drift(), self.width);
        let waiting = elapsed < self.timer.remaining();
        if let Some(value) = reset {
            self.state[0] = value;
            self.tell_general(elapsed, derivative.is_some(), true);
            self.restart(cx.now());
        } else if !waiting {
            // A step that is due stays due, whatever the new derivative.
            rarely();
            self.tell_general(elapsed, derivative.is_some(), false);
            self.step_now();
        } else if self.restart.1 > 0 && self.general.is_none() && self.corrects(cx.now()) {
            self.timer.hold(0.0);
        } else if self.stepper == Stepper::Qss3 {
            // Most inputs change little, and move the step little.
            match quick::nears_edge_about(self.timer.remaining() - elapsed, drift, width) {
                None => self.schedule(quick::nears_edge(drift, width), cx),
                near => self.schedule(near, cx),
            }
        } else if self.stepper == Stepper::Qss2 && drift[3] == 0.0 {
            self.schedule(quick::parabola_meets_edge(drift, width), cx);
        } else if self.stepper == Stepper::General {
            self.tell_general(elapsed, derivative.is_some(), true);
            if self.restart.1 > 0 && self.corrects(cx.now()) {
                self.timer.hold(0.0);
            } else {
                self.schedule(None, cx);
            }
            prepare_output(self);
        } else {
            self.schedule(self.curves().exact_delay(), cx);
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.steps = 0;
        if let Some(General { limits: Some(limits), .. }) = self.general.as_deref_mut() {
            limits.saturations = 0;
        }
    }

    fn warnings(&self, warnings: &mut Warnings) {
        self.stiffness.warn(warnings);
        self.short_steps.warn(warnings);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("value", self.state[0]).field("derivative", self.state[1]);
        state.field("output", self.quantised).field("steps", self.steps);
    }
}

impl Integrator {
    #[inline(always)]
    fn curves(&self) -> Curves {
        Curves { state: self.state, output: self.quantised, width: self.width }
    }

    /// The curves after the step that is due, given the state at it.
    fn stepped(&self, general: &mut General, state: Cubic, now: Time) -> Curves {
        let elapsed = self.timer.remaining();
        let before = Curves { state, output: self.quantised.after(elapsed), width: self.width };
        let restarts = elapsed == 0.0 && now == self.restart.0;
        general.step(before, elapsed, self.quantum, restarts, now)
    }

    #[inline(always)]
    fn tell_general(&mut self, elapsed: Time, has_derivative: bool, replans: bool) {
        if self.stepper == Stepper::General {
            rarely();
            general_input(self, elapsed, has_derivative, replans);
        }
    }

    /// Examines the step that is being taken for stiffness, unless it follows a restart.
    #[inline(always)]
    fn examine(&mut self) {
        if self.since != self.restart.0 && !self.chosen_method().is_implicit() {
            let jump = self.state[0] - self.quantised.value_after(self.timer.remaining());
            self.stiffness.examine(jump, self.state[1], self.since);
            self.restart = (self.since, EXAMINING);
        }
    }

    /// The terms of a state that the output of an explicit method carries.
    #[inline(always)]
    fn quantise(&self, [x0, mut x1, mut x2, _]: Cubic) -> Signal {
        if self.stepper != Stepper::Qss3 {
            rarely();
            x2 = 0.0;
            if self.stepper == Stepper::Qss1 {
                x1 = 0.0;
            }
        }
        Signal::quadratic(x0, x1, x2)
    }

    /// Makes a step due now, for a state that has no past.
    #[inline(always)]
    fn restart(&mut self, now: Time) {
        self.restart = (now, CORRECTIONS);
        self.step_now();
    }

    #[inline(always)]
    fn step_now(&mut self) {
        self.timer.hold(0.0);
        if self.stepper == Stepper::General {
            prepare_output(self);
        }
    }

    /// Whether to send the first output again, as it went before the derivative came. It could be
    /// left to drift by a quantum, but the order of simultaneous events would then show.
    #[inline(always)]
    fn corrects(&mut self, now: Time) -> bool {
        rarely();
        if now != self.restart.0 {
            self.restart.1 = 0;
            return false;
        }
        if self.restart.1 == EXAMINING {
            self.stiffness.feedback(self.state[1]);
            return false;
        }
        let current = match &self.general {
            Some(general) => general.taylor(self.state),
            None => self.quantise(self.state),
        };
        let outdated = current != self.quantised;
        self.restart.1 -= u8::from(outdated);
        outdated
    }

    /// Schedules the next step after `delay`. If there is none, or it rounds to nothing, the exact
    /// root is searched for.
    #[inline(always)]
    fn schedule(&mut self, delay: Option<Time>, cx: &mut Context) {
        if let Some(delay) = delay.map(|delay| rounded(cx, delay))
            && delay > 0.0
        {
            return self.timer.hold(delay);
        }
        rarely();
        let delay = careful_delay(self);
        self.hold(delay, cx);
    }

    /// Schedules the next step at least a tick away. A delay of NaN fails the run.
    #[inline(always)]
    fn hold(&mut self, delay: Time, cx: &mut Context) {
        if delay.is_nan() {
            return cx.fail(not_finite(self.state[0], self.state[1]));
        }
        self.timer.hold(rounded(cx, delay));
        if self.timer.remaining() <= 0.0 {
            self.timer.hold(tick(cx));
            let drift = roots::shifted(self.curves().drift(), self.timer.remaining());
            if drift[0].abs() > 4.0 * self.width {
                self.short_steps.note(cx);
                self.short_steps.limit_error(drift[0].abs() / self.width, cx);
            }
        }
    }
}

out_of_line! {
    /// The time to the next step, or NaN if the state is not finite.
    fn careful_delay(integrator: &mut Integrator) -> Time {
        let curves = integrator.curves();
        match &mut integrator.general {
            Some(general) => general.delay(curves),
            None => curves.exact_delay().unwrap_or(Time::NAN),
        }
    }
}

out_of_line! {
    /// Tells the implicit method and the limits of an input that the state has already taken.
    fn general_input(integrator: &mut Integrator, elapsed: Time, has_derivative: bool, replans: bool) {
        let Integrator { state, since: now, .. } = *integrator;
        if let Some(general) = &mut integrator.general {
            let derivative = has_derivative.then(|| derivative_of(state));
            integrator.state = general.input(state, elapsed, derivative, replans, now);
        }
    }
}

out_of_line! {
    /// Finds the output of the next step, by taking it on a copy. A call in `output` would make the
    /// explicit methods compute their state twice, as the optimiser could not see across it.
    fn prepare_output(integrator: &mut Integrator) {
        if let Some(mut general) = integrator.general.take() {
            let state = roots::shifted(integrator.state, integrator.timer.remaining());
            // `since` is the step's time if no time passes, which is all that the output depends on.
            general.next_output =
                integrator.stepped(&mut { *general }, state, integrator.since).output;
            integrator.general = Some(general);
        }
    }
}

out_of_line! {
    /// Takes the step, once the state and `since` have been moved on to it.
    fn general_step(integrator: &mut Integrator) {
        if let Some(mut general) = integrator.general.take() {
            let Curves { state, output, width } =
                integrator.stepped(&mut general, integrator.state, integrator.since);
            (integrator.state, integrator.quantised, integrator.width) = (state, output, width);
            integrator.general = Some(general);
        }
    }
}

#[cold]
fn not_finite(state: f64, derivative: f64) -> String {
    format!(
        "the state or a derivative of it is not finite (the state is {state:?} and its rate \
         {derivative:?}): the system may be unstable"
    )
}
