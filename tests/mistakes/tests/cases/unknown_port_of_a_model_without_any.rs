use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        counter.done -> first.job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    counter: Counter,
}

fn main() {}
