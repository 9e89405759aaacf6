//! The shared cable.

use std::collections::VecDeque;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use super::Line;

/// A signal that goes on or off.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Edge {
    pub station: usize,
    pub on: bool,
}

/// Carries signals for the propagation delay, and tells each station when it starts or stops
/// hearing any other. With three or more signals on the cable every station hears another, so only
/// changes between none, one and two are announced.
#[atomic(inputs(signal: Edge), outputs(to_one: Edge, to_others: Edge))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Medium {
    pub line: Line,
    /// Edges on their way, each with its time of arrival.
    travelling: VecDeque<(Time, Edge)>,
    timer: Timer,
    /// The signals that have arrived and not yet ended.
    signals: usize,
    /// The exclusive or of their stations' numbers. With one signal, it is that station's number.
    sources: usize,
    /// When the statistics were last reset.
    pub since: Time,
}

impl Medium {
    pub fn new(line: Line) -> Self {
        let (travelling, timer) = Default::default();
        Self { line, travelling, timer, signals: 0, sources: 0, since: 0.0 }
    }
}

#[atomic]
impl Atomic for Medium {
    fn init(&mut self, cx: &mut Context) {
        self.since = cx.now();
        let Line { frame_bytes, propagation } = self.line;
        if frame_bytes < Line::MIN_FRAME_BYTES {
            let least = Line::MIN_FRAME_BYTES;
            cx.fail(format_args!("a frame must have {least} bytes or more, but has {frame_bytes}"));
        } else if !self.line.detects_collisions() {
            cx.fail(format_args!(
                "the propagation delay is {propagation} s, but must be 0 or more and below half \
                 the time of a frame of {frame_bytes} bytes, or collisions could go unheard"
            ));
        }
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        let Some(&(_, edge)) = self.travelling.front() else { return };
        match (self.signals, edge.on) {
            (0, true) | (1, false) => y.to_others.send(edge),
            (1, true) => y.to_one.send(Edge { station: self.sources, on: true }),
            (2, false) => y.to_one.send(Edge { station: self.sources ^ edge.station, on: false }),
            _ => {}
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        if let Some((_, edge)) = self.travelling.pop_front() {
            self.signals = if edge.on { self.signals + 1 } else { self.signals - 1 };
            self.sources ^= edge.station;
        }
        let next = self.travelling.front();
        self.timer.hold(next.map_or(NEVER, |(arrival, _)| (arrival - cx.now()).max(0.0)));
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        if self.travelling.is_empty() {
            self.timer.hold(self.line.propagation);
        } else {
            self.timer.resume(elapsed);
        }
        for edge in x.signal {
            self.travelling.push_back((cx.now() + self.line.propagation, edge));
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        self.since = now;
    }

    fn describe(&self, state: &mut StateView) {
        state.field("signals", self.signals).field("travelling", self.travelling.len());
    }

    fn phase(&self, phase: &mut Phase) {
        let edges = Vec::from_iter(self.travelling.iter().map(|(_, edge)| edge));
        phase.add("signals", self.signals).add("sources", self.sources).add("travelling", edges);
    }
}
