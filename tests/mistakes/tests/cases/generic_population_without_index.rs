use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        guests.output -> door.input, // wrong
    ),
)]
pub struct Net<T: ToString> {
    door: Relay<T>,
    guests: Population<Relay<T>>,
}

fn main() {}
