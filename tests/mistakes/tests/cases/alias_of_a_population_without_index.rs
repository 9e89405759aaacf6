use devs_mistakes::*;
use devs_runtime::prelude::*;

type Guests = Population<Lathe>;

#[coupled(
    couplings(
        door.done(_) -> guests.join(Lathe),
        guests.done -> door.job, // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Guests,
}

fn main() {}
