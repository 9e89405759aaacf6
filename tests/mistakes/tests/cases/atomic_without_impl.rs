use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(job: Job))]
pub struct Sink; // wrong

#[coupled(couplings(server.done -> sink.job))]
pub struct Net {
    server: Server,
    sink: Sink,
}

pub fn run(net: Net) {
    Simulation::builder(net).build().unwrap().run().unwrap();
}

fn main() {}
