use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        server.done(job) -> counter.count(Box::new(job.size)), // wrong
    ),
)]
pub struct Net {
    server: Server,
    counter: Counter,
}

fn main() {}
