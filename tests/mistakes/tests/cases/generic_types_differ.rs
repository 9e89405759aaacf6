use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output -> b.input, // wrong
    ),
)]
pub struct Net<T, U> {
    a: Relay<T>,
    b: Relay<U>,
}

fn main() {}
