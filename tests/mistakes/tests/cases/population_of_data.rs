use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> guests.join,
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Job>, // wrong
}

fn main() {}
