use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    ports = Stage,
    couplings(
        job -> lathe.job,
        lathe.done -> don, // wrong
    ),
)]
pub struct Net {
    lathe: Lathe,
}

fn main() {}
