use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        self.first.done -> second.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
