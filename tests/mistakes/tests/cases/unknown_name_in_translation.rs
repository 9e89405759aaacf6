use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done(job) -> counter.count(jbo.size as u32 + job.size as u32), // wrong
    ),
)]
pub struct Net {
    first: Server,
    counter: Counter,
}

fn main() {}
