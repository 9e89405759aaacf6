use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> , // wrong
        second.done -> first.job,
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
