use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> second.job,
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
    template: Job, // wrong
}

pub fn run(net: Net) {
    Simulation::builder(net).build().unwrap().run().unwrap();
}

fn main() {}
