use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        door.done -> system.jobs, // wrong
    ),
)]
pub struct Net {
    door: Server,
    system: AnyModel<Stage>,
}

fn main() {}
