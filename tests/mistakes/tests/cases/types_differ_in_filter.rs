use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done(job) -> counter.count if job.size > 1, // wrong
    ),
)]
pub struct Net {
    server: Server,
    counter: Counter,
}

fn main() {}
