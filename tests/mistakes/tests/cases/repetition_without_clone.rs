use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        source.output -> row[k].input for k in 0..2, // wrong
    ),
)]
pub struct Net {
    source: Relay<Token>,
    row: Vec<Relay<Token>>,
}

fn main() {}
