use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> second.job,
    ),
)]
pub struct Net {
    first: Server,
    second: Servre, // wrong
}

fn main() {}
