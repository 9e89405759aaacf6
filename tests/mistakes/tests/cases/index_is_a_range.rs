use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        row[1..].done -> last.job, // wrong
    ),
)]
pub struct Net {
    row: Vec<Server>,
    last: Server,
}

fn main() {}
