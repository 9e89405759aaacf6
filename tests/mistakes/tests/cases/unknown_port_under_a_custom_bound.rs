use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.ouput -> b.input, // wrong
    ),
)]
pub struct Net<T: ToString> {
    a: Relay<T>,
    b: Relay<T>,
}

fn main() {}
