use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output -> row.input, // wrong
    ),
)]
pub struct Net<T, const N: usize> {
    a: Relay<T>,
    row: [Relay<T>; N],
}

fn main() {}
