//! Keeps an integrator's state between two limits.

use devs_runtime::{NEVER, Time};

use crate::hybrid::roots::{self, Cubic};
use crate::hybrid::signals::Signal;

pub fn derivative_of([_, x1, x2, x3]: Cubic) -> Signal {
    Signal::quadratic(x1, 2.0 * x2, 3.0 * x3)
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum End {
    Low,
    High,
}

impl End {
    /// The sign of a motion out of the limits at this end.
    fn outwards(self) -> f64 {
        if self == Self::High { 1.0 } else { -1.0 }
    }

    /// Whether the derivative points outwards just after now.
    fn is_pushed_by(self, derivative: Signal) -> bool {
        (derivative * self.outwards()).coefficients() > [0.0; 3]
    }
}

/// The limits, and whether the state rests on one. A state that rests has no higher terms.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Limits {
    pub low: f64,
    pub high: f64,
    /// The end on which the state rests, and the derivative that holds it there.
    resting: Option<(End, Signal)>,
    /// The end at which the state arrives, or from which it leaves, at the next step.
    due: Option<End>,
    pub saturations: u64,
}

impl Limits {
    pub fn new([low, high]: [f64; 2]) -> Self {
        Self { low, high, resting: None, due: None, saturations: 0 }
    }

    fn at(&self, end: End) -> f64 {
        if end == End::High { self.high } else { self.low }
    }

    /// The nearest value within the limits. NaN comes through.
    pub fn nearest(&self, value: f64) -> f64 {
        if value < self.low {
            self.low
        } else if value > self.high {
            self.high
        } else {
            value
        }
    }

    pub fn has_inside(&self, value: f64) -> bool {
        self.low < value && value < self.high
    }

    /// Whether the next step is an arrival or a departure.
    pub fn is_due(&self) -> bool {
        self.due.is_some()
    }

    /// The state after an input, `elapsed` after the last transition.
    pub fn input(&mut self, elapsed: Time, state: Cubic, derivative: Option<Signal>) -> Cubic {
        let Some((end, old)) = self.resting.take() else { return state };
        if derivative.is_some() {
            self.cancel();
        }
        let derivative = derivative.unwrap_or(old.after(elapsed));
        let outwards = (derivative * end.outwards()).coefficients() >= [0.0; 3];
        if outwards && derivative.is_finite() && self.nearest(state[0]) == self.at(end) {
            self.resting = Some((end, derivative));
            return [self.at(end), 0.0, 0.0, 0.0];
        }
        self.due = None;
        roots::integral(state[0], derivative.coefficients())
    }

    /// Forgets the arrival or departure that was planned.
    pub fn cancel(&mut self) {
        self.due = None;
    }

    /// The state after a step, `elapsed` after the last transition.
    pub fn step(&mut self, elapsed: Time, state: Cubic) -> Cubic {
        let due = self.due.take();
        if let Some((end, derivative)) = self.resting.take() {
            let [mut value, slope, bend] = derivative.after(elapsed).coefficients();
            if due.is_some() && value * end.outwards() > 0.0 {
                // Rounding has left the derivative just short of turning.
                value = 0.0;
            }
            let derivative = Signal::quadratic(value, slope, bend);
            return self.rest_or_leave(end, derivative);
        }
        let value = due.map_or(self.nearest(state[0]), |end| self.at(end));
        let derivative = derivative_of(state);
        let stops = |&end: &End| value == self.at(end) && end.is_pushed_by(derivative);
        match [End::Low, End::High].into_iter().find(stops) {
            Some(end) if value.is_finite() && derivative.is_finite() => {
                self.saturations += 1;
                self.rest_or_leave(end, derivative)
            }
            _ => [value, state[1], state[2], state[3]],
        }
    }

    /// The state on a limit, which rests there unless the derivative points inwards.
    fn rest_or_leave(&mut self, end: End, derivative: Signal) -> Cubic {
        self.resting = Some((end, derivative));
        self.input(0.0, [self.at(end), 0.0, 0.0, 0.0], None)
    }

    /// The time to the next step: `delay`, or that of an earlier arrival or departure.
    ///
    /// The state also arrives when its output does, which is within a quantum of it.
    pub fn plan(&mut self, mut delay: Time, state: Cubic, output: Signal) -> Time {
        self.due = None;
        let [q0, q1, q2] = output.coefficients();
        for end in [End::Low, End::High] {
            let time = match self.resting {
                Some((resting, derivative)) if resting == end => {
                    let [value, slope, bend] = (derivative * -end.outwards()).coefficients();
                    roots::climbs((-value).max(0.0), slope, bend)
                }
                None if self.at(end).is_finite() => {
                    self.arrival(end, state).min(self.arrival(end, [q0, q1, q2, 0.0]))
                }
                _ => NEVER,
            };
            if time < delay {
                (delay, self.due) = (time, Some(end));
            }
        }
        delay
    }

    fn arrival(&self, end: End, curve: Cubic) -> Time {
        let mut excess = curve.map(|term| term * end.outwards());
        excess[0] = ((curve[0] - self.at(end)) * end.outwards()).min(0.0);
        roots::turns_positive(excess)
    }
}
