use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output(m) -> b.input(Some(m.clone())), // wrong
    ),
)]
pub struct Net<T: Clone> {
    a: Relay<T>,
    b: Relay<T>,
}

fn main() {}
