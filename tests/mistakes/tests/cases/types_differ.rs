use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done -> counter.count, // wrong
    ),
)]
pub struct Net {
    server: Server,
    counter: Counter,
}

pub fn run(net: Net) {
    Simulation::builder(net).build().unwrap().run().unwrap();
}

fn main() {}
