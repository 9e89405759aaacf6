//! The queue in xdevs, in the two levels of the library's.

use devs_benches::race::Lap;
use devs_benches::samplers::Sampler;
use devs_runtime::{NEVER, Time};
use xdevs_std::modeling::Coupled;
use xdevs_std::simulation::Simulator;

use super::{Rules, add, run};
use crate::parts::{self, Buffer, Generator, Server, Transducer};

pub fn queue<S: Sampler>(end: Time) -> Lap {
    let (generator, buffer, server, transducer) = parts::new::<S>();
    let [mut frame, mut station] = ["frame", "station"].map(|name| {
        let mut part = Coupled::new(name);
        part.add_in_port::<Time>("in");
        part.add_out_port::<Time>("out");
        part
    });
    add(&mut frame, "generator", generator);
    add(&mut frame, "transducer", transducer);
    frame.add_eic("in", "transducer", "in");
    frame.add_eoc("generator", "out", "out");

    add(&mut station, "buffer", buffer);
    add(&mut station, "server", server);
    station.add_eic("in", "buffer", "in");
    station.add_ic("buffer", "out", "server", "in");
    station.add_ic("server", "out", "buffer", "done");
    station.add_eoc("server", "out", "out");

    let mut queue = Coupled::new("queue");
    queue.add_component(Box::new(frame));
    queue.add_component(Box::new(station));
    queue.add_ic("frame", "out", "station", "in");
    queue.add_ic("station", "out", "frame", "in");
    queue.start(0.0);
    Lap { seconds: run(&mut queue, end), answer: parts::answer(end) }
}

impl<S: Sampler> Rules<Time> for Generator<S> {
    const INPUTS: &[&str] = &[];
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self) -> Time {
        self.due
    }
    fn internal(&mut self) {
        self.internal();
    }
    fn external<'a>(&mut self, _: Time, _: impl Fn(usize) -> &'a [Time]) {}
}

impl Rules<Time> for Buffer {
    const INPUTS: &[&str] = &["in", "done"];
    fn time_advance(&self) -> Time {
        self.time_advance()
    }
    fn output(&self) -> Time {
        self.jobs[0]
    }
    fn internal(&mut self) {
        self.internal();
    }
    fn external<'a>(&mut self, _: Time, x: impl Fn(usize) -> &'a [Time]) {
        self.external(x(0), x(1));
    }
}

impl<S: Sampler> Rules<Time> for Server<S> {
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self) -> Time {
        self.job
    }
    fn internal(&mut self) {
        self.internal();
    }
    fn external<'a>(&mut self, elapsed: Time, x: impl Fn(usize) -> &'a [Time]) {
        self.external(elapsed, x(0));
    }
    fn stop(&self) {
        self.stop();
    }
}

impl Rules<Time> for Transducer {
    fn time_advance(&self) -> Time {
        NEVER
    }
    fn output(&self) -> Time {
        unreachable!("the transducer is always passive")
    }
    fn internal(&mut self) {}
    fn external<'a>(&mut self, elapsed: Time, x: impl Fn(usize) -> &'a [Time]) {
        self.external(elapsed, x(0));
    }
    fn stop(&self) {
        self.stop();
    }
}
