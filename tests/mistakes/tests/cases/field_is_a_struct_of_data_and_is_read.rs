use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done(job) -> second.job if job.size < self.largest.size, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
    largest: Job,
}

fn main() {}
