use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done(_) -> queue.ready(()) if self.queue.len() < 3, // wrong
    ),
)]
pub struct Net {
    server: Server,
    queue: Queue,
}

fn main() {}
