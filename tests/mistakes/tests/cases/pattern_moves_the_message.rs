use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output(&token) -> b.input(Some(token)), // wrong
    ),
)]
pub struct Net {
    a: Relay<Token>,
    b: Relay<Option<Token>>,
}

fn main() {}
