use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done(_) -> queue.ready(()) if self.queue.is_some(), // wrong
    ),
)]
pub struct Net {
    server: Server,
    queue: Box<Queue>,
}

fn main() {}
