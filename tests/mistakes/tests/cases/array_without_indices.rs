use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        row.done -> row.job, // wrong
    ),
)]
pub struct Net {
    row: Vec<Server>,
    last: Server,
}

fn main() {}
