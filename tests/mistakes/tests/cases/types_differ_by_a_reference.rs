use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        relay.output(n) -> counter.count(n), // wrong
    ),
)]
pub struct Net {
    relay: Relay<u32>,
    counter: Counter,
}

fn main() {}
