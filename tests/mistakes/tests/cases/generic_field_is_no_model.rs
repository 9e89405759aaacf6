use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output -> b.input,
    ),
)]
pub struct Net<T> {
    a: Relay<T>,
    b: Relay<T>,
    spare: std::collections::VecDeque<T>, // wrong
}

fn main() {}
