use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done -> queue.job,
    ),
)]
pub struct Net {
    server: Server,
    queue: Queue, // wrong
}

fn main() {}
