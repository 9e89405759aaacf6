use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        second.job -> first.done, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
