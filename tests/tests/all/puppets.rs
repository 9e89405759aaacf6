//! Small atomic models whose runs can be worked out by hand.

use std::collections::VecDeque;

use devs_runtime::prelude::*;

/// A transition, with its time first.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Internal(Time),
    /// The second time is the elapsed one.
    External(Time, Time, Vec<i32>),
    Confluent(Time, Vec<i32>),
}

/// Follows a script whatever its input, and logs its transitions.
#[atomic(inputs(input: i32), outputs(out: i32))]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Puppet {
    /// Each event's delay after the one before, and its output.
    script: VecDeque<(Time, Vec<i32>)>,
    pub log: Vec<Event>,
}

impl Puppet {
    /// A puppet with one event.
    pub fn after(delay: Time, output: &[i32]) -> Self {
        Self::default().then(delay, output)
    }

    pub fn then(mut self, delay: Time, output: &[i32]) -> Self {
        self.script.push_back((delay, output.to_vec()));
        self
    }

    pub fn bags(&self) -> Vec<&[i32]> {
        let bags = self.log.iter().filter_map(|event| match event {
            Event::Internal(_) => None,
            Event::External(_, _, bag) | Event::Confluent(_, bag) => Some(&bag[..]),
        });
        bags.collect()
    }
}

#[atomic]
impl Atomic for Puppet {
    fn time_advance(&self) -> Time {
        self.script.front().map_or(NEVER, |event| event.0)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.out.extend(self.script[0].1.iter().copied());
    }

    fn internal(&mut self, cx: &mut Context) {
        self.script.pop_front();
        self.log.push(Event::Internal(cx.now()));
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        if let Some((sigma, _)) = self.script.front_mut() {
            *sigma -= elapsed;
        }
        self.log.push(Event::External(cx.now(), elapsed, x.input.into_iter().collect()));
    }

    fn confluent(&mut self, x: Inputs<Self>, cx: &mut Context) {
        self.script.pop_front();
        self.log.push(Event::Confluent(cx.now(), x.input.into_iter().collect()));
    }
}

pub fn listeners(count: usize) -> Vec<Puppet> {
    vec![Puppet::default(); count]
}

/// Passes on a number above 0, less one, in zero time.
#[atomic(inputs(input: i32), outputs(out: i32))]
#[derive(Clone, Debug, Default)]
pub struct Countdown {
    pub held: Option<i32>,
    pub fired: u64,
}

impl Countdown {
    pub fn holding(number: i32) -> Self {
        Self { held: Some(number), fired: 0 }
    }
}

#[atomic]
impl Atomic for Countdown {
    fn time_advance(&self) -> Time {
        if self.held.is_some() { 0.0 } else { NEVER }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(number @ 1..) = self.held {
            y.out.send(number - 1);
        }
    }

    fn internal(&mut self, _: &mut Context) {
        self.held = None;
        self.fired += 1;
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.held = x.input.first().copied();
    }
}

/// A number `n` from the start or from `starter` makes a cascade of `n + 1` steps.
#[coupled(
    inputs(input: i32),
    outputs(out: i32),
    couplings(
        input -> ping.input,
        starter.out -> ping.input,
        ping.out -> pong.input,
        pong.out -> ping.input,
        pong.out -> out,
    ),
)]
#[derive(Clone, Debug, Default)]
pub struct Rally {
    pub starter: Puppet,
    pub ping: Countdown,
    pub pong: Countdown,
}

impl Rally {
    pub fn new(starter: Puppet) -> Self {
        Self { starter, ..Self::default() }
    }

    pub fn strokes(&self) -> u64 {
        self.ping.fired + self.pong.fired
    }
}

/// Fires at a fixed period, with the default `external`.
#[atomic(inputs(input: i32), outputs(out: i32))]
#[derive(Clone, Debug)]
pub struct Metronome {
    pub period: Time,
    pub beats: u64,
}

impl Metronome {
    pub fn new(period: Time) -> Self {
        Self { period, beats: 0 }
    }
}

#[atomic]
impl Atomic for Metronome {
    fn time_advance(&self) -> Time {
        self.period
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.out.send(1);
    }

    fn internal(&mut self, _: &mut Context) {
        self.beats += 1;
    }
}
