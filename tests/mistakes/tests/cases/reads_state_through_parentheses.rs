use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> second.job if (*self).first.busy, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
