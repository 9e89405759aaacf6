use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    inputs(job: Job, job: u32), // wrong
    couplings(
        job -> first.job,
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
