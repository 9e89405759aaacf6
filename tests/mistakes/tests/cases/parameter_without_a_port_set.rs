use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done -> system.job, // wrong
    ),
)]
pub struct Frame<M> {
    server: Server,
    system: M,
}

fn main() {}
