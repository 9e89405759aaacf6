use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        last.done -> row[k].job for k in 0..self.row.len() if !self.row[k].busy, // wrong
    ),
)]
pub struct Net {
    row: Vec<Server>,
    last: Server,
}

fn main() {}
