use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        guests.leave -> door.job, // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Lathe>,
}

fn main() {}
