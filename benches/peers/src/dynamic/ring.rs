//! The ring in xdevs.

use std::cell::Cell;

use devs_benches::race::{Answer, Lap};
use devs_benches::samplers::{Sampler, node_streams};
use devs_runtime::times::Exponential;
use devs_runtime::{Stream, Time};
use xdevs_std::modeling::Coupled;
use xdevs_std::simulation::Simulator;

use super::{Rules, add, run};

const TIMER: Exponential = Exponential::new(1.0);

thread_local! {
    static FIRED_AND_RECEIVED: Cell<(u64, u64)> = Cell::default();
}

struct Node {
    stream: Stream,
    sigma: Time,
    fired: u64,
    received: u64,
}

impl Rules<u32> for Node {
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self) -> u32 {
        0
    }
    fn internal(&mut self) {
        self.fired += 1;
        self.sigma = TIMER.draw_from(&mut self.stream);
    }
    fn external<'a>(&mut self, elapsed: Time, x: impl Fn(usize) -> &'a [u32]) {
        self.received += x(0).len() as u64;
        self.sigma -= elapsed;
    }
    fn stop(&self) {
        let (fired, received) = FIRED_AND_RECEIVED.get();
        FIRED_AND_RECEIVED.set((fired + self.fired, received + self.received));
    }
}

pub fn ring(nodes: usize, end: Time) -> Lap {
    let mut ring = Coupled::new("ring");
    for (index, mut stream) in node_streams(nodes).into_iter().enumerate() {
        let sigma = TIMER.draw_from(&mut stream);
        add(&mut ring, &index.to_string(), Node { stream, sigma, fired: 0, received: 0 });
    }
    for index in 0..nodes {
        ring.add_ic(&index.to_string(), "out", &((index + 1) % nodes).to_string(), "in");
    }
    ring.start(0.0);
    let seconds = run(&mut ring, end);
    let (units, received) = FIRED_AND_RECEIVED.take();
    Lap { seconds, answer: Answer { units, check: received as f64 } }
}
