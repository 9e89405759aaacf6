use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> spare.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    #[param]
    spare: Server,
}

fn main() {}
