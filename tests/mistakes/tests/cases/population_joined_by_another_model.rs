use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> guests.join(Shop), // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Lathe>,
}

fn main() {}
