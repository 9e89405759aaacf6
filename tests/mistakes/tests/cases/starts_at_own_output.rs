use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    inputs(job: Job), outputs(done: Job),
    couplings(
        done -> first.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
