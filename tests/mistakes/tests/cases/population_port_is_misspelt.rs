use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        guests[i].done(_) -> guests.laeve(i), // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Lathe>,
}

fn main() {}
