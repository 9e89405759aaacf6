use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        relay.output(&n) -> row[n].job(Job { size: 0 }), // wrong
    ),
)]
pub struct Net {
    relay: Relay<u32>,
    row: Vec<Server>,
}

fn main() {}
