use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    outputs(output: T),
    couplings(
        a.output -> b.input, // wrong
        a.output -> output,
    ),
)]
pub struct Net<T> {
    a: Relay<T>,
    b: Relay<T>,
}

fn main() {}
