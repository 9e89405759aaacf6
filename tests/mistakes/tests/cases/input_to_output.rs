use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    inputs(job: Job), outputs(done: Job),
    couplings(
        job -> done, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
