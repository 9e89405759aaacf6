use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output -> c.input, // wrong
    ),
)]
pub struct Net<T> {
    a: Relay<T>,
    b: Relay<T>,
}

fn main() {}
