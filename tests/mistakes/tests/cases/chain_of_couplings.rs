use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> second.job -> first.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
