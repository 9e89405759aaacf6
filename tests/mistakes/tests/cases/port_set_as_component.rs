use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> system.job,
    ),
)]
pub struct Net {
    door: Server,
    system: Stage, // wrong
}

fn main() {}
