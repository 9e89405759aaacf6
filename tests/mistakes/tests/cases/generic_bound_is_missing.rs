use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(input: T))]
pub struct Copier<T>(Option<T>);

impl<T: Clone + 'static> Atomic for Copier<T> {}

#[coupled(couplings(relay.output -> copier.input))]
pub struct Net<T> {
    relay: Relay<T>,
    copier: Copier<T>, // wrong
}

fn main() {}
