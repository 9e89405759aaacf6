use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.result(m) -> second.job(m.clone()), // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
