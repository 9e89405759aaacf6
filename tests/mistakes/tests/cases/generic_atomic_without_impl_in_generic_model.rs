use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(input: T))]
pub struct Sink<T>(Option<T>);

#[coupled(couplings(relay.output -> sink.input))]
pub struct Net<T: Clone> {
    relay: Relay<T>,
    sink: Sink<T>, // wrong
}

pub fn run(net: Net<Job>) {
    Simulation::builder(net).build().unwrap().run().unwrap();
}

fn main() {}
