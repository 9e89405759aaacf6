use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done[0] -> second.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
