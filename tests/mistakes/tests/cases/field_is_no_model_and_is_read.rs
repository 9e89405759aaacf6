use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done(job) -> second.job if job.size < self.limit,
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
    limit: usize, // wrong
}

fn main() {}
