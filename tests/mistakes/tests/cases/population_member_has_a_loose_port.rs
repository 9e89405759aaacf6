use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> guests[..].job,
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Queue>, // wrong
}

fn main() {}
