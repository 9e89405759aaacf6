use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.don -> second.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

pub fn run(net: Net) {
    Simulation::builder(net).build().unwrap().run().unwrap();
}

fn main() {}
