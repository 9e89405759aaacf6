use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done(job) -> second.job if job.size < limit, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
    #[param]
    limit: usize,
}

fn main() {}
