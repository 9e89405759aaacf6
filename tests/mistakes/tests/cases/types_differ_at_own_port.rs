use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    outputs(done: u32),
    couplings(
        server.done -> done, // wrong
    ),
)]
pub struct Net {
    server: Server,
    counter: Counter,
}

fn main() {}
