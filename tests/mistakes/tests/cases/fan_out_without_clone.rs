use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        source.output -> a.input, // wrong
        source.output -> b.input,
        source.output -> c.input,
    ),
)]
pub struct Net {
    source: Relay<Token>,
    a: Relay<Token>,
    b: Relay<Token>,
    c: Relay<Token>,
}

fn main() {}
