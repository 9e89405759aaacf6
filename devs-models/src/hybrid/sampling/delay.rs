//! Signals that arrive late.

use std::collections::VecDeque;

use devs_runtime::prelude::*;
use devs_runtime::times::{TimeSource, Uniform};

use crate::hybrid::signals::{Signal, SignalFilter};
use crate::hybrid::support::require;
use crate::hybrid::support::timing::{require_resolved, until};

/// Repeats its input a fixed time later. Any number of pieces can be on their way.
#[atomic(ports = SignalFilter)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FixedDelay {
    delay: Time,
    /// Each piece with the time it is due, earliest first.
    line: VecDeque<(Time, Signal)>,
    timer: Timer,
}

impl FixedDelay {
    /// A delay whose output is 0 until the first input has come through.
    #[must_use]
    pub fn new(delay: Time) -> Self {
        Self { delay, line: VecDeque::new(), timer: Timer::default() }
    }

    /// Sets the output until the first input has come through.
    #[must_use]
    pub fn initial(self, value: f64) -> Self {
        Self { line: VecDeque::from([(Time::MIN, value.into())]), ..self }
    }

    #[inline(always)]
    fn schedule(&mut self, cx: &Context) {
        self.timer.hold(self.line.front().map_or(NEVER, |&(due, _)| until(cx, due)));
    }
}

#[atomic]
impl Atomic for FixedDelay {
    fn init(&mut self, cx: &mut Context) {
        require::not_negative(cx, "delay", self.delay);
        require_resolved(cx, "delay", self.delay);
        if let Some((_, initial)) = self.line.front() {
            require::finite(cx, "initial value", initial.value());
        }
        self.schedule(cx);
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn event_time(&self) -> Option<Time> {
        // The initial value is due at `Time::MIN`, which stands for at once.
        self.line.front().map(|&(due, _)| due).filter(|&due| due > Time::MIN)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(&(_, signal)) = self.line.front() {
            y.output.send(signal);
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.line.pop_front();
        self.schedule(cx);
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        let Some(&signal) = x.input.last() else { return };
        if self.line.is_empty() {
            self.timer.hold(self.delay);
        }
        let due = cx.round_time(cx.now() + self.delay);
        match self.line.back_mut() {
            Some(last) if last.0 == due => last.1 = signal,
            _ => self.line.push_back((due, signal)),
        }
    }

    fn describe(&self, state: &mut StateView) {
        state.field("pieces", self.line.len()).field("next", self.line.front());
    }
}

/// A network link that carries one message at a time: each is delayed by a draw of its own, and is
/// lost if the next one comes before it is due.
///
/// Messages of one instant count as one, the last.
#[atomic(ports = SignalFilter)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RandomDelay<S: TimeSource = Uniform> {
    delays: S,
    carried: Signal,
    timer: Timer,
    /// When `carried` came.
    entered: Option<Time>,
    /// A message that fell due just as the next one came.
    leaving: Option<Signal>,
    preempted: u64,
}

impl<S: TimeSource> RandomDelay<S> {
    /// A link with these delays. A plain [`Time`] is a constant one.
    #[must_use]
    pub fn new(delays: S) -> Self {
        Self {
            delays,
            carried: Signal::ZERO,
            timer: Timer::default(),
            entered: None,
            leaving: None,
            preempted: 0,
        }
    }

    /// How many messages were lost to a later one.
    #[must_use]
    pub fn preempted(&self) -> u64 {
        self.preempted
    }
}

#[atomic]
impl<S: TimeSource> Atomic for RandomDelay<S> {
    fn time_advance(&self) -> Time {
        if self.leaving.is_some() { 0.0 } else { self.timer.remaining() }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.output.send(self.leaving.unwrap_or(self.carried));
    }

    fn internal(&mut self, _: &mut Context) {
        if self.leaving.take().is_none() {
            self.timer.passivate();
            self.entered = None;
        }
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        let Some(&signal) = x.input.last() else { return };
        if self.entered != Some(cx.now()) {
            if self.timer.remaining() == 0.0 {
                self.leaving = Some(self.carried);
            } else if self.entered.is_some() {
                self.preempted += 1;
            }
            let delay = self.delays.draw(cx);
            if delay < 0.0 || delay.is_nan() {
                require::refuse(cx, "delay", "0 or more", delay);
            }
            self.timer.hold(delay);
            self.entered = Some(cx.now());
        }
        self.carried = signal;
    }

    fn reset_statistics(&mut self, _: Time) {
        self.preempted = 0;
    }

    fn describe(&self, state: &mut StateView) {
        state.field("carried", self.entered.map(|_| self.carried));
        state.field("preempted", self.preempted);
    }
}
