use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> second.job if true for _ in 0..2, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
