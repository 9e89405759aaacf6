use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.don -> row[..].job, // wrong
    ),
)]
pub struct Net {
    first: Server,
    row: Vec<Server>,
}

fn main() {}
