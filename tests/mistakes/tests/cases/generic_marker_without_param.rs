use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        a.output -> b.input,
    ),
)]
pub struct Net<T, U> {
    a: Relay<T>,
    b: Relay<T>,
    marker: std::marker::PhantomData<U>, // wrong
}

fn main() {}
