use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> guests[0].job,
    ),
)]
pub struct Net {
    door: Server,
    guests: Vec<Population<Lathe>>, // wrong
}

fn main() {}
