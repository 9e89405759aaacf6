use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        row[k].done -> others[k].job for k in 0..2, // wrong
    ),
)]
pub struct Net {
    row: Vec<Server>,
    others: Vec<Server>,
}

fn main() {}
