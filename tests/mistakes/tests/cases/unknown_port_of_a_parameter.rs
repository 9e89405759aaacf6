use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done -> system.jbo, // wrong
    ),
)]
pub struct Frame<M: Fits<Stage>> {
    server: Server,
    system: M,
}

fn main() {}
