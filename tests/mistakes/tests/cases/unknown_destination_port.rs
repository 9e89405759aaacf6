use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> second.jobs, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
