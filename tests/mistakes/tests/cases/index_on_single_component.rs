use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        row[..].done -> last[0].job, // wrong
    ),
)]
pub struct Net {
    row: Vec<Server>,
    last: Server,
}

fn main() {}
