use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done -> counters[..].count, // wrong
    ),
)]
pub struct Net {
    server: Server,
    counters: [Counter; 2],
}

fn main() {}
