use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        b.input -> a.output, // wrong
    ),
)]
pub struct Net<T: ToString> {
    a: Relay<T>,
    b: Relay<T>,
}

fn main() {}
