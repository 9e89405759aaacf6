use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> guests.join(Lathe), // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Vec<Lathe>,
}

fn main() {}
