use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        guests[i].job -> door.done, // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Lathe>,
}

fn main() {}
