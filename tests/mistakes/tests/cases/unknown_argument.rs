use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    input(job: Job), // wrong
    couplings(
        job -> first.job,
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
