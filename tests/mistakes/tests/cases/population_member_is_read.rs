use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> guests.join(Lathe) if self.guests.get(0).is_none(), // wrong
    ),
)]
pub struct Net {
    door: Server,
    guests: Population<Lathe>,
}

fn main() {}
