use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    ports = Stage,
    couplings(
        done -> lathe.job, // wrong
    ),
)]
pub struct Net {
    lathe: Lathe,
}

fn main() {}
