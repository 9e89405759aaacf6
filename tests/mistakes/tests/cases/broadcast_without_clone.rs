use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        source.output -> row[..].input, // wrong
    ),
)]
pub struct Net {
    source: Relay<Token>,
    row: Vec<Relay<Token>>,
}

fn main() {}
