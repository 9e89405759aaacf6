use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done(_) -> queue.redy(()), // wrong
    ),
)]
pub struct Net {
    server: Server,
    queue: Queue,
}

fn main() {}
