//! PHOLD: each process holds several events, and each event goes on to a random other process.

use std::collections::BinaryHeap;
use std::hint::black_box;

use devs_runtime::Stream;
use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;

use crate::hand_written::Due;
use crate::race::{Answer, Lap, timed};
use crate::samplers::node_streams;
use crate::workloads::Engine;

const EVENTS_EACH: usize = 16;
const LOOKAHEAD: Time = 0.1;

/// The event that process `own` sends on.
#[inline]
fn onward(stream: &mut Stream, own: usize, processes: usize, now: Time) -> Due {
    let other = stream.random_range(0..processes - 1);
    Due::new(now + LOOKAHEAD + stream.standard_exponential(), other + usize::from(other >= own))
}

#[atomic(inputs(event: ()), outputs(event: usize))]
#[derive(Default)]
struct Process {
    number: usize,
    processes: usize,
    now: Time,
    pending: BinaryHeap<Due>,
    handled: u64,
}

#[atomic]
impl Process {
    fn plan(&mut self, cx: &mut Context) {
        self.pending.push(onward(cx.rng(), self.number, self.processes, self.now));
    }
}

#[atomic]
impl Atomic for Process {
    fn init(&mut self, cx: &mut Context) {
        (0..EVENTS_EACH).for_each(|_| self.plan(cx));
    }

    fn time_advance(&self) -> Time {
        self.pending.peek().map_or(NEVER, |first| (first.time() - self.now).max(0.0))
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.event.extend(self.pending.peek().map(|first| first.index));
    }

    fn internal(&mut self, cx: &mut Context) {
        self.now = cx.now();
        self.pending.pop();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.now = cx.now();
        for () in x.event {
            self.handled += 1;
            self.plan(cx);
        }
    }
}

#[coupled(couplings(nodes[..].event(&to) -> nodes[to].event(())))]
struct Phold {
    nodes: Vec<Process>,
}

fn answer(handled: impl Iterator<Item = u64> + Clone) -> Answer {
    Answer { units: handled.clone().sum(), check: handled.map(|own| (own * own) as f64).sum() }
}

/// The model, counted in events.
#[must_use]
pub fn run(engine: Engine, processes: usize, end: Time) -> Lap {
    let nodes = (0..processes).map(|number| Process { number, processes, ..Process::default() });
    engine.lap(Phold { nodes: nodes.collect() }, end, |model| {
        answer(model.nodes.iter().map(|process| process.handled))
    })
}

/// All events on one binary heap.
#[must_use]
pub fn by_hand(processes: usize, end: Time) -> Lap {
    let mut nodes =
        Vec::from_iter(node_streams(black_box(processes)).into_iter().map(|stream| (stream, 0)));
    let mut heap: BinaryHeap<Due> = (0..EVENTS_EACH * processes)
        .map(|event| event / EVENTS_EACH)
        .map(|own| onward(&mut nodes[own].0, own, processes, 0.0))
        .collect();
    let ((), seconds) = timed(|| {
        while let Some(mut first) = heap.peek_mut().filter(|first| first.time() <= end) {
            let (stream, handled) = &mut nodes[first.index];
            *handled += 1;
            *first = onward(stream, first.index, processes, first.time());
        }
    });
    Lap { seconds, answer: answer(nodes.iter().map(|&(_, handled)| handled)) }
}
