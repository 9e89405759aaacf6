use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(input: T))]
pub struct Sink<T>(Option<T>);

#[coupled(couplings(server.done -> sink.input))]
pub struct Net {
    server: Server,
    sink: Sink<Job>, // wrong
}

fn main() {}
